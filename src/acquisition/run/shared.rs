//! What the threads of a run tell each other, apart from the events.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::snapshot::{Notice, RunStatus};

#[derive(Default)]
pub struct RunState {
    pub status: RunStatus,
    /// How downloads and changes of the file have ended, until the console has been told.
    pub notices: Vec<Notice>,
    /// What `record` is to write in its log.
    pub log_lines: Vec<String>,
    /// The requests that have been sent to the recorder, and that it has not finished with.
    pub open_requests: u32,
    /// The whole scans that never reached the recorder, since it was held up.
    pub missed_scans: u64,
    /// Why the run is to end, once it is. This calls off a download too.
    pub ending: Option<String>,
}

#[derive(Clone, Default)]
pub struct SharedRunState {
    state: Arc<Mutex<RunState>>,
}

impl SharedRunState {
    /// The other threads wait while the guard lives, so it must not be held across any work.
    pub fn lock(&self) -> MutexGuard<'_, RunState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
