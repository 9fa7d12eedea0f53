//! Joining a journal's segments into one recording.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::folders::sorted_entries;
use crate::model::Result;
use crate::recording::{Reader, Writer};

/// Reads a journal's segments in order.
pub struct JournalCopier {
    unread_segments: VecDeque<PathBuf>,
    reader: Option<Reader>,
}

impl JournalCopier {
    pub(super) fn of(folder: &Path) -> Self {
        Self { unread_segments: sorted_entries(folder).into(), reader: None }
    }

    /// Copies until `deadline`; `true` once it has reached the end of what is written so far.
    pub fn copy(&mut self, recording: &mut Writer, deadline: Option<Instant>) -> Result<bool> {
        while deadline.is_none_or(|deadline| Instant::now() < deadline) {
            if let Some(reader) = &mut self.reader
                && let Some(timed) = reader.next()?
            {
                recording.write(&timed)?;
            } else if let Some(segment) = self.unread_segments.pop_front() {
                self.reader = Some(Reader::open(&segment)?);
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
