//! What the threads of a run tell each other, apart from the events.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::model::text::countdown;
use crate::snapshot::{DiskAlarm, Fallback, Notice, RunStatus};

/// A recorder that has not been heard from for so long is held up by its disk.
const HELD_UP_AFTER: Duration = Duration::from_secs(5);

/// What the recorder says after each round, besides where the scans are.
#[derive(Clone, Copy)]
pub struct RecorderReport {
    pub time: Instant,
    /// The whole scans that it has stored, or has counted as lost.
    pub settled_scans: u64,
}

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
    pub last_report: Option<RecorderReport>,
    /// Why the run is to end, once it is. This calls off a download too.
    pub ending: Option<String>,
}

impl RunState {
    /// The status as it is now. A disk that does not answer keeps the recorder from saying so itself.
    pub fn current_status(&self) -> RunStatus {
        let mut status = RunStatus { awaits_recorder: self.open_requests > 0, ..self.status.clone() };
        let storage = &mut status.storage;
        storage.lost += self.missed_scans;
        if let Some(report) = self.last_report.filter(|report| report.time.elapsed() >= HELD_UP_AFTER) {
            let cause = format!("the disk has not answered for {}", countdown(report.time.elapsed()));
            let fallback = if self.missed_scans > 0 { Fallback::Nowhere } else { Fallback::Memory };
            storage.alarm = Some(DiskAlarm { cause, fallback });
            storage.in_memory = status.link.complete_scans.saturating_sub(report.settled_scans + self.missed_scans);
        }
        status
    }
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
