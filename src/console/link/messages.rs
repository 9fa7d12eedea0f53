//! What a terminal and its host say to each other. The host keeps all the state and draws the frames.
//!
//! A run may outlive the program's next update. So `Describe`, `Stop` and their replies must keep their form, and
//! a change to any other message needs a new [`PROTOCOL`].

use serde::{Deserialize, Serialize};

use crate::acquisition::faults::take_panic;
use crate::console::input::Input;
use crate::settings::Layers;

pub const PROTOCOL: u32 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct ScreenSize {
    pub columns: u16,
    pub rows: u16,
}

/// A terminal that wants to show the console, and what its user has typed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Visit {
    pub size: ScreenSize,
    /// The value of TERM.
    pub terminal_name: String,
    pub uses_colour: bool,
    pub is_over_ssh: bool,
    /// The working folder.
    pub folder: String,
    pub layers: Layers,
    /// The absolute path that `-o` names.
    pub output: Option<String>,
    pub force: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// The first message to a new host: the settings, whose files may be pipes that cannot be read twice.
    Open(Layers),
    Describe,
    /// Takes the console from any other terminal.
    Attach(Visit),
    /// All that came at one time.
    Typed(Vec<Input>),
    Resize(ScreenSize),
    /// The last frame has gone out to the terminal. No other is sent before, so a slow link gets no stale ones.
    Shown,
    HungUp,
    /// Ends the run, for this reason.
    Stop(String),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Opened,
    /// There is none if the console shows a file.
    Description(Option<RunDescription>),
    /// What to write to the terminal.
    Frame(String),
    /// The run goes on without this terminal, whose user is to be told this.
    Dismissed(Farewell),
    /// The run is over, and its files are closed.
    Ended(Farewell),
}

/// The last words to a terminal.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Farewell {
    pub lines: Vec<String>,
    /// With one, the exit status is 1.
    pub failure: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RunDescription {
    pub protocol: u32,
    pub process: u32,
    /// `console` or `record`.
    pub command: String,
    /// An absolute path, or the simulator's name.
    pub port: String,
    /// The absolute path of its recording.
    pub file: Option<String>,
    pub scans: u64,
    /// In words: the link, the disk and the terminal.
    pub state: String,
}

impl Farewell {
    pub fn saying(line: impl Into<String>) -> Self {
        Self { lines: vec![line.into()], failure: None }
    }

    pub fn failing(failure: impl ToString) -> Self {
        Self { lines: Vec::new(), failure: Some(failure.to_string()) }
    }

    /// A panic is the failure, and any other becomes one of the lines.
    pub fn add_any_panic(&mut self) {
        if let Some(panic) = take_panic() {
            self.lines.extend(self.failure.replace(panic));
        }
    }

    pub fn of_vanished_host() -> Self {
        Self::failing(
            "the run's process has gone, as when it is killed; `centerburst repair` closes its recording, \
             and `centerburst recover` keeps any scans that were not recorded",
        )
    }
}
