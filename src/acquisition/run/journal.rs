//! Scans that nobody asked to record: a folder of recordings in the user's state folder, of which
//! the oldest are dropped, and which can be joined into one recording during the run or after it.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use crate::model::{Error, Event, Result, Role, TimedEvent};
use crate::recording::{Reader, Writer};

/// A segment is closed at the end of the scan that takes it past this size.
const SEGMENT_BYTES: u64 = 32 << 20;
/// Segments kept, besides two that hold the last background.
const SEGMENTS: usize = 8;
/// What the journals of past runs may take before the oldest go.
const LEFT_BYTES: u64 = 2_000_000_000;

/// Where journals are: the state folder, or the temporary one if that cannot be written.
fn roots() -> impl Iterator<Item = PathBuf> {
    let state = crate::platform::state_folder().map(|state| state.join("journal"));
    let user = crate::platform::user_name();
    state.into_iter().chain([std::env::temp_dir().join(format!("centerburst-journal-{user}"))])
}

/// A time as a part of a file's name: UTC, to the second.
pub fn stamp(time: SystemTime) -> String {
    humantime::format_rfc3339_seconds(time).to_string().replace([':', '-', 'Z'], "").replace('T', "-")
}

/// `stem` in the working folder, with a number if that name is taken.
pub fn free_name(stem: &str, extension: &str) -> PathBuf {
    let name = |count| {
        PathBuf::from(if count == 1 { format!("{stem}.{extension}") } else { format!("{stem}-{count}.{extension}") })
    };
    (1..10_000).map(name).find(|path| !path.exists()).unwrap_or(name(1))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

pub struct Journal {
    folder: PathBuf,
    writer: Writer,
    segment_bytes: u64,
    count: u32,
    /// The closed segments, and the number of the last background that each holds scans of.
    closed: VecDeque<(PathBuf, Option<u32>)>,
    background: Option<u32>,
    /// The last background of the open segment.
    holds: Option<u32>,
    pub has_samples: bool,
    /// Whether older scans have been dropped.
    pub wrapped: bool,
}

impl Journal {
    pub fn create() -> Result<Self> {
        let mut failure = Error::File("there is no folder for the journal".into());
        for root in roots() {
            match Self::create_in(&root, SEGMENT_BYTES) {
                Ok(journal) => return Ok(journal),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    fn create_in(root: &Path, segment_bytes: u64) -> Result<Self> {
        let prefix = format!("{}-", stamp(SystemTime::now()));
        let made = fs::create_dir_all(root).and_then(|()| tempfile::Builder::new().prefix(&prefix).tempdir_in(root));
        let folder = made.map_err(|cause| Error::io("keep a journal in", root, &cause))?.keep();
        let writer = Writer::create(&folder.join("000000.mcap"), false)?;
        Ok(Self {
            folder,
            writer,
            segment_bytes,
            count: 0,
            closed: VecDeque::new(),
            background: None,
            holds: None,
            has_samples: false,
            wrapped: false,
        })
    }

    pub fn writer(&mut self) -> &mut Writer {
        &mut self.writer
    }

    /// Adds an event. While the journal is being `copied`, it stays in one segment.
    pub fn write(&mut self, timed: &TimedEvent, copied: bool) -> Result<()> {
        let limit = match &timed.event {
            Event::Measurement(measurement) if measurement.role == Role::Background => {
                self.background = Some(measurement.number);
                u64::MAX
            }
            Event::Samples(block) => {
                self.has_samples = true;
                self.holds = self.background.filter(|number| *number == block.measurement).or(self.holds);
                4 * self.segment_bytes
            }
            Event::ScanEnd(_) => self.segment_bytes,
            _ => u64::MAX,
        };
        self.writer.write(timed)?;
        if self.writer.len() > limit && !copied { self.rotate() } else { Ok(()) }
    }

    fn rotate(&mut self) -> Result<()> {
        let mut next = Writer::create(&self.folder.join(format!("{:06}.mcap", self.count + 1)), true)?;
        self.count += 1;
        self.writer.state().iter().try_for_each(|timed| next.write(timed))?;
        let full = std::mem::replace(&mut self.writer, next);
        self.closed.push_back((full.path().into(), self.holds.take()));
        let latest = self.closed.iter().filter_map(|segment| segment.1).max();
        let pinned: Vec<usize> =
            (0..self.closed.len()).rev().filter(|i| latest.is_some() && self.closed[*i].1 == latest).take(2).collect();
        let oldest = (0..self.closed.len())
            .find(|i| !pinned.contains(i))
            .filter(|_| self.closed.len() - pinned.len() >= SEGMENTS);
        if let Some((path, _)) = oldest.and_then(|oldest| self.closed.remove(oldest)) {
            let _ = fs::remove_file(path);
            self.wrapped = true;
        }
        full.finish().map(drop)
    }

    pub fn copier(&self) -> Copier {
        Copier::of(&self.folder)
    }

    pub fn discard(self) {
        drop(self.writer);
        let _ = fs::remove_dir_all(self.folder);
    }

    /// Closes the journal and leaves it to be recovered.
    pub fn leave(self) -> Result<()> {
        self.writer.finish().map(drop)
    }
}

/// Reads a journal's segments in order.
pub struct Copier {
    waiting: VecDeque<PathBuf>,
    reader: Option<Reader>,
}

impl Copier {
    fn of(folder: &Path) -> Self {
        Self { waiting: entries(folder).into(), reader: None }
    }

    /// Copies until `deadline`; `true` once it has reached the end of what is written so far.
    pub fn copy(&mut self, to: &mut Writer, deadline: Option<Instant>) -> Result<bool> {
        while deadline.is_none_or(|deadline| Instant::now() < deadline) {
            match self.reader.as_mut().map(Reader::next).transpose()?.flatten() {
                Some(timed) => to.write(&timed)?,
                None => match self.waiting.pop_front() {
                    Some(path) => self.reader = Some(Reader::open(&path)?),
                    None => return Ok(true),
                },
            }
        }
        Ok(false)
    }
}

/// The journal of a run that is over.
#[derive(Debug, Clone, PartialEq)]
pub struct AbandonedJournal {
    folder: PathBuf,
    pub bytes: u64,
}

impl AbandonedJournal {
    fn at(folder: PathBuf) -> Option<Self> {
        let segments = entries(&folder);
        // The run that writes a journal holds a lock on its last segment.
        File::open(segments.last()?).ok()?.try_lock().ok()?;
        Some(Self {
            bytes: segments.iter().filter_map(|path| fs::metadata(path).ok()).map(|about| about.len()).sum(),
            folder,
        })
    }

    /// All of them, newest first. The oldest are removed once they are over the limit together.
    pub fn all() -> Vec<Self> {
        let mut all: Vec<Self> = roots().flat_map(|root| entries(&root)).filter_map(Self::at).collect();
        all.sort_by_key(|left| std::cmp::Reverse(left.stamp()));
        let mut total = 0;
        all.retain(|left| {
            let stays = total <= LEFT_BYTES && left.has_samples();
            total += left.bytes;
            stays || left.discard().is_err()
        });
        all
    }

    /// What cannot be read is taken to hold samples, so that it is never removed as empty.
    fn has_samples(&self) -> bool {
        let search = |path: &PathBuf| -> Result<bool> {
            let mut reader = Reader::open(path)?;
            while let Some(timed) = reader.next()? {
                if matches!(timed.event, Event::Samples(_)) {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        entries(&self.folder).iter().any(|path| search(path).unwrap_or(true))
    }

    /// When the run began, as [`stamp`] gives it.
    pub fn stamp(&self) -> String {
        self.folder.file_name().unwrap_or_default().to_string_lossy().chars().take(15).collect()
    }

    /// Makes a recording of it, at `path` or under a new name in the working folder, and then removes it.
    pub fn keep(&self, path: Option<PathBuf>, force: bool) -> Result<PathBuf> {
        let path = path.unwrap_or_else(|| free_name(&format!("run-{}", self.stamp()), "mcap"));
        let mut writer = Writer::create(&path, force)?;
        Copier::of(&self.folder).copy(&mut writer, None)?;
        writer.finish()?;
        self.discard().map(|()| path)
    }

    pub fn discard(&self) -> Result<()> {
        fs::remove_dir_all(&self.folder).map_err(|cause| Error::io("remove", &self.folder, &cause))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Measurement, SampleBlock, ScanEnd};
    use crate::recording::Index;

    #[test]
    fn a_full_journal_drops_its_oldest_scans_but_not_the_background() {
        let root = tempfile::tempdir().unwrap();
        let mut journal = Journal::create_in(root.path(), 300).unwrap();
        let mut write = |event| {
            let is_end = matches!(event, Event::ScanEnd(_));
            is_end.then(|| journal.writer().sync().unwrap());
            journal.write(&TimedEvent { time: 1, event }, false).unwrap();
        };
        for (number, role, scans) in [(1, Role::Sample, 1..4), (2, Role::Background, 4..6), (3, Role::Sample, 6..40)] {
            write(Event::Measurement(Measurement { number, role, ..Measurement::default() }));
            for scan in scans {
                write(Event::Samples(SampleBlock {
                    scan,
                    measurement: number,
                    values: vec![1.0; 9],
                    ..SampleBlock::default()
                }));
                write(Event::ScanEnd(ScanEnd { scan, measurement: number, points: 9, ..ScanEnd::default() }));
            }
        }
        let folder = journal.folder.clone();
        assert!(journal.wrapped && AbandonedJournal::at(folder.clone()).is_none());
        journal.leave().unwrap();
        let kept =
            AbandonedJournal::at(folder.clone()).unwrap().keep(Some(root.path().join("kept.mcap")), false).unwrap();
        let index = Index::of(&kept).unwrap();
        let takes: Vec<_> = index
            .measurements
            .iter()
            .filter(|take| take.complete > 0)
            .map(|take| (take.measurement.role, take.complete))
            .collect();
        assert_eq!(takes, [(Role::Background, 2), (Role::Sample, SEGMENTS as u64 - 1)]);
        assert!(!folder.exists());
    }
}
