//! Joining a journal's segments into one recording.

use std::path::PathBuf;
use std::time::Instant;

use crate::model::{Event, Result, TimedEvent};
use crate::recording::{Reader, ScanMark, Stored, Writer};

/// So much is read, in memory, for each write to the recording.
const BATCH_BYTES: usize = 8 << 20;

struct OpenSegment {
    path: PathBuf,
    reader: Reader,
}

/// Reads a journal's segments in order, while they may grow. After a failure it goes on where it was.
#[derive(Default)]
pub struct JournalCopier {
    /// The scans up to here are in another file.
    pub skips: ScanMark,
    /// Whether a chunk that a segment ends in may yet be written again.
    is_following: bool,
    segment: Option<OpenSegment>,
    /// What has been read, and is not in the recording yet.
    batch: Vec<TimedEvent>,
    /// The whole scans that it has copied.
    pub scans: u64,
    /// Whether the last thing that it copied, but for a repeated preamble, says why the run ended.
    pub has_copied_end: bool,
}

impl JournalCopier {
    pub fn new(skips: ScanMark, is_following: bool) -> Self {
        Self { skips, is_following, ..Self::default() }
    }

    /// Copies what `recording` lacks until `deadline`; `true` once it has reached the end of the `segments`.
    pub fn copy(&mut self, segments: &[PathBuf], recording: &mut Writer, deadline: Option<Instant>) -> Result<bool> {
        loop {
            let is_at_end = self.batch.is_empty() && self.read_batch(segments)?;
            let mark = recording.mark();
            self.batch.retain(|timed| !self.skips.covers(&timed.event) && !mark.covers(&timed.event));
            let Stored { events, result } = recording.store(&self.batch);
            for TimedEvent { event, .. } in self.batch.drain(..events) {
                self.scans += u64::from(event.completes_scan());
                match event {
                    Event::End(_) => self.has_copied_end = true,
                    Event::Samples(_) => self.has_copied_end = false,
                    _ => {}
                }
            }
            result?;
            if is_at_end || deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Ok(is_at_end);
            }
        }
    }

    /// `true` if there is no more to read.
    fn read_batch(&mut self, segments: &[PathBuf]) -> Result<bool> {
        let mut bytes = 0;
        while bytes < BATCH_BYTES {
            if let Some(segment) = &mut self.segment
                && let Some(timed) = segment.reader.next()?
            {
                bytes += timed.bytes_in_memory();
                self.batch.push(timed);
                continue;
            }
            let last_name = self.segment.as_ref().and_then(|segment| segment.path.file_name());
            let Some(next) = segments.iter().find(|path| path.file_name() > last_name) else { return Ok(true) };
            let reader = Reader::open(next)?.following(self.is_following);
            self.segment = Some(OpenSegment { path: next.clone(), reader });
        }
        Ok(false)
    }
}
