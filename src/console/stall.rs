//! Waiting for threads that write to a terminal or a connection, which blocks for as long as a link is stalled.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(1);

/// Waits until all the `threads` have ended; `false` if that takes longer than `timeout`.
pub fn wait_unless_stalled<T>(threads: &[JoinHandle<T>], timeout: Duration) -> bool {
    let start = Instant::now();
    while !threads.iter().all(JoinHandle::is_finished) {
        if start.elapsed() >= timeout {
            return false;
        }
        std::thread::sleep(POLL_INTERVAL);
    }
    true
}
