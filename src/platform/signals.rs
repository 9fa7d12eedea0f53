//! The operating system's requests to stop, as flags to look at between two steps of work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag::register;

use super::system;

static ARE_CAUGHT: AtomicBool = AtomicBool::new(false);

/// The signals that have come since they began to be caught.
#[derive(Debug, Clone, Default)]
pub struct Signals {
    stop: Arc<AtomicBool>,
    hang_up: Arc<AtomicBool>,
}

impl Signals {
    /// From now on a signal raises a flag, and no longer ends the program.
    pub fn catch() -> Self {
        ARE_CAUGHT.store(true, Ordering::Relaxed);
        let signals = Self::default();
        for signal in [SIGINT, SIGTERM] {
            register(signal, Arc::clone(&signals.stop)).expect("this signal can be caught");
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
        self.stop.load(Ordering::Relaxed)
    }

    /// The terminal has gone away.
    pub fn hung_up(&self) -> bool {
        self.hang_up.load(Ordering::Relaxed)
    }

    pub fn any(&self) -> bool {
        self.stop() || self.hung_up()
    }
}
