//! The events of a recording, in order, whether it is finished, cut, damaged or still growing.

use std::collections::VecDeque;
use std::fs::File;
use std::path::{Path, PathBuf};

use mcap::records::{Record, op};

use super::chunks::{Chunks, Contents, split_off_record};
use super::message::{self, RecordedEvent, VERSION};
use super::packed_samples::Unpack;
use crate::model::text::counted;
use crate::model::{Error, Event, Result, TimedEvent};

/// One chunk of a recording, or one damaged place.
#[derive(Debug, Default)]
pub struct Stretch {
    /// Where it begins, in bytes from the start of the file.
    pub offset: u64,
    pub events: Vec<RecordedEvent>,
    /// What is wrong with it.
    pub damage: Option<String>,
}

#[derive(Debug)]
pub struct Reader {
    path: PathBuf,
    chunks: Chunks,
    /// The events of the current chunk that have not been asked for yet.
    unread: VecDeque<TimedEvent>,
    /// The last message's sequence number, unless damage or a seek came after it.
    last_sequence: Option<u32>,
    /// Whether to wait for a cut chunk to become whole, or take what it holds.
    is_following: bool,
    /// Nothing is read that begins at this byte or after it.
    limit: u64,
    /// Whether the end was reached, and was that of a finished file.
    pub finished: bool,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|cause| Error::io("read", path, &cause))?;
        Ok(Self {
            path: path.into(),
            chunks: Chunks::new(file),
            unread: VecDeque::new(),
            last_sequence: None,
            is_following: false,
            limit: u64::MAX,
            finished: false,
        })
    }

    /// For a file that is still being written, the end is only the end so far.
    pub fn following(self, is_following: bool) -> Self {
        Self { is_following, ..self }
    }

    pub fn file_len(&self) -> u64 {
        self.chunks.file_len()
    }

    /// Whether a program is recording to the file now.
    pub fn is_being_recorded(&self) -> bool {
        self.chunks.is_locked()
    }

    /// Makes the file end where it did when it had so many bytes.
    pub fn end_at(&mut self, bytes: u64) {
        self.limit = bytes;
    }

    /// Goes to the chunk at `offset`.
    pub(super) fn seek(&mut self, offset: u64) {
        self.chunks.seek(offset);
        self.last_sequence = None;
        self.unread.clear();
    }

    fn refuse_later_version(&self, channel_id: u16, body: &[u8]) -> Result<()> {
        match message::stated_version(channel_id, body) {
            Some(version) if version > VERSION.into() => Err(Error::File(format!(
                "{} is a version {version} recording, and this program reads up to {VERSION}; update centerburst",
                self.path.display()
            ))),
            _ => Ok(()),
        }
    }

    /// How many messages are missing between the last one and the one with this sequence number.
    fn missing_before(&mut self, sequence: u32) -> u64 {
        let Some(previous) = self.last_sequence.replace(sequence) else {
            return 0;
        };
        sequence.wrapping_sub(previous).saturating_sub(1).into()
    }

    /// The events in the `records` of the chunk at `offset`.
    fn parse(&mut self, offset: u64, mut records: &[u8], extent: Unpack) -> Result<Stretch> {
        let mut events = Vec::new();
        let mut lost = 0;
        while let Some(record) = split_off_record(&mut records) {
            if record.opcode != op::MESSAGE {
                continue;
            }
            let Ok(Record::Message { header, data }) = mcap::parse_record(record.opcode, record.body) else {
                continue;
            };
            self.refuse_later_version(header.channel_id, &data)?;
            lost += self.missing_before(header.sequence);
            match message::decode(&header, &data, extent) {
                Some(event) => events.push(event),
                None => lost += 1,
            }
        }
        let describe_loss = || format!("{} missing or unreadable near byte {offset}", counted(lost, "message"));
        Ok(Stretch { offset, events, damage: (lost > 0).then(describe_loss) })
    }

    /// The next chunk, or the next damage.
    pub(super) fn next_stretch(&mut self, extent: Unpack) -> Result<Option<Stretch>> {
        let section = self.chunks.next().map_err(|cause| Error::io("read", &self.path, &cause))?;
        let offset = section.offset;
        if offset >= self.limit {
            self.chunks.seek(offset);
            return Ok(None);
        }
        self.finished = false;
        match section.contents {
            Contents::SoundChunk(records) => self.parse(offset, &records, extent).map(Some),
            Contents::CutChunk(_) if self.is_following => Ok(None),
            // Samples have a CRC of their own, so the whole messages of a cut chunk can be trusted.
            Contents::CutChunk(records) => {
                let stretch = self.parse(offset, &records, extent)?;
                self.chunks.seek_past_end();
                Ok(Some(stretch))
            }
            Contents::Damage { bytes } => {
                self.last_sequence = None;
                let damage = format!("{} damaged from byte {offset}, and skipped", counted(bytes, "byte"));
                Ok(Some(Stretch { offset, events: Vec::new(), damage: Some(damage) }))
            }
            Contents::End { finished } => {
                self.finished = finished;
                Ok(None)
            }
        }
    }

    pub fn peek(&mut self) -> Result<Option<&TimedEvent>> {
        while self.unread.is_empty()
            && let Some(stretch) = self.next_stretch(Unpack::Values)?
        {
            self.unread.extend(stretch.events.into_iter().map(|recorded| recorded.timed));
        }
        Ok(self.unread.front())
    }

    pub fn next(&mut self) -> Result<Option<TimedEvent>> {
        self.peek()?;
        Ok(self.unread.pop_front())
    }

    /// Goes past the ends of so many scans.
    pub(super) fn skip_scans(&mut self, mut scans: u64) -> Result<()> {
        while scans > 0
            && let Some(timed) = self.next()?
        {
            if matches!(timed.event, Event::ScanEnd(_)) {
                scans -= 1;
            }
        }
        Ok(())
    }
}
