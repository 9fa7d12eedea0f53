//! The journal of a run that is under way, written as numbered segments so that the oldest can be dropped.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::copier::JournalCopier;
use super::folders::journal_roots;
use crate::acquisition::file_names::time_stamp;
use crate::model::{Error, Event, Result, Role, TimedEvent};
use crate::recording::Writer;

/// A segment is closed at the end of the scan that takes it past this size.
const SEGMENT_BYTES: u64 = 32 << 20;
/// The most segments there are, with the open one but without those of the last background.
pub(super) const SEGMENTS: usize = 8;
/// So many segments with scans of the last background are never dropped.
const BACKGROUND_SEGMENTS: usize = 2;

struct ClosedSegment {
    path: PathBuf,
    /// The number of the last background that it holds scans of.
    background: Option<u32>,
}

pub struct Journal {
    pub(super) folder: PathBuf,
    /// Of the open segment.
    writer: Writer,
    segment_bytes: u64,
    segment_number: u32,
    /// The oldest first.
    closed: Vec<ClosedSegment>,
    /// The number of the last background that was begun.
    last_background: Option<u32>,
    /// The number of the last background that the open segment holds scans of.
    background_in_segment: Option<u32>,
    pub has_samples: bool,
    pub has_dropped_scans: bool,
}

fn segment_path(folder: &Path, number: u32) -> PathBuf {
    folder.join(format!("{number:06}.mcap"))
}

impl Journal {
    pub fn create() -> Result<Self> {
        let mut failure = Error::File("there is no folder for the journal".into());
        for root in journal_roots() {
            match Self::create_in(&root, SEGMENT_BYTES) {
                Ok(journal) => return Ok(journal),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    pub(super) fn create_in(root: &Path, segment_bytes: u64) -> Result<Self> {
        let failure = |cause| Error::io("keep a journal in", root, &cause);
        fs::create_dir_all(root).map_err(failure)?;
        let prefix = format!("{}-", time_stamp(SystemTime::now()));
        let folder = tempfile::Builder::new().prefix(&prefix).tempdir_in(root).map_err(failure)?.keep();
        let writer = Writer::create(&segment_path(&folder, 0), false)?;
        Ok(Self {
            folder,
            writer,
            segment_bytes,
            segment_number: 0,
            closed: Vec::new(),
            last_background: None,
            background_in_segment: None,
            has_samples: false,
            has_dropped_scans: false,
        })
    }

    pub fn sync(&mut self) -> Result<()> {
        self.writer.sync()
    }

    pub fn bytes_in_open_segment(&self) -> u64 {
        self.writer.len()
    }

    /// Adds an event. While the journal is being copied, it stays in one segment.
    pub fn write(&mut self, timed: &TimedEvent, is_being_copied: bool) -> Result<()> {
        match &timed.event {
            Event::Measurement(measurement) if measurement.role == Role::Background => {
                self.last_background = Some(measurement.number);
            }
            Event::Samples(block) => {
                self.has_samples = true;
                if self.last_background == Some(block.measurement) {
                    self.background_in_segment = self.last_background;
                }
            }
            _ => {}
        }
        self.writer.write(timed)?;
        if self.is_full_after(&timed.event) && !is_being_copied {
            self.begin_segment()?;
        }
        Ok(())
    }

    /// A segment ends between scans, unless one goes on far too long.
    fn is_full_after(&self, event: &Event) -> bool {
        match event {
            Event::ScanEnd(_) => self.writer.len() > self.segment_bytes,
            Event::Samples(_) => self.writer.len() > 4 * self.segment_bytes,
            _ => false,
        }
    }

    fn begin_segment(&mut self) -> Result<()> {
        let mut next = Writer::create(&segment_path(&self.folder, self.segment_number + 1), true)?;
        self.segment_number += 1;
        for timed in self.writer.preamble() {
            next.write(&timed)?;
        }
        let full = std::mem::replace(&mut self.writer, next);
        self.closed.push(ClosedSegment { path: full.path().into(), background: self.background_in_segment.take() });
        self.drop_oldest_if_full();
        full.finish()?;
        Ok(())
    }

    fn drop_oldest_if_full(&mut self) {
        let spared = self.segments_of_last_background();
        let droppable: Vec<usize> = (0..self.closed.len()).filter(|index| !spared.contains(index)).collect();
        if droppable.len() >= SEGMENTS {
            let oldest = self.closed.remove(droppable[0]);
            let _ = fs::remove_file(oldest.path);
            self.has_dropped_scans = true;
        }
    }

    /// Their places among the closed ones.
    fn segments_of_last_background(&self) -> Vec<usize> {
        let Some(last) = self.closed.iter().filter_map(|segment| segment.background).max() else { return Vec::new() };
        let newest_first = (0..self.closed.len()).rev();
        newest_first.filter(|index| self.closed[*index].background == Some(last)).take(BACKGROUND_SEGMENTS).collect()
    }

    pub fn copier(&self) -> JournalCopier {
        JournalCopier::of(&self.folder)
    }

    pub fn discard(self) {
        drop(self.writer);
        let _ = fs::remove_dir_all(self.folder);
    }

    /// Closes the journal and leaves it to be recovered.
    pub fn close(self) -> Result<()> {
        self.writer.finish()?;
        Ok(())
    }
}
