//! Writing a recording. The writer knows exactly which events are on the disk, so that those that the disk refuses
//! can be kept elsewhere.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::container::{ChunkIndexes, Summary, file_header};
use super::index::Index;
use super::reader::Reader;
use super::recognise::is_recording;
use super::resume::ResumePoint;
use super::scan_mark::ScanMark;
use super::tail::{Lineage, Tail};
use crate::formats::output;
use crate::model::{Error, Result, TimedEvent};
use crate::platform::is_deleted;

/// Bytes in a chunk before it is closed: the most that damage at one place costs.
const CHUNK_BYTES: usize = 256 << 10;
/// What [`Writer::write`] gathers in memory before it stores it.
const GATHERED_BYTES: usize = 16 << 20;
/// A follower takes the lock for a moment, to see whether it is free.
const LOCK_PATIENCE: Duration = Duration::from_millis(200);

/// What came of storing some events.
#[must_use]
pub struct Stored {
    /// So many of them, from the first on, are on the disk.
    pub events: usize,
    /// Why the rest are not.
    pub result: Result<()>,
}

/// Chunks that have been written and are not yet synced.
struct Unsynced {
    tail: Tail,
    chunks: Vec<ChunkIndexes>,
    events: usize,
}

pub struct Writer {
    path: PathBuf,
    file: File,
    tail: Tail,
    summary: Summary,
    /// Some network file systems show every file as one that has been deleted.
    can_see_deletion: bool,
    /// What [`Self::write`] has not stored yet, and the memory that it takes.
    gathered: Vec<TimedEvent>,
    gathered_bytes: usize,
}

fn is_out_of_room(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge)
}

/// Opens `path` without emptying it, and locks it until the file is closed.
fn open_locked(path: &Path, may_exist: bool) -> Result<File> {
    let opened = File::options().write(true).create(true).create_new(!may_exist).truncate(false).open(path);
    let file = opened.map_err(|cause| Error::io("record to", path, &cause))?;
    let start = Instant::now();
    while matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
        if start.elapsed() > LOCK_PATIENCE {
            let path = path.display();
            return Err(Error::File(format!("another program is recording to {path}; choose another name")));
        }
        std::thread::sleep(LOCK_PATIENCE / 20);
    }
    Ok(file)
}

/// Opening.
impl Writer {
    /// Starts a recording at `path`, which is locked until this is dropped.
    pub fn create(path: &Path, force: bool) -> Result<Self> {
        output::check_free(path, force)?;
        Self::start_afresh(open_locked(path, force)?, path)
    }

    fn start_afresh(file: File, path: &Path) -> Result<Self> {
        // This fails for a device, which has nothing to empty.
        let is_ordinary_file = file.set_len(0).is_ok();
        let writer = Self::with_file(file, path).map_err(|cause| {
            if is_ordinary_file && !path.is_symlink() {
                let _ = std::fs::remove_file(path);
            }
            Error::io("record to", path, &cause)
        })?;
        // A new file's name survives a power cut only once its folder is on the disk too.
        let _ = File::open(output::folder_of(path)).and_then(|folder| folder.sync_all());
        Ok(writer)
    }

    /// Starts a recording in an empty file that is open already.
    pub(super) fn with_file(file: File, path: &Path) -> io::Result<Self> {
        let mut writer = Self::at(file, path, Tail::default(), Summary::default());
        let header = file_header();
        writer.write_at(0, &header)?;
        writer.sync_data()?;
        writer.tail.bytes = header.len() as u64;
        Ok(writer)
    }

    fn at(file: File, path: &Path, tail: Tail, summary: Summary) -> Self {
        let can_see_deletion = !is_deleted(&file);
        Self { path: path.into(), file, tail, summary, can_see_deletion, gathered: Vec::new(), gathered_bytes: 0 }
    }

    /// Goes on in the recording at `path`, or starts one if there is none. Gives what it held too.
    pub fn append(path: &Path) -> Result<(Self, Index)> {
        let is_empty = std::fs::metadata(path).map_or(true, |metadata| metadata.is_file() && metadata.len() == 0);
        if !is_empty && !is_recording(path) {
            return Err(Error::File(format!("cannot add to {}: it is not a recording", path.display())));
        }
        let file = open_locked(path, true)?;
        let mut reader = Reader::open(path)?;
        let mut index = Index::default();
        index.extend(&mut reader, None)?;
        if index.times.is_none() && index.damage.is_empty() {
            return Ok((Self::start_afresh(file, path)?, index));
        }
        index.check(path)?;

        let failed = |cause| Error::io("add to", path, &cause);
        let point = File::open(path).and_then(ResumePoint::of).map_err(failed)?;
        let mut of_cut_chunk = Vec::new();
        if let Some(offset) = point.cut_chunk {
            reader.seek(offset);
            while let Some(timed) = reader.next()? {
                of_cut_chunk.push(timed);
            }
        }
        file.set_len(point.bytes).map_err(failed)?;
        let tail = Tail::after(point.bytes, point.sequence);
        let mut writer = Self::at(file, path, tail, point.summary);
        writer.store(&of_cut_chunk).result?;
        writer.tail.time = index.times.map_or(0, |times| times.end);
        writer.tail.mark = index.mark;
        writer.tail.lineage = Lineage::of(&index);
        Ok((writer, index))
    }
}

/// What is on the disk.
impl Writer {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Bytes in the file.
    pub fn len(&self) -> u64 {
        self.tail.bytes
    }

    pub fn mark(&self) -> ScanMark {
        self.tail.mark
    }

    /// Of the last event that it has stored, in nanoseconds since 1970.
    pub fn last_time(&self) -> u64 {
        self.tail.time
    }

    pub fn lineage(&self) -> Lineage {
        self.tail.lineage
    }
}

/// Writing.
impl Writer {
    /// Puts as many of `events` on the disk as it takes, and returns once they are there.
    pub fn store(&mut self, events: &[TimedEvent]) -> Stored {
        let mut unsynced = Unsynced { tail: self.tail.clone(), chunks: Vec::new(), events: 0 };
        let written = self.write_chunks(events, &mut unsynced);
        let synced = if unsynced.chunks.is_empty() { Ok(()) } else { self.sync_data() };
        let mut stored_events = 0;
        if synced.is_ok() {
            stored_events = unsynced.events;
            self.tail = unsynced.tail;
            unsynced.chunks.iter().for_each(|chunk| self.summary.add(chunk));
        }
        Stored { events: stored_events, result: self.take_back_if_failed(synced.and(written), "record to") }
    }

    /// Where room is short, the chunks are made smaller, down to one event.
    fn write_chunks(&mut self, events: &[TimedEvent], unsynced: &mut Unsynced) -> io::Result<()> {
        let mut max_bytes = CHUNK_BYTES;
        loop {
            let mut tail = unsynced.tail.clone();
            let Some(draft) = tail.draft(&events[unsynced.events..], max_bytes)? else {
                unsynced.events = events.len();
                return Ok(());
            };
            let indexes = ChunkIndexes::of(&draft.records, tail.bytes);
            let bytes = indexes.chunk_bytes(&draft.records);
            match self.write_at(tail.bytes, &bytes) {
                Ok(()) => {
                    tail.bytes += bytes.len() as u64;
                    unsynced.tail = tail;
                    unsynced.chunks.push(indexes);
                    unsynced.events += draft.events;
                }
                Err(cause) if is_out_of_room(&cause) && draft.events > 1 && max_bytes > 0 => {
                    self.file.set_len(tail.bytes).map_err(|_| cause)?;
                    max_bytes = max_bytes.min(draft.records.len()) / 2;
                }
                Err(cause) => return Err(cause),
            }
        }
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        if self.can_see_deletion && is_deleted(&self.file) {
            return Err(io::Error::other("it has been deleted"));
        }
        // A pipe has no places, and needs none.
        let _ = self.file.seek(SeekFrom::Start(offset));
        self.file.write_all(bytes)
    }

    fn sync_data(&self) -> io::Result<()> {
        match self.file.sync_data() {
            // A pipe or a device cannot be synced.
            Err(cause) if cause.kind() == ErrorKind::InvalidInput => Ok(()),
            synced => synced,
        }
    }

    /// Half a chunk would stand between the good ones if the disk had room again.
    fn take_back_if_failed(&mut self, result: io::Result<()>, verb: &str) -> Result<()> {
        result.map_err(|cause| {
            let _ = self.file.set_len(self.tail.bytes);
            Error::io(verb, &self.path, &cause)
        })
    }

    /// Adds an event, which is stored when enough have gathered. It is for those who give up when the disk fails.
    pub fn write(&mut self, timed: &TimedEvent) -> Result<()> {
        self.gathered_bytes += timed.bytes_in_memory();
        self.gathered.push(timed.clone());
        if self.gathered_bytes < GATHERED_BYTES { Ok(()) } else { self.sync() }
    }

    /// Returns once all that was given to [`Self::write`] is on the disk.
    pub fn sync(&mut self) -> Result<()> {
        let gathered = std::mem::take(&mut self.gathered);
        self.gathered_bytes = 0;
        self.store(&gathered).result
    }

    /// Adds the summary that other programs need, and gives the file's size.
    pub fn finish(mut self) -> Result<u64> {
        self.sync()?;
        let summary = self.summary.bytes(self.tail.bytes);
        let written = self.write_at(self.tail.bytes, &summary).and_then(|()| self.sync_data());
        self.take_back_if_failed(written, "finish")?;
        Ok(self.tail.bytes + summary.len() as u64)
    }
}
