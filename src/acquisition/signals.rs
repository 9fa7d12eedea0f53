//! The operating system's requests to stop, as flags to look at between two steps of work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag::register;

#[derive(Debug, Clone, Default)]
pub struct Signals {
    stop: Arc<AtomicBool>,
    hang_up: Arc<AtomicBool>,
}

/// Whether the program was started under `nohup`, whose wish a handler would override.
#[cfg(unix)]
fn hang_ups_are_ignored() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask & 1 != 0)
}

impl Signals {
    pub fn catch() -> Self {
        let signals = Self::default();
        let mut wanted = vec![(SIGINT, Arc::clone(&signals.stop)), (SIGTERM, Arc::clone(&signals.stop))];
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGHUP, SIGXFSZ};
            wanted.extend((!hang_ups_are_ignored()).then(|| (SIGHUP, Arc::clone(&signals.hang_up))));
            // A limit on file size then fails the write, as a full disk does, and does not kill the run.
            wanted.push((SIGXFSZ, Arc::default()));
        }
        for (signal, flag) in wanted {
            register(signal, flag).expect("these signals can be caught");
        }
        signals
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
