//! Taking pasted text in a prompt, and never as keys.

use std::time::{Duration, Instant};

use crossterm::event::KeyCode;

use crate::console::action::Action;
use crate::console::input::Input;
use crate::console::keys::action_of;
use crate::console::prompt::Question;
use crate::console::state::State;

/// What comes so soon after an unmarked paste is more of it.
const REST_OF_PASTE_WAIT: Duration = Duration::from_millis(150);
/// The same for a single letter, which may well be the user's next key.
const NEXT_LETTER_WAIT: Duration = Duration::from_millis(30);
/// No key does anything with these, and nearly every path has one.
const PATH_MARKS: [char; 3] = ['/', '\\', '~'];
const MAX_EXTENSION_LETTERS: usize = 4;

fn opens_prompt(letter: char) -> bool {
    letter == '\r' || matches!(action_of(KeyCode::Char(letter)), Some(Action::Ask(_)))
}

/// Whether `burst` is a path from a terminal that does not mark what is pasted. On a slow link typed keys arrive
/// together too, so one that opens a prompt may be followed by anything.
fn looks_like_path(burst: &str) -> bool {
    let before_prompt = burst.split(opens_prompt).next().unwrap_or_default();
    let is_word = |text: &str| text.chars().all(|letter| letter.is_alphanumeric() || "_- ".contains(letter));
    let is_file_name = burst.rsplit_once('.').is_some_and(|(stem, extension)| {
        stem.len() > 2 && is_word(stem) && (1..=MAX_EXTENSION_LETTERS).contains(&extension.len()) && is_word(extension)
    });
    let is_one_name =
        !before_prompt.is_empty() && !burst.contains('\r') && (is_file_name || burst.contains(PATH_MARKS));
    before_prompt.contains(PATH_MARKS) || is_one_name
}

/// The text of `inputs`, if they are all letters or Enter.
fn as_text(inputs: &[Input]) -> Option<String> {
    let letter_of = |input: &Input| match input {
        Input::Key(key) if key.code == KeyCode::Enter => Some('\r'),
        Input::Key(key) => key.code.as_char(),
        Input::Paste(_) => None,
    };
    inputs.iter().map(letter_of).collect()
}

impl State {
    /// Acts on all that came from the keyboard at one time.
    pub fn receive(&mut self, inputs: Vec<Input>) {
        let wait = if inputs.len() > 1 { REST_OF_PASTE_WAIT } else { NEXT_LETTER_WAIT };
        let continues_paste = self.unmarked_paste_at.is_some_and(|time| time.elapsed() < wait);
        let is_paste = |text: String| continues_paste || looks_like_path(&text);
        if !self.takes_text() && as_text(&inputs).is_some_and(is_paste) {
            self.unmarked_paste_at = Some(Instant::now());
            return self.paste("");
        }
        self.unmarked_paste_at = None;
        for input in inputs {
            match input {
                _ if self.departure.is_some() => {}
                Input::Key(key) => self.press(key),
                Input::Paste(text) => self.paste(&text),
            }
        }
    }

    fn takes_text(&self) -> bool {
        self.prompt.is_some() && !self.is_asking(Question::WhetherToQuit)
    }

    fn paste(&mut self, text: &str) {
        let takes_text = self.takes_text();
        match &mut self.prompt {
            Some(prompt) if takes_text => prompt.paste(text),
            _ => self.tell("pasted text is taken only in a prompt, such as that of o or e"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_told_from_keys_that_a_slow_link_has_joined() {
        for path in ["/home/ada/film.csv", "~/data\r", "data/a.0", "results/day 2", "C:\\spectra", "sample_3.spa", "/"]
        {
            assert!(looks_like_path(path), "{path}");
        }
        for keys in
            ["aaaaa", "tu..+f", "o/dev/ttyACM0\r", "o/dev/tt", "ade/tmp/a.csv\r", "efilm.csv", "N6\rb", "k.f", "a"]
        {
            assert!(!looks_like_path(keys), "{keys}");
        }
    }
}
