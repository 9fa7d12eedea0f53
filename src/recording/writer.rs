//! Writing a recording. The `mcap` crate composes the bytes in memory and this file puts them on the
//! disk, so that a failed write can be taken back and tried again.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use mcap::records::MessageHeader;
use mcap::write::NoSeek;

use super::message::{TOPICS, encode};
use super::{Index, Reader};
use crate::formats::output;
use crate::model::{Error, Event, Result, TimedEvent};

/// Bytes in a chunk before it is closed: the most that damage at one place costs.
const CHUNK_BYTES: u64 = 256 << 10;

/// What is held in memory while the disk refuses it.
const BACKLOG_BYTES: usize = 32 << 20;

#[derive(Clone, Default)]
struct Composed(Arc<Mutex<Vec<u8>>>);

impl Composed {
    fn with<T>(&self, act: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        act(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Write for Composed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with(|composed| composed.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Writer {
    path: PathBuf,
    file: File,
    mcap: mcap::Writer<NoSeek<Composed>>,
    composed: Composed,
    written: u64,
    unsynced: bool,
    sequence: u32,
    /// The instrument, settings and measurement in force, each with whether it still stands in
    /// only one chunk, which damage could take.
    state: [Option<(TimedEvent, bool)>; 3],
    /// Events that there was no room for.
    pub dropped: u64,
}

impl Writer {
    /// Starts a recording at `path`, which is locked until this is dropped.
    pub fn create(path: &Path, force: bool) -> Result<Self> {
        output::check_free(path, force)?;
        let failed = |cause| Error::io("record to", path, &cause);
        let file =
            File::options().write(true).create(true).create_new(!force).truncate(false).open(path).map_err(failed)?;
        if matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
            return Err(Error::File(format!(
                "another program is recording to {}; choose another name",
                path.display()
            )));
        }
        // This fails for a device, which has nothing to empty.
        let _ = file.set_len(0);
        let mut writer = Self::over(file, path, false).map_err(failed)?;
        writer.sync()?;
        // A new file's name survives a power cut only once its folder is on the disk too.
        let _ = File::open(output::folder_of(path)).and_then(|folder| folder.sync_all());
        Ok(writer)
    }

    /// Message indexes stay in memory until the end, so a run of unknown length does without them.
    fn over(file: File, path: &Path, message_indexes: bool) -> io::Result<Self> {
        let composed = Composed::default();
        let options = mcap::WriteOptions::new()
            .profile("centerburst")
            .library(concat!("centerburst ", env!("CARGO_PKG_VERSION")))
            .compression(None)
            .chunk_size(Some(CHUNK_BYTES))
            .emit_message_indexes(message_indexes)
            .disable_seeking(true);
        let mut mcap = options.create(NoSeek::new(composed.clone())).map_err(io::Error::other)?;
        for (id, (topic, encoding)) in (1..).zip(TOPICS) {
            mcap.add_channel_with_id(id, 0, topic, encoding, &Default::default()).map_err(io::Error::other)?;
        }
        Ok(Self {
            path: path.into(),
            file,
            mcap,
            composed,
            written: 0,
            unsynced: false,
            sequence: 0,
            state: Default::default(),
            dropped: 0,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Bytes in the file.
    pub fn len(&self) -> u64 {
        self.written
    }

    /// The events that say what is in force, for a new file to begin with.
    pub fn state(&self) -> Vec<TimedEvent> {
        self.state.iter().flatten().map(|(timed, _)| timed.clone()).collect()
    }

    fn compose(&mut self, timed: &TimedEvent) -> io::Result<()> {
        self.sequence = self.sequence.wrapping_add(1);
        if self.composed.with(|composed| composed.len()) > BACKLOG_BYTES {
            self.dropped += 1;
            return Ok(());
        }
        let (channel_id, message) = encode(&timed.event)?;
        let header =
            MessageHeader { channel_id, sequence: self.sequence, log_time: timed.time, publish_time: timed.time };
        self.mcap.write_to_known_channel(&header, &message).map_err(io::Error::other)
    }

    fn restate(&mut self, time: u64) -> io::Result<()> {
        for slot in 0..self.state.len() {
            if let Some((timed, lone @ true)) = &mut self.state[slot] {
                *lone = false;
                let again = TimedEvent { time, event: timed.event.clone() };
                self.compose(&again)?;
            }
        }
        Ok(())
    }

    /// Adds an event, and writes out any chunk that this fills. After an error the event is still
    /// held, and is written once the disk takes it.
    pub fn write(&mut self, timed: &TimedEvent) -> Result<()> {
        let before = self.composed.with(|composed| composed.len());
        let slot = match timed.event {
            Event::Instrument(_) => Some(0),
            Event::Settings(_) => Some(1),
            Event::Measurement(_) => Some(2),
            _ => None,
        };
        if let Some(slot) = slot {
            if self.state[slot].as_ref().is_some_and(|(known, _)| known.event == timed.event) {
                return Ok(());
            }
            self.state[slot] = Some((timed.clone(), true));
        }
        let mut add = || {
            self.compose(timed)?;
            if self.composed.with(|composed| composed.len()) == before {
                return Ok(());
            }
            self.restate(timed.time)?;
            self.drain()
        };
        add().map_err(|cause| Error::io("record to", &self.path, &cause))
    }

    fn drain(&mut self) -> io::Result<()> {
        self.composed.with(|composed| {
            if let Err(cause) = self.file.write_all(composed) {
                // Half a chunk would stand between the good ones if the disk had room again.
                let _ = self.file.set_len(self.written).and_then(|()| self.file.seek(SeekFrom::Start(self.written)));
                return Err(cause);
            }
            self.written += composed.len() as u64;
            self.unsynced |= !composed.is_empty();
            composed.clear();
            Ok(())
        })
    }

    fn settle(&mut self) -> io::Result<()> {
        self.drain()?;
        match std::mem::take(&mut self.unsynced).then(|| self.file.sync_data()) {
            Some(Err(cause)) if cause.kind() != io::ErrorKind::InvalidInput => Err(cause),
            _ => Ok(()),
        }
    }

    /// Closes the chunk, and then one more if the state stands only in that.
    fn close_chunk(&mut self) -> io::Result<()> {
        self.mcap.flush().map_err(io::Error::other)?;
        self.restate(self.state.iter().flatten().map(|(timed, _)| timed.time).max().unwrap_or(0))?;
        self.mcap.flush().map_err(io::Error::other)
    }

    /// Returns once all that was added is on the disk.
    pub fn sync(&mut self) -> Result<()> {
        let started = if self.sequence > 0 { self.close_chunk() } else { Ok(()) };
        started.and_then(|()| self.settle()).map_err(|cause| Error::io("record to", &self.path, &cause))
    }

    /// Adds the summary that other programs need, and gives the file's size.
    pub fn finish(mut self) -> Result<u64> {
        self.sync()?;
        let finished = self.mcap.finish().map_err(io::Error::other).and_then(|_| self.settle());
        finished.map(|()| self.written).map_err(|cause| Error::io("finish", &self.path, &cause))
    }
}

/// Writes all that can be read of the recording at `from` as a finished one at `to`.
pub fn repair(from: &Path, to: &Path, force: bool) -> Result<Index> {
    let index = Index::of(from)?;
    let mut reader = Reader::open(from)?;
    output::replace(to, force, |file| {
        let mut writer = Writer::over(file.try_clone()?, to, true)?;
        let mut time = 0;
        while let Some(timed) = reader.next().map_err(io::Error::other)? {
            time = timed.time;
            writer.write(&timed).map_err(io::Error::other)?;
        }
        for damage in &index.damage {
            writer
                .write(&TimedEvent { time, event: Event::Fault(format!("before repair: {damage}")) })
                .map_err(io::Error::other)?;
        }
        writer.finish().map(drop).map_err(io::Error::other)
    })?;
    Ok(index)
}
