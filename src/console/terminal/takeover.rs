//! Taking the terminal, and giving it back whatever happens.

use std::io;
use std::sync::OnceLock;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossterm::{cursor, execute, terminal};

use crate::model::{Error, Result};

/// A thread that writes to the terminal for longer than this is stuck on a stalled link.
const STALL_TIMEOUT: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_millis(2);

static FIRST_PANIC: OnceLock<String> = OnceLock::new();

/// The message of the first panic, on any thread, since the terminal was taken.
pub fn first_panic() -> Option<&'static str> {
    FIRST_PANIC.get().map(String::as_str)
}

/// While it lives, the terminal is in raw mode and on its alternate screen. Dropping it, even by a
/// panic, gives the terminal back.
pub struct Takeover;

impl Takeover {
    pub fn begin() -> Result<Self> {
        // Printing from the hook could abort on a dead terminal, and the alternate screen would hide it.
        std::panic::set_hook(Box::new(|panic| {
            let _ = FIRST_PANIC.set(panic.to_string());
        }));
        // It is made first, so that a failure halfway is undone too.
        let takeover = Self;
        enter_full_screen().map_err(|cause| {
            Error::Port(format!("cannot use the terminal: {cause}; `centerburst process` needs none"))
        })?;
        Ok(takeover)
    }
}

fn enter_full_screen() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), terminal::EnterAlternateScreen)
}

impl Drop for Takeover {
    fn drop(&mut self) {
        let _ = terminal::disable_raw_mode();
        let leaving = std::thread::spawn(|| execute!(io::stdout(), terminal::LeaveAlternateScreen, cursor::Show));
        wait_unless_stalled(&leaving);
        if !leaving.is_finished() {
            // The link is stalled, and any further word would block too.
            let exit_code = if first_panic().is_some() { 1 } else { 0 };
            std::process::exit(exit_code);
        }
    }
}

/// Waits for a thread that writes to the terminal, but not for long.
pub fn wait_unless_stalled<T>(thread: &JoinHandle<T>) {
    let start = Instant::now();
    while !thread.is_finished() && start.elapsed() < STALL_TIMEOUT {
        std::thread::sleep(POLL_INTERVAL);
    }
}
