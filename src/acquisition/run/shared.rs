//! What the threads of a run tell each other, apart from the events.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::model::Result;
use crate::snapshot::RunStatus;

#[derive(Default)]
pub struct RunState {
    pub status: RunStatus,
    /// How the last download ended, until the user has been told.
    pub download_result: Option<Result<String>>,
    /// Set when the run is to end, which calls off a download.
    pub is_closing: bool,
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
