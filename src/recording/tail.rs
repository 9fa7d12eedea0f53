//! What a writer must know of its file to go on in it, and the making of the next chunk's records from that.

use std::io;

use mcap::records::MessageHeader;
use serde::{Deserialize, Serialize};

use super::container::{add_message, channel_records};
use super::index::Index;
use super::message::{Topic, encode};
use super::preamble::Preamble;
use super::scan_mark::ScanMark;
use crate::model::{Event, TimedEvent};

/// What tells a recording from another of the same name, and from itself after a later run has added to it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lineage {
    /// Of its first event, in nanoseconds since 1970.
    first_time: Option<u64>,
    runs_ended: usize,
}

impl Lineage {
    pub fn of(index: &Index) -> Self {
        Self { first_time: index.times.map(|times| times.start), runs_ended: index.ends.len() }
    }
}

/// The file as it stands after some chunk. A copy of it is advanced for each chunk, and dropped if the disk refuses that.
#[derive(Clone, Default)]
pub struct Tail {
    pub bytes: u64,
    /// The number of the last message. A gap in these shows a reader that messages are missing.
    sequence: u32,
    /// Of the last message, in nanoseconds since 1970.
    pub time: u64,
    has_named_channels: bool,
    preamble: Preamble,
    pub mark: ScanMark,
    pub lineage: Lineage,
}

/// The records of a chunk that is yet to be written.
pub struct Draft {
    pub records: Vec<u8>,
    /// How many events it accounts for.
    pub events: usize,
}

impl Tail {
    /// Of a file that is `bytes` long, and whose last message has the number `sequence`.
    pub fn after(bytes: u64, sequence: u32) -> Self {
        Self { bytes, sequence, ..Self::default() }
    }

    /// Takes events from the start of `events` until the chunk has `max_bytes`. There is none if nothing is new.
    pub fn draft(&mut self, events: &[TimedEvent], max_bytes: usize) -> io::Result<Option<Draft>> {
        let sequence_before = self.sequence;
        let mut draft =
            Draft { records: if self.has_named_channels { Vec::new() } else { channel_records() }, events: 0 };
        while let Some(event) = self.preamble.next_to_repeat() {
            self.add(&TimedEvent { time: self.time, event }, &mut draft.records)?;
        }
        for timed in events {
            draft.events += 1;
            if self.preamble.update(timed) {
                self.add(timed, &mut draft.records)?;
                if draft.records.len() >= max_bytes {
                    break;
                }
            }
        }
        self.has_named_channels = true;
        Ok((self.sequence != sequence_before).then_some(draft))
    }

    fn add(&mut self, TimedEvent { time, event }: &TimedEvent, records: &mut Vec<u8>) -> io::Result<()> {
        self.sequence = self.sequence.wrapping_add(1);
        self.time = *time;
        self.mark.advance(event);
        self.lineage.first_time.get_or_insert(*time);
        self.lineage.runs_ended += usize::from(matches!(event, Event::End(_)));
        let channel_id = Topic::of(event).channel_id();
        let header = MessageHeader { channel_id, sequence: self.sequence, log_time: *time, publish_time: *time };
        add_message(records, &header, &encode(event, self.preamble.instrument())?);
        Ok(())
    }
}
