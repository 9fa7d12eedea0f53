//! Taking the terminal, and giving it back whatever happens.

use std::io;
use std::thread::JoinHandle;
use std::time::Duration;

use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::{cursor, execute, terminal};

use crate::console::stall::wait_unless_stalled;
use crate::model::{Error, Result};

/// A thread that writes to the terminal for longer than this is stuck on a stalled link.
const STALL_TIMEOUT: Duration = Duration::from_secs(2);

/// While it lives, the terminal is in raw mode and on its alternate screen, and marks what is pasted.
pub struct Takeover {
    /// The thread that gives the terminal back, once that has begun.
    leaving: Option<JoinHandle<io::Result<()>>>,
}

impl Takeover {
    pub fn begin() -> Result<Self> {
        // It is made first, so that a failure halfway is undone too.
        let takeover = Self { leaving: None };
        enter_full_screen().map_err(unusable_terminal)?;
        Ok(takeover)
    }

    /// Gives the terminal back; `false` if its link is stalled, so that this is still under way.
    pub fn give_back(&mut self) -> bool {
        let leaving = self.leaving.get_or_insert_with(|| {
            let _ = terminal::disable_raw_mode();
            std::thread::spawn(|| {
                execute!(io::stdout(), DisableBracketedPaste, terminal::LeaveAlternateScreen, cursor::Show)
            })
        });
        wait_unless_stalled(std::slice::from_ref(leaving), STALL_TIMEOUT)
    }
}

pub fn unusable_terminal(cause: io::Error) -> Error {
    Error::Port(format!("cannot use the terminal: {cause}; `centerburst process` needs none"))
}

fn enter_full_screen() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), terminal::EnterAlternateScreen, cursor::Hide, EnableBracketedPaste)
}

impl Drop for Takeover {
    fn drop(&mut self) {
        if self.leaving.is_none() {
            self.give_back();
        }
    }
}
