//! The bytes of an MCAP file around its messages: the header, chunks with their message indexes, and the summary.
//!
//! The records are the `mcap` crate's. Its writer is not used, since it can neither take back a chunk that the disk
//! has refused nor go on in a file that an earlier run began.

use std::collections::BTreeMap;
use std::io::Cursor;

use binrw::BinWrite;
use mcap::records::{
    Channel, ChunkHeader, ChunkIndex, DataEnd, Footer, Header, MessageHeader, MessageIndex, MessageIndexEntry, Record,
    Statistics, SummaryOffset, op,
};

use super::chunks::{CHUNK_HEADER_BYTES, split_off_record};
use super::message::Topic;

/// A CRC of zero stands for none. Each chunk has its own.
const NO_CRC: u32 = 0;
const NO_SCHEMA: u16 = 0;

/// Adds a record to `bytes`: its opcode, its length, its `fields` and its `data`.
fn add_record(bytes: &mut Vec<u8>, opcode: u8, fields: &impl for<'a> BinWrite<Args<'a> = ()>, data: &[u8]) {
    let mut head = Cursor::new(Vec::new());
    fields.write_le(&mut head).expect("writing to memory cannot fail");
    let head = head.into_inner();
    bytes.push(opcode);
    bytes.extend(((head.len() + data.len()) as u64).to_le_bytes());
    bytes.extend(head);
    bytes.extend(data);
}

/// What every recording begins with.
pub fn file_header() -> Vec<u8> {
    let library = concat!("centerburst ", env!("CARGO_PKG_VERSION")).into();
    let mut bytes = mcap::MAGIC.to_vec();
    add_record(&mut bytes, op::HEADER, &Header { profile: "centerburst".into(), library }, &[]);
    bytes
}

/// The records that name the channels, which other readers need before the first message.
pub fn channel_records() -> Vec<u8> {
    let mut bytes = Vec::new();
    for topic in Topic::ALL {
        let channel = Channel {
            id: topic.channel_id(),
            schema_id: NO_SCHEMA,
            topic: topic.name().into(),
            message_encoding: topic.encoding().into(),
            metadata: BTreeMap::new(),
        };
        add_record(&mut bytes, op::CHANNEL, &channel, &[]);
    }
    bytes
}

/// Adds a message to the `records` of a chunk.
pub fn add_message(records: &mut Vec<u8>, header: &MessageHeader, body: &[u8]) {
    add_record(records, op::MESSAGE, header, body);
}

/// What the indexes say of one chunk.
pub struct ChunkIndexes {
    /// The records that follow the chunk in the file, one for each channel. Python's `mcap` before 1.4 passes over a
    /// chunk without them.
    pub message_indexes: Vec<u8>,
    /// The sequence number of its last message.
    pub last_sequence: Option<u32>,
    /// Its entry in the summary.
    entry: ChunkIndex,
    messages_by_channel: BTreeMap<u16, u64>,
}

impl ChunkIndexes {
    /// Of the chunk that holds `records`, and begins at the byte `offset` of the file.
    pub fn of(records: &[u8], offset: u64) -> Self {
        let mut by_channel: BTreeMap<u16, Vec<MessageIndexEntry>> = BTreeMap::new();
        let mut last_sequence = None;
        let mut rest = records;
        let mut start = 0;
        while let Some(record) = split_off_record(&mut rest) {
            if record.opcode == op::MESSAGE
                && let Ok(Record::Message { header, .. }) = mcap::parse_record(record.opcode, record.body)
            {
                let entry = MessageIndexEntry { log_time: header.log_time, offset: start };
                by_channel.entry(header.channel_id).or_default().push(entry);
                last_sequence = Some(header.sequence);
            }
            start = (records.len() - rest.len()) as u64;
        }

        let times = || by_channel.values().flatten().map(|entry| entry.log_time);
        let mut entry = ChunkIndex {
            message_start_time: times().min().unwrap_or(0),
            message_end_time: times().max().unwrap_or(0),
            chunk_start_offset: offset,
            chunk_length: (CHUNK_HEADER_BYTES + records.len()) as u64,
            message_index_offsets: BTreeMap::new(),
            message_index_length: 0,
            compression: String::new(),
            compressed_size: records.len() as u64,
            uncompressed_size: records.len() as u64,
        };
        let mut message_indexes = Vec::new();
        let mut messages_by_channel = BTreeMap::new();
        for (channel_id, records) in by_channel {
            entry.message_index_offsets.insert(channel_id, offset + entry.chunk_length + message_indexes.len() as u64);
            messages_by_channel.insert(channel_id, records.len() as u64);
            add_record(&mut message_indexes, op::MESSAGE_INDEX, &MessageIndex { channel_id, records }, &[]);
        }
        entry.message_index_length = message_indexes.len() as u64;
        Self { message_indexes, last_sequence, entry, messages_by_channel }
    }

    /// Where the chunk ends, and its message indexes begin.
    pub fn chunk_end(&self) -> u64 {
        self.entry.chunk_start_offset + self.entry.chunk_length
    }

    /// The chunk of these `records` as it goes in the file, with its message indexes.
    pub fn chunk_bytes(&self, records: &[u8]) -> Vec<u8> {
        let header = ChunkHeader {
            message_start_time: self.entry.message_start_time,
            message_end_time: self.entry.message_end_time,
            uncompressed_size: self.entry.uncompressed_size,
            uncompressed_crc: crc32fast::hash(records),
            compression: String::new(),
            compressed_size: self.entry.compressed_size,
        };
        let mut bytes = Vec::with_capacity(CHUNK_HEADER_BYTES + records.len() + self.message_indexes.len());
        add_record(&mut bytes, op::CHUNK, &header, records);
        bytes.extend(&self.message_indexes);
        bytes
    }
}

/// What ends a finished file. It grows by about 100 bytes a chunk.
#[derive(Default)]
pub struct Summary {
    statistics: Statistics,
    chunk_index_records: Vec<u8>,
    /// Whether some chunk has no message indexes, as those of the first release have none. Then no chunk is listed, so
    /// that other readers go through the whole file.
    pub has_unindexed_chunk: bool,
}

impl Summary {
    pub fn add(&mut self, chunk: &ChunkIndexes) {
        let statistics = &mut self.statistics;
        if chunk.last_sequence.is_some() {
            let start = chunk.entry.message_start_time;
            let is_first = statistics.message_count == 0;
            statistics.message_start_time = if is_first { start } else { statistics.message_start_time.min(start) };
            statistics.message_end_time = statistics.message_end_time.max(chunk.entry.message_end_time);
        }
        statistics.chunk_count += 1;
        for (channel_id, count) in &chunk.messages_by_channel {
            statistics.message_count += count;
            *statistics.channel_message_counts.entry(*channel_id).or_default() += count;
        }
        add_record(&mut self.chunk_index_records, op::CHUNK_INDEX, &chunk.entry, &[]);
    }

    /// All that follows the last chunk, which ends at the byte `offset` of the file.
    pub fn bytes(&self, offset: u64) -> Vec<u8> {
        let mut statistics_record = Vec::new();
        let statistics = Statistics { channel_count: Topic::ALL.len() as u32, ..self.statistics.clone() };
        add_record(&mut statistics_record, op::STATISTICS, &statistics, &[]);
        let channels = channel_records();
        let chunk_indexes = if self.has_unindexed_chunk { &[][..] } else { &self.chunk_index_records };
        let groups =
            [(op::CHANNEL, &channels[..]), (op::STATISTICS, &statistics_record), (op::CHUNK_INDEX, chunk_indexes)];

        let mut bytes = Vec::new();
        add_record(&mut bytes, op::DATA_END, &DataEnd { data_section_crc: NO_CRC }, &[]);
        let summary_start = offset + bytes.len() as u64;
        let mut group_offsets = Vec::new();
        for (group_opcode, records) in groups.into_iter().filter(|(_, records)| !records.is_empty()) {
            let group_start = offset + bytes.len() as u64;
            let group = SummaryOffset { group_opcode, group_start, group_length: records.len() as u64 };
            add_record(&mut group_offsets, op::SUMMARY_OFFSET, &group, &[]);
            bytes.extend(records);
        }
        let summary_offset_start = offset + bytes.len() as u64;
        bytes.extend(group_offsets);
        add_record(&mut bytes, op::FOOTER, &Footer { summary_start, summary_offset_start, summary_crc: NO_CRC }, &[]);
        bytes.extend(mcap::MAGIC);
        bytes
    }
}
