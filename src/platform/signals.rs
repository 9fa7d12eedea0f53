//! The operating system's requests to stop, as flags to look at between two steps of work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag::register;

use super::system;

static ARE_CAUGHT: AtomicBool = AtomicBool::new(false);

/// Whether the program was started from an SSH login, where a hang-up is seldom the user's wish.
pub fn is_over_ssh() -> bool {
    std::env::var_os("SSH_CONNECTION").is_some_and(|connection| !connection.is_empty())
}

/// The signals that have come since they began to be caught.
#[derive(Debug, Clone, Default)]
pub struct Signals {
    interrupt: Arc<AtomicBool>,
    terminate: Arc<AtomicBool>,
    hang_up: Arc<AtomicBool>,
}

impl Signals {
    /// From now on a signal raises a flag, and no longer ends the program.
    pub fn catch() -> Self {
        ARE_CAUGHT.store(true, Ordering::Relaxed);
        let signals = Self::default();
        for (signal, flag) in [(SIGINT, &signals.interrupt), (SIGTERM, &signals.terminate)] {
            register(signal, Arc::clone(flag)).expect("this signal can be caught");
        }
        system::catch_own_signals(Arc::clone(&signals.hang_up)).expect("these signals can be caught");
        signals
    }

    /// Whether [`Self::catch`] has been called.
    pub(super) fn are_caught() -> bool {
        ARE_CAUGHT.load(Ordering::Relaxed)
    }

    /// Ctrl-C or SIGTERM.
    pub fn stop(&self) -> bool {
        self.reason_to_stop().is_some()
    }

    /// Which of those has come, as a recording says it.
    pub fn reason_to_stop(&self) -> Option<&'static str> {
        if self.terminate.load(Ordering::Relaxed) {
            Some("the signal SIGTERM came, as from kill or a shutdown")
        } else {
            self.interrupt.load(Ordering::Relaxed).then_some("it was interrupted by Ctrl-C or the signal SIGINT")
        }
    }

    /// The terminal has gone away.
    pub fn hung_up(&self) -> bool {
        self.hang_up.load(Ordering::Relaxed)
    }

    pub fn any(&self) -> bool {
        self.stop() || self.hung_up()
    }
}
