//! Noticing that the recorder of a followed recording has ended or died.

use std::time::{Duration, Instant};

use crate::recording::{Index, Reader};
use crate::snapshot::{Following, Notice};

/// A recorder holds a lock on its file. Since a network may hide that, the file must also stand still for so long.
const STILL_FOR: Duration = Duration::from_millis(1500);

pub struct RecorderWatch {
    pub state: Following,
    /// The size of the file, and when it last showed a sign of life.
    bytes: u64,
    alive_at: Instant,
}

impl RecorderWatch {
    pub fn new() -> Self {
        Self { state: Following::Recorded, bytes: 0, alive_at: Instant::now() }
    }

    /// Looks at the file, all of which is in `index`. Gives the words for a change.
    pub fn look(&mut self, reader: &Reader, index: &Index) -> Option<Notice> {
        let bytes_before = std::mem::replace(&mut self.bytes, index.bytes);
        if index.bytes != bytes_before || reader.is_being_recorded() {
            self.alive_at = Instant::now();
        }
        let state = if index.finished {
            Following::Finished
        } else if self.alive_at.elapsed() >= STILL_FOR {
            Following::CutOff
        } else {
            Following::Recorded
        };
        if std::mem::replace(&mut self.state, state) == state {
            return None;
        }
        Some(match (state, index.ending()) {
            (Following::Recorded, _) => Notice::info("the recording goes on"),
            (Following::Finished, None) => Notice::info("the recording has ended"),
            (Following::Finished, Some(reason)) => Notice::info(format!("the recording has ended: {reason}")),
            (Following::CutOff, _) => Notice::trouble(
                "the recorder has died, or stopped without finishing the file; `centerburst record --append` goes on in it",
            ),
        })
    }
}
