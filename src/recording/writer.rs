//! Writing a recording. The `mcap` crate composes the bytes in memory and this file puts them on the
//! disk, so that a failed write can be taken back and tried again.

use std::fs::{File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use mcap::records::MessageHeader;
use mcap::write::NoSeek;

use super::message::{Topic, encode};
use super::preamble::Preamble;
use crate::formats::output;
use crate::model::{Error, Result, TimedEvent};

/// Bytes in a chunk before it is closed: the most that damage at one place costs.
const CHUNK_BYTES: u64 = 256 << 10;

/// The most that waits in memory while the disk refuses it.
const MAX_BACKLOG_BYTES: usize = 32 << 20;

/// Bytes that the `mcap` crate has composed, and that are not yet in the file.
#[derive(Clone, Default)]
struct Backlog {
    bytes: Arc<Mutex<Vec<u8>>>,
}

impl Backlog {
    fn lock(&self) -> MutexGuard<'_, Vec<u8>> {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn len(&self) -> usize {
        self.lock().len()
    }
}

impl Write for Backlog {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether to write MCAP's message indexes. They stay in memory until the end, so a run of unknown
/// length does without them.
#[derive(PartialEq)]
pub(super) enum MessageIndexes {
    Written,
    Omitted,
}

pub struct Writer {
    path: PathBuf,
    file: File,
    mcap: mcap::Writer<NoSeek<Backlog>>,
    backlog: Backlog,
    bytes_written: u64,
    /// Whether bytes have been written that may not be on the disk yet.
    needs_sync: bool,
    /// The number of the last message. A gap in these shows a reader that messages are missing.
    sequence: u32,
    preamble: Preamble,
    /// Events that there was no room for.
    pub dropped: u64,
}

impl Writer {
    /// Starts a recording at `path`, which is locked until this is dropped.
    pub fn create(path: &Path, force: bool) -> Result<Self> {
        output::check_free(path, force)?;
        let failed = |cause| Error::io("record to", path, &cause);
        // The file is emptied only once it is known that nobody else is recording to it.
        let opened = File::options().write(true).create(true).create_new(!force).truncate(false).open(path);
        let file = opened.map_err(failed)?;
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            let path = path.display();
            return Err(Error::File(format!("another program is recording to {path}; choose another name")));
        }
        // This fails for a device, which has nothing to empty.
        let _ = file.set_len(0);
        let mut writer = Self::with_file(file, path, MessageIndexes::Omitted).map_err(failed)?;
        writer.sync()?;
        // A new file's name survives a power cut only once its folder is on the disk too.
        let _ = File::open(output::folder_of(path)).and_then(|folder| folder.sync_all());
        Ok(writer)
    }

    /// Starts a recording in an empty file that is open already.
    pub(super) fn with_file(file: File, path: &Path, message_indexes: MessageIndexes) -> io::Result<Self> {
        let backlog = Backlog::default();
        let options = mcap::WriteOptions::new()
            .profile("centerburst")
            .library(concat!("centerburst ", env!("CARGO_PKG_VERSION")))
            .compression(None)
            .chunk_size(Some(CHUNK_BYTES))
            .emit_message_indexes(message_indexes == MessageIndexes::Written)
            .disable_seeking(true);
        let mut mcap = options.create(NoSeek::new(backlog.clone())).map_err(io::Error::other)?;
        for topic in Topic::ALL {
            const NO_SCHEMA: u16 = 0;
            let no_metadata = Default::default();
            mcap.add_channel_with_id(topic.channel_id(), NO_SCHEMA, topic.name(), topic.encoding(), &no_metadata)
                .map_err(io::Error::other)?;
        }
        Ok(Self {
            path: path.into(),
            file,
            mcap,
            backlog,
            bytes_written: 0,
            needs_sync: false,
            sequence: 0,
            preamble: Preamble::default(),
            dropped: 0,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Bytes in the file.
    pub fn len(&self) -> u64 {
        self.bytes_written
    }

    /// The events that say what is in force, for a new file to begin with.
    pub fn preamble(&self) -> Vec<TimedEvent> {
        self.preamble.events().cloned().collect()
    }

    /// Adds the event to the open chunk. A chunk that this fills goes to the backlog.
    fn add_to_chunk(&mut self, timed: &TimedEvent) -> io::Result<()> {
        self.sequence = self.sequence.wrapping_add(1);
        if self.backlog.len() > MAX_BACKLOG_BYTES {
            self.dropped += 1;
            return Ok(());
        }
        let header = MessageHeader {
            channel_id: Topic::of(&timed.event).channel_id(),
            sequence: self.sequence,
            log_time: timed.time,
            publish_time: timed.time,
        };
        let body = encode(&timed.event)?;
        self.mcap.write_to_known_channel(&header, &body).map_err(io::Error::other)
    }

    /// Adds to the open chunk whatever of the preamble stands in only one chunk so far.
    fn repeat_preamble(&mut self, time: u64) -> io::Result<()> {
        while let Some(event) = self.preamble.next_to_repeat() {
            self.add_to_chunk(&TimedEvent { time, event })?;
        }
        Ok(())
    }

    fn add_and_write_full_chunk(&mut self, timed: &TimedEvent) -> io::Result<()> {
        let backlog_before = self.backlog.len();
        self.add_to_chunk(timed)?;
        let chunk_was_closed = self.backlog.len() != backlog_before;
        if chunk_was_closed {
            self.repeat_preamble(timed.time)?;
            self.write_backlog()?;
        }
        Ok(())
    }

    /// Adds an event, and writes out any chunk that this fills. After an error the event still
    /// waits in memory, and is written once the disk takes it.
    pub fn write(&mut self, timed: &TimedEvent) -> Result<()> {
        let is_new = self.preamble.update(timed);
        if !is_new {
            return Ok(());
        }
        self.add_and_write_full_chunk(timed).map_err(|cause| Error::io("record to", &self.path, &cause))
    }

    fn write_backlog(&mut self) -> io::Result<()> {
        let mut backlog = self.backlog.lock();
        if let Err(cause) = self.file.write_all(&backlog) {
            // Half a chunk would stand between the good ones if the disk had room again.
            if self.file.set_len(self.bytes_written).is_ok() {
                let _ = self.file.seek(SeekFrom::Start(self.bytes_written));
            }
            return Err(cause);
        }
        self.bytes_written += backlog.len() as u64;
        self.needs_sync |= !backlog.is_empty();
        backlog.clear();
        Ok(())
    }

    fn write_backlog_to_disk(&mut self) -> io::Result<()> {
        self.write_backlog()?;
        if !std::mem::take(&mut self.needs_sync) {
            return Ok(());
        }
        match self.file.sync_data() {
            // A pipe or a device cannot be synced.
            Err(cause) if cause.kind() == io::ErrorKind::InvalidInput => Ok(()),
            synced => synced,
        }
    }

    /// Closes the chunk, and then one more if the preamble stands only in that.
    fn close_chunk(&mut self) -> io::Result<()> {
        let has_messages = self.sequence > 0;
        if !has_messages {
            return Ok(());
        }
        self.mcap.flush().map_err(io::Error::other)?;
        self.repeat_preamble(self.preamble.latest_time())?;
        self.mcap.flush().map_err(io::Error::other)
    }

    /// Returns once all that was added is on the disk.
    pub fn sync(&mut self) -> Result<()> {
        let synced = self.close_chunk().and_then(|()| self.write_backlog_to_disk());
        synced.map_err(|cause| Error::io("record to", &self.path, &cause))
    }

    fn write_summary(&mut self) -> io::Result<()> {
        self.mcap.finish().map_err(io::Error::other)?;
        self.write_backlog_to_disk()
    }

    /// Adds the summary that other programs need, and gives the file's size.
    pub fn finish(mut self) -> Result<u64> {
        self.sync()?;
        self.write_summary().map_err(|cause| Error::io("finish", &self.path, &cause))?;
        Ok(self.bytes_written)
    }
}
