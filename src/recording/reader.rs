//! The events of a recording, in order, whether it is finished, cut, damaged or still growing.

use std::collections::VecDeque;
use std::fs::File;
use std::path::{Path, PathBuf};

use mcap::records::{Record, op};

use super::chunks::{Chunks, Found};
use super::message::{self, VERSION};
use crate::model::text::counted;
use crate::model::{Error, Event, Result, TimedEvent};

/// A stretch of a recording: its events, each with its number of samples.
#[derive(Debug, Default)]
pub struct Stretch {
    pub offset: u64,
    pub events: Vec<(TimedEvent, usize)>,
    pub damage: Option<String>,
}

#[derive(Debug)]
pub struct Reader {
    path: PathBuf,
    chunks: Chunks,
    waiting: VecDeque<TimedEvent>,
    /// The last message's sequence number, unless damage or a seek came after it.
    sequence: Option<u32>,
    /// Whether to wait for a cut chunk to become whole, or take what it holds.
    follow: bool,
    /// Whether the end was reached, and was that of a finished file.
    pub finished: bool,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(|cause| Error::io("read", path, &cause))?;
        Ok(Self {
            path: path.into(),
            chunks: Chunks::new(file),
            waiting: VecDeque::new(),
            sequence: None,
            follow: false,
            finished: false,
        })
    }

    /// For a file that is still being written, the end is only the end so far.
    pub fn following(self, follow: bool) -> Self {
        Self { follow, ..self }
    }

    pub fn file_len(&self) -> u64 {
        self.chunks.file_len()
    }

    /// Goes to the chunk at `offset`.
    pub(super) fn seek(&mut self, offset: u64) {
        (self.chunks.offset, self.sequence) = (offset, None);
        self.waiting.clear();
    }

    fn parse(&mut self, mut records: &[u8], values: bool, stretch: &mut Stretch) -> Result<()> {
        let mut lost = 0;
        while let Some(([opcode, length @ ..], rest)) = records.split_first_chunk::<9>() {
            let Some((body, rest)) = rest.split_at_checked(u64::from_le_bytes(*length) as usize) else {
                break;
            };
            records = rest;
            let Some(Ok(Record::Message { header, data })) =
                (*opcode == op::MESSAGE).then(|| mcap::parse_record(*opcode, body))
            else {
                continue;
            };
            if let Some(version) =
                message::version(header.channel_id, &data).filter(|version| *version > VERSION.into())
            {
                return Err(Error::File(format!(
                    "{} is a version {version} recording, and this program reads up to {VERSION}; update centerburst",
                    self.path.display()
                )));
            }
            let before = self.sequence.replace(header.sequence);
            lost += before.map_or(0, |before| u64::from(header.sequence.wrapping_sub(before).saturating_sub(1)));
            match message::decode(header.channel_id, &data, values) {
                Some((event, samples)) => stretch.events.push((TimedEvent { time: header.log_time, event }, samples)),
                None => lost += 1,
            }
        }
        stretch.damage = (lost > 0)
            .then(|| format!("{} missing or unreadable near byte {}", counted(lost, "message"), stretch.offset));
        Ok(())
    }

    /// The next chunk, or the next damage; `values` says whether to unpack samples.
    pub(super) fn stretch(&mut self, values: bool) -> Result<Option<Stretch>> {
        let (offset, found) = self.chunks.next().map_err(|cause| Error::io("read", &self.path, &cause))?;
        let mut stretch = Stretch { offset, ..Stretch::default() };
        match found {
            Found::Sound(records) => self.parse(&records, values, &mut stretch)?,
            Found::Cut(_) if self.follow => return Ok(None),
            // Samples have a CRC of their own, so the whole messages of a cut chunk can be trusted.
            Found::Cut(records) => {
                self.parse(&records, values, &mut stretch)?;
                self.chunks.offset = u64::MAX >> 24;
            }
            Found::Damage(bytes) => {
                self.sequence = None;
                stretch.damage = Some(format!("{} damaged from byte {offset}, and skipped", counted(bytes, "byte")));
            }
            Found::End { finished } => {
                self.finished = finished;
                return Ok(None);
            }
        }
        Ok(Some(stretch))
    }

    pub fn peek(&mut self) -> Result<Option<&TimedEvent>> {
        while self.waiting.is_empty() {
            let Some(stretch) = self.stretch(true)? else { break };
            self.waiting.extend(stretch.events.into_iter().map(|(timed, _)| timed));
        }
        Ok(self.waiting.front())
    }

    pub fn next(&mut self) -> Result<Option<TimedEvent>> {
        self.peek()?;
        Ok(self.waiting.pop_front())
    }

    /// Passes the ends of so many scans.
    pub(super) fn pass(&mut self, mut scans: u64) -> Result<()> {
        while scans > 0
            && let Some(timed) = self.next()?
        {
            scans -= u64::from(matches!(timed.event, Event::ScanEnd(_)));
        }
        Ok(())
    }
}
