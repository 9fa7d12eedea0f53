//! The journal of a run that is under way. It is written as numbered segments, so that the oldest can be dropped and
//! another disk can take over.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use super::continuation::Continuation;
use super::copier::JournalCopier;
use super::folders::journal_roots;
use crate::acquisition::file_names::time_stamp;
use crate::acquisition::run::pending::Pending;
use crate::model::{Error, Event, Result, Role, now};
use crate::recording::{ScanMark, Writer};

/// A segment is closed at the end of the scan that takes it past this size.
const SEGMENT_BYTES: u64 = 32 << 20;
/// The journal holds so many times that, with the open segment but without those of the last background.
pub(super) const SEGMENTS: u64 = 8;
/// Once its run has been left alone, it holds so many, and never drops the first half of them. Otherwise the hours
/// in which nobody looks would push out what the user had measured.
pub(super) const SEGMENTS_WHEN_LEFT: u64 = 30;
/// So many segments with scans of the last background are never dropped.
const BACKGROUND_SEGMENTS: usize = 2;

#[derive(Default)]
struct Segment {
    path: PathBuf,
    bytes: u64,
    /// The whole scans that end in it.
    scans: u64,
    /// The number of the last scan that it holds some of.
    last_scan: u64,
    /// The number of the last background that it holds scans of.
    background: Option<u32>,
}

pub struct Journal {
    /// Where it may be, in the order in which they are tried.
    pub(super) folders: Vec<PathBuf>,
    segment_bytes: u64,
    /// The oldest first.
    segments: Vec<Segment>,
    /// Of the last of those, which it keeps locked.
    writer: Option<Writer>,
    segments_begun: u32,
    mark: ScanMark,
    /// The number of the last background that was begun.
    last_background: Option<u32>,
    /// The recording that its scans belong in, once there is one.
    continuation: Option<Continuation>,
    is_marked_on_disk: bool,
    pub was_left_alone: bool,
    copier: JournalCopier,
    /// The whole scans that are in the journal alone.
    pub scans: u64,
    /// Those that were dropped for their age.
    pub dropped_scans: u64,
}

/// Writing.
impl Journal {
    /// Nothing is on the disk until something is stored.
    pub fn new() -> Self {
        Self::in_roots(journal_roots(), SEGMENT_BYTES)
    }

    pub(super) fn in_roots(roots: impl Iterator<Item = PathBuf>, segment_bytes: u64) -> Self {
        let nanoseconds = now() % 1_000_000_000;
        let name = format!("{}-{nanoseconds:09}-{}", time_stamp(SystemTime::now()), std::process::id());
        Self {
            folders: roots.map(|root| root.join(&name)).collect(),
            segment_bytes,
            segments: Vec::new(),
            writer: None,
            segments_begun: 0,
            mark: ScanMark::default(),
            last_background: None,
            continuation: None,
            is_marked_on_disk: false,
            was_left_alone: false,
            copier: JournalCopier::new(ScanMark::default(), true),
            scans: 0,
            dropped_scans: 0,
        }
    }

    pub fn bytes(&self) -> u64 {
        self.segments.iter().map(|segment| segment.bytes).sum()
    }

    /// Whether the open segment is to be closed at the end of a scan.
    pub fn is_segment_full(&self) -> bool {
        self.segments.last().is_some_and(|open| open.bytes > self.segment_bytes)
    }

    /// A segment ends between scans, unless one goes on far too long.
    fn is_segment_over(&self) -> bool {
        let is_between_scans = self.mark.has_ended(self.mark.last_scan());
        let is_overfull = self.segments.last().is_some_and(|open| open.bytes > 4 * self.segment_bytes);
        self.is_segment_full() && is_between_scans || is_overfull
    }

    /// Stores all that waits, wherever there is room. It fails only if there is none in any of its folders.
    pub fn store(&mut self, pending: &mut Pending) -> Result<()> {
        let mut result = Err(Error::File("there is no folder for the journal".into()));
        if self.writer.is_some() && !self.is_segment_over() {
            result = self.store_in_open_segment(pending);
        }
        for folder in self.folders.clone() {
            // A new segment may take what the last would not, as where the size of a file is limited.
            while result.is_err() {
                let bytes_before = pending.bytes();
                result = self.store_in_new_segment(&folder, pending);
                if pending.bytes() == bytes_before {
                    break;
                }
            }
        }
        self.mark_on_disk();
        self.drop_oldest_if_full();
        result
    }

    fn store_in_open_segment(&mut self, pending: &mut Pending) -> Result<()> {
        let (Some(writer), Some(segment)) = (&mut self.writer, self.segments.last_mut()) else { return Ok(()) };
        let result = pending.store_in(writer, self.mark, |event| {
            self.mark.advance(event);
            segment.scans += u64::from(event.completes_scan());
            self.scans += u64::from(event.completes_scan());
            match event {
                Event::Measurement(measurement) if measurement.role == Role::Background => {
                    self.last_background = Some(measurement.number);
                }
                Event::Samples(block) if self.last_background == Some(block.measurement) => {
                    segment.background = self.last_background;
                }
                _ => {}
            }
        });
        segment.bytes = writer.len();
        segment.last_scan = self.mark.last_scan();
        result
    }

    /// A segment that takes nothing is removed again, and the one before stays open.
    fn store_in_new_segment(&mut self, folder: &Path, pending: &mut Pending) -> Result<()> {
        let path = folder.join(format!("{:06}.mcap", self.segments_begun));
        fs::create_dir_all(folder).map_err(|cause| Error::io("keep a journal in", folder, &cause))?;
        let remove_folder_if_empty = || drop(fs::remove_dir(folder));
        let writer = Writer::create(&path, true).inspect_err(|_| remove_folder_if_empty())?;
        let earlier_writer = self.writer.replace(writer);
        self.segments.push(Segment { path: path.clone(), ..Segment::default() });

        let bytes_before = pending.bytes();
        let mark_before = self.mark;
        let result = self.store_in_open_segment(pending);
        if result.is_err() && pending.bytes() == bytes_before && self.mark == mark_before {
            self.writer = earlier_writer;
            self.segments.pop();
            let _ = fs::remove_file(path);
            remove_folder_if_empty();
        } else {
            self.segments_begun += 1;
        }
        result
    }

    fn mark_on_disk(&mut self) {
        if let (Some(continuation), false) = (&self.continuation, self.is_marked_on_disk) {
            let written: Vec<bool> = self.folders.iter().map(|folder| continuation.write(folder)).collect();
            self.is_marked_on_disk = written.contains(&true);
        }
    }

    fn drop_oldest_if_full(&mut self) {
        if self.is_wanted() {
            return;
        }
        let spared = self.segments_of_last_background();
        let (first_droppable, segments) = if self.was_left_alone {
            (self.segments_within(SEGMENTS_WHEN_LEFT / 2 * self.segment_bytes), SEGMENTS_WHEN_LEFT / 2)
        } else {
            (0, SEGMENTS)
        };
        let closed = first_droppable..self.segments.len().saturating_sub(1);
        let droppable: Vec<usize> = closed.filter(|index| !spared.contains(index)).collect();
        let bytes_after_oldest: u64 = droppable.iter().skip(1).map(|index| self.segments[*index].bytes).sum();
        if bytes_after_oldest >= (segments - 1) * self.segment_bytes {
            let oldest = self.segments.remove(droppable[0]);
            let _ = fs::remove_file(oldest.path);
            self.scans -= oldest.scans;
            self.dropped_scans += oldest.scans;
        }
    }

    /// How many segments begin within the first so many `bytes`.
    fn segments_within(&self, bytes: u64) -> usize {
        let mut start = 0;
        let begins_within = |segment: &&Segment| {
            let is_within = start < bytes;
            start += segment.bytes;
            is_within
        };
        self.segments.iter().take_while(begins_within).count()
    }

    /// Their places among the segments.
    fn segments_of_last_background(&self) -> Vec<usize> {
        let Some(last) = self.segments.iter().filter_map(|segment| segment.background).max() else { return Vec::new() };
        let newest_first = (0..self.segments.len()).rev();
        newest_first.filter(|index| self.segments[*index].background == Some(last)).take(BACKGROUND_SEGMENTS).collect()
    }
}

/// Handing its scans to a recording.
impl Journal {
    /// Whether the user has asked for its scans to be recorded.
    pub fn is_wanted(&self) -> bool {
        self.continuation.is_some()
    }

    pub fn mark(&self) -> ScanMark {
        self.mark
    }

    /// Notes that its scans belong in `file`.
    pub fn continue_from(&mut self, file: &Writer) {
        let continuation = Some(Continuation::of(file));
        if continuation != self.continuation {
            self.continuation = continuation;
            self.is_marked_on_disk = false;
        }
        self.mark_on_disk();
    }

    /// Begins the copying anew, for a file that takes over from one that holds the scans up to `mark`.
    pub fn copy_after(&mut self, mark: ScanMark) {
        self.copier = JournalCopier::new(mark.between_scans().max(self.copier.skips), true);
    }

    /// Copies to `file` until `deadline`; `true` once that has all that can be read of the journal.
    pub fn copy_to(&mut self, file: &mut Writer, deadline: Option<Instant>) -> Result<bool> {
        // A segment that somebody has deleted must not hold up the rest. Its scans stay in the count.
        let paths: Vec<PathBuf> =
            self.segments.iter().map(|segment| segment.path.clone()).filter(|path| path.exists()).collect();
        let scans_before = self.copier.scans;
        let result = self.copier.copy(&paths, file, deadline);
        self.scans = self.scans.saturating_sub(self.copier.scans - scans_before);
        self.continue_from(file);

        // What has been copied makes room for the rest, which matters if both are on one disk.
        let closed = &self.segments[..self.segments.len().saturating_sub(1)];
        let is_copied = |segment: &&Segment| segment.last_scan > 0 && file.mark().has_ended(segment.last_scan);
        let copied = closed.iter().take_while(is_copied).count();
        for segment in self.segments.drain(..copied) {
            let _ = fs::remove_file(segment.path);
        }
        result
    }

    pub fn discard(self) {
        drop(self.writer);
        for folder in self.folders {
            let _ = fs::remove_dir_all(folder);
        }
    }
}
