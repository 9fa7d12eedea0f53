//! A question that is answered with a line of text, and the editing of that line.
//! `control/questions.rs` words the questions and acts on the answers.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::paths::completions;

const MAX_ANSWER_BYTES: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Question {
    /// The value of the setting of this name.
    Setting(&'static str),
    /// The value of the setting that is selected in the panel.
    SelectedSetting,
    SampleName,
    /// Waits for the user to take the sample out, before a background.
    ClearBeam,
    ExportPath,
    SourceToOpen,
    /// The scan of a recording to go to.
    ScanNumber,
    RangeOfX,
    RangeOfY,
    /// Where the scans are to go that a disk has refused.
    FileForScans,
    /// One key answers it.
    WhetherToQuit,
}

/// An answer that ↑ and ↓ can pick.
#[derive(Debug, Clone)]
pub struct Choice {
    pub text: String,
    /// What stands beside it in the list. It may be empty.
    pub description: String,
}

impl Choice {
    /// One for each path that begins with `typed`.
    pub fn of_paths(typed: &str) -> Vec<Self> {
        completions(typed).into_iter().map(|path| Self { text: path, description: String::new() }).collect()
    }
}

#[derive(Debug, Clone)]
pub struct Prompt {
    pub question: Question,
    /// The question in words.
    pub label: String,
    /// The answer so far.
    pub text: String,
    /// Whether the text is still the suggestion, which typing replaces.
    pub is_suggestion: bool,
    pub choices: Vec<Choice>,
}

/// Whether Control is down. AltGr, which arrives on Windows as Control and Alt together, does not count.
pub fn has_control(key: KeyEvent) -> bool {
    key.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) == KeyModifiers::CONTROL
}

impl Prompt {
    pub fn new(question: Question, label: impl Into<String>) -> Self {
        Self { question, label: label.into(), text: String::new(), is_suggestion: true, choices: Vec::new() }
    }

    pub fn suggesting(self, text: String) -> Self {
        Self { text, ..self }
    }

    pub fn offering(self, choices: Vec<Choice>) -> Self {
        Self { choices, ..self }
    }

    /// The index of the choice that the text now is.
    pub fn chosen_index(&self) -> Option<usize> {
        self.choices.iter().position(|choice| choice.text == self.text)
    }

    /// Changes the text as `key` asks. Enter and Esc are for the caller.
    pub fn edit(&mut self, key: KeyEvent) {
        let control = has_control(key);
        match key.code {
            KeyCode::Char('u') if control => self.text.clear(),
            KeyCode::Char(letter) if !control && self.is_suggestion => self.text = letter.into(),
            KeyCode::Char(letter) if !control && self.text.len() < MAX_ANSWER_BYTES => self.text.push(letter),
            // Some terminals send Ctrl-H for Backspace.
            KeyCode::Backspace | KeyCode::Char('h') => {
                self.text.pop();
            }
            KeyCode::Tab => self.complete_path(),
            KeyCode::Up => self.step_through_choices(-1),
            KeyCode::Down => self.step_through_choices(1),
            _ => {}
        }
        self.is_suggestion = false;
    }

    /// Adds the first line of `text`. Its end does not answer the question, so the user sees the answer first.
    pub fn paste(&mut self, text: &str) {
        let first_line = text.trim_start_matches(['\r', '\n']).split(['\r', '\n']).next().unwrap_or_default();
        for letter in first_line.chars().filter(|letter| !letter.is_control()) {
            self.edit(KeyCode::Char(letter).into());
        }
    }

    /// Offers the paths that begin with the text, and extends the text as far as they all agree.
    fn complete_path(&mut self) {
        self.choices = Choice::of_paths(if self.is_suggestion { "" } else { &self.text });
        // They are in order, so all share what the first and the last do.
        if let (Some(first), Some(last)) = (self.choices.first(), self.choices.last()) {
            self.text = common_start(&first.text, &last.text);
        }
    }

    /// Goes round the list. From a text that is not in it, either way leads to the first.
    fn step_through_choices(&mut self, steps: isize) {
        let count = self.choices.len() as isize;
        let next = self.chosen_index().map_or(0, |index| (index as isize + steps).rem_euclid(count));
        if let Some(choice) = self.choices.get(next as usize) {
            self.text.clone_from(&choice.text);
        }
    }
}

fn common_start(first: &str, second: &str) -> String {
    let pairs = first.chars().zip(second.chars());
    pairs.map_while(|(in_first, in_second)| (in_first == in_second).then_some(in_first)).collect()
}
