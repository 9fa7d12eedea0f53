//! Finding the sound chunks of an MCAP file. No length is trusted until something else confirms it,
//! which the `mcap` crate's reader does not promise.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom};

use mcap::records::op;

/// Every MCAP record begins with an opcode of one byte and a length of eight.
pub const RECORD_HEADER_BYTES: usize = 9;

/// Where the first record begins.
pub const FIRST_RECORD: u64 = mcap::MAGIC.len() as u64;

/// An uncompressed chunk up to its records: opcode, length, two times, size, CRC, no name, size.
pub const CHUNK_HEADER_BYTES: usize = 49;

/// A chunk that claims to be larger is taken for damage.
const MAX_CHUNK_BYTES: u64 = 64 << 20;

/// What stands at one place in the file.
#[derive(Debug, PartialEq)]
pub enum Contents {
    /// The records of a chunk whose CRC is right.
    SoundChunk(Vec<u8>),
    /// What there is of a chunk that the file ends in.
    CutChunk(Vec<u8>),
    /// So many bytes that are not sound.
    Damage { bytes: u64 },
    /// There is no more, or none yet.
    End { finished: bool },
}

#[derive(Debug)]
pub struct Section {
    /// Where it begins, in bytes from the start of the file.
    pub offset: u64,
    pub contents: Contents,
}

/// What a chunk's header says of the records in it.
#[derive(PartialEq)]
struct ChunkHeader {
    records_bytes: u64,
    records_crc: u32,
}

impl ChunkHeader {
    const RECORD_LENGTH_AT: usize = 1;
    const UNCOMPRESSED_SIZE_AT: usize = 25;
    const CRC_AT: usize = 33;
    const COMPRESSION_NAME_LENGTH_AT: usize = 37;
    const SIZE_AT: usize = 41;

    /// The header that `bytes` begin with, if it is that of an uncompressed chunk whose three lengths agree.
    fn parse(bytes: &[u8]) -> Option<Self> {
        let header = bytes.first_chunk::<CHUNK_HEADER_BYTES>()?;
        let u32_at = |at: usize| u32::from_le_bytes(std::array::from_fn(|i| header[at + i]));
        let u64_at = |at: usize| u64::from_le_bytes(std::array::from_fn(|i| header[at + i]));

        let is_uncompressed_chunk = header[0] == op::CHUNK && u32_at(Self::COMPRESSION_NAME_LENGTH_AT) == 0;
        let size = u64_at(Self::SIZE_AT);
        if !is_uncompressed_chunk || size > MAX_CHUNK_BYTES {
            return None;
        }
        let record_length = size + (CHUNK_HEADER_BYTES - RECORD_HEADER_BYTES) as u64;
        let lengths_agree =
            u64_at(Self::RECORD_LENGTH_AT) == record_length && u64_at(Self::UNCOMPRESSED_SIZE_AT) == size;
        lengths_agree.then(|| Self { records_bytes: size, records_crc: u32_at(Self::CRC_AT) })
    }
}

/// The length that the record at the start of `bytes` claims to have.
fn claimed_length(bytes: &[u8]) -> Option<u64> {
    let [_opcode, length @ ..] = *bytes.first_chunk::<RECORD_HEADER_BYTES>()?;
    Some(u64::from_le_bytes(length))
}

/// An MCAP record that has not been parsed.
pub struct RawRecord<'a> {
    pub opcode: u8,
    pub body: &'a [u8],
}

/// Takes the first record off `records`, if all of it is there.
pub fn split_off_record<'a>(records: &mut &'a [u8]) -> Option<RawRecord<'a>> {
    let ([opcode, length @ ..], rest) = records.split_first_chunk::<RECORD_HEADER_BYTES>()?;
    let (body, later_records) = rest.split_at_checked(u64::from_le_bytes(*length) as usize)?;
    *records = later_records;
    Some(RawRecord { opcode: *opcode, body })
}

#[derive(Debug)]
pub struct Chunks {
    file: File,
    /// Where the next record should begin.
    offset: u64,
}

impl Chunks {
    pub fn new(file: File) -> Self {
        Self { file, offset: FIRST_RECORD }
    }

    pub fn file_len(&self) -> u64 {
        self.file.metadata().map_or(0, |metadata| metadata.len())
    }

    /// Whether a program has the file open for recording. Over some network file systems that cannot be seen.
    pub fn is_locked(&self) -> bool {
        let is_locked = matches!(self.file.try_lock_shared(), Err(TryLockError::WouldBlock));
        let _ = self.file.unlock();
        is_locked
    }

    pub fn seek(&mut self, offset: u64) {
        self.offset = offset;
    }

    /// From here on there is only the end, even if the file grows.
    pub fn seek_past_end(&mut self) {
        // A terabyte: beyond any recording, and still a place that a file system will seek to.
        self.offset = u64::MAX >> 24;
    }

    /// Up to `count` bytes from `offset`; fewer where the file ends.
    pub fn read_at(&mut self, offset: u64, count: u64) -> io::Result<Vec<u8>> {
        const MAX_RESERVED: u64 = 1 << 20;
        let mut bytes = Vec::with_capacity(count.min(MAX_RESERVED) as usize);
        self.file.seek(SeekFrom::Start(offset))?;
        (&mut self.file).take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The first chunk that begins at or after `from`, and before `limit`.
    fn find_chunk(&mut self, mut from: u64, limit: u64) -> io::Result<Option<u64>> {
        const STRIDE: u64 = 1 << 16;
        while from < limit {
            let span = STRIDE.min(limit - from);
            let bytes = self.read_at(from, span + CHUNK_HEADER_BYTES as u64 - 1)?;
            let mut candidates = memchr::memchr_iter(op::CHUNK, &bytes);
            if let Some(at) = candidates.find(|at| ChunkHeader::parse(&bytes[*at..]).is_some()) {
                return Ok(Some(from + at as u64));
            }
            from += span;
        }
        Ok(None)
    }

    /// Calls all before `offset` damage, and goes on from there.
    fn skip_damage(&mut self, offset: u64) -> Contents {
        let bytes = offset - self.offset;
        self.offset = offset;
        Contents::Damage { bytes }
    }

    /// Gives `None` if the chunk was replaced while it was read, as when a full disk has made its writer take it back.
    fn read_chunk(&mut self, header: &ChunkHeader, file_len: u64) -> io::Result<Option<Contents>> {
        let records_start = self.offset + CHUNK_HEADER_BYTES as u64;
        let stated_end = records_start + header.records_bytes;
        let records = self.read_at(records_start, header.records_bytes)?;
        let is_whole = records.len() as u64 == header.records_bytes;
        if is_whole && crc32fast::hash(&records) == header.records_crc {
            self.offset = stated_end;
            return Ok(Some(Contents::SoundChunk(records)));
        }
        // If bytes were taken out of it, the next chunk begins sooner than it says.
        let chunk_within = self.find_chunk(self.offset + 1, stated_end.min(file_len))?;
        if ChunkHeader::parse(&self.read_at(self.offset, CHUNK_HEADER_BYTES as u64)?).as_ref() != Some(header) {
            return Ok(None);
        }
        Ok(Some(match chunk_within {
            Some(next_chunk) => self.skip_damage(next_chunk),
            None if is_whole => self.skip_damage(stated_end),
            None => Contents::CutChunk(records),
        }))
    }

    fn ends_with_magic(&mut self, file_len: u64) -> io::Result<bool> {
        let magic_bytes = mcap::MAGIC.len() as u64;
        let last_bytes = self.read_at(file_len.saturating_sub(magic_bytes), magic_bytes)?;
        Ok(last_bytes == mcap::MAGIC)
    }

    /// Deals with what is no chunk, and begins with the bytes `head`. Gives `None` for a record that is passed over.
    fn read_between_chunks(&mut self, head: &[u8], file_len: u64) -> io::Result<Option<Contents>> {
        /// The record that ends the data holds only a CRC.
        const DATA_END_LENGTH: u64 = 4;
        let opcode = head.first().copied();
        let length = claimed_length(head);
        if opcode == Some(op::DATA_END) && length == Some(DATA_END_LENGTH) {
            return Ok(Some(Contents::End { finished: self.ends_with_magic(file_len)? }));
        }

        let is_expected_record = matches!(opcode, Some(op::HEADER | op::MESSAGE_INDEX));
        let claimed_end = length.and_then(|length| length.checked_add(self.offset + RECORD_HEADER_BYTES as u64));
        if is_expected_record && let Some(end) = claimed_end.filter(|end| *end <= file_len) {
            // A damaged length must not hide a chunk.
            self.offset = self.find_chunk(self.offset + 1, end)?.unwrap_or(end);
            return Ok(None);
        }

        let may_be_cut = head.len() < CHUNK_HEADER_BYTES || is_expected_record;
        Ok(Some(match self.find_chunk(self.offset + 1, file_len)? {
            Some(next_chunk) => self.skip_damage(next_chunk),
            None if may_be_cut => Contents::End { finished: false },
            None => self.skip_damage(file_len),
        }))
    }

    /// What comes next. A cut chunk is found again until it is whole.
    pub fn next(&mut self) -> io::Result<Section> {
        loop {
            let offset = self.offset;
            let file_len = self.file_len();
            let head = self.read_at(offset, CHUNK_HEADER_BYTES as u64)?;
            let contents = match ChunkHeader::parse(&head) {
                Some(header) => self.read_chunk(&header, file_len)?,
                None => self.read_between_chunks(&head, file_len)?,
            };
            if let Some(contents) = contents {
                return Ok(Section { offset, contents });
            }
        }
    }
}
