//! What a row of the table of keys holds, and how its keys are written for a person.

use crossterm::event::KeyCode;

use super::action::Action;

/// Rows that stand under one heading in the help and the manual.
pub struct KeyGroup {
    pub title: &'static str,
    pub bindings: &'static [Binding],
}

/// One row: a key, or a few that belong together, as those for back and onward do.
pub struct Binding {
    pub keys: &'static [KeyAction],
    /// What the help and the manual say of them.
    pub help: &'static str,
    pub hint: Hint,
}

/// A key and what it asks for.
pub struct KeyAction {
    pub code: KeyCode,
    pub action: Action,
}

/// When a row has a place in the hint bar, and the word that stands for it there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    Never,
    Always(&'static str),
    /// Always, and for the keys of all the numbered views at once.
    AllViews(&'static str),
    /// With a live instrument.
    Live(&'static str),
    /// With a recording.
    Replay(&'static str),
    /// With a data file, which has no keys of its own, and on a wide screen with any source.
    DataFile(&'static str),
    /// As `DataFile`, but never on a narrow screen.
    DataFileIfRoom(&'static str),
}

impl Binding {
    /// Its keys as a person reads them; a second key for the same action is left out.
    pub fn label(&self) -> String {
        let by_action = self.keys.chunk_by(|key, next| key.action == next.action);
        let names: Vec<String> = by_action.map(|synonyms| key_name(synonyms[0].code)).collect();
        names.join(" ")
    }
}

fn key_name(code: KeyCode) -> String {
    match code {
        KeyCode::Char(' ') => "space".into(),
        KeyCode::Char(letter) => letter.to_string(),
        KeyCode::Left => "←".into(),
        KeyCode::Right => "→".into(),
        KeyCode::Up => "↑".into(),
        KeyCode::Down => "↓".into(),
        KeyCode::PageUp => "PgUp".into(),
        KeyCode::PageDown => "PgDn".into(),
        _ => format!("{code:?}"),
    }
}
