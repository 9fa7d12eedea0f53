//! Finding the sound chunks of an MCAP file. No length is trusted until something else confirms it,
//! which the `mcap` crate's reader does not promise.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use mcap::records::op;

/// An uncompressed chunk up to its records: opcode, length, two times, size, CRC, no name, size.
const HEADER: usize = 49;
const MAX_CHUNK: u64 = 64 << 20;

#[derive(Debug, PartialEq)]
pub enum Found {
    /// The records of a chunk whose CRC is right.
    Sound(Vec<u8>),
    /// What there is of a chunk that the file ends in.
    Cut(Vec<u8>),
    /// So many bytes that are not sound.
    Damage(u64),
    /// There is no more, or none yet.
    End { finished: bool },
}

#[derive(Debug)]
pub struct Chunks {
    file: File,
    /// Where the next record should begin.
    pub offset: u64,
}

/// The size and CRC of the records, if `bytes` begin a chunk whose three lengths agree.
fn chunk_header(bytes: &[u8]) -> Option<(u64, u32)> {
    let header = bytes.first_chunk::<HEADER>().filter(|header| header[0] == op::CHUNK && header[37..41] == [0; 4])?;
    let long = |at: usize| u64::from_le_bytes(std::array::from_fn(|i| header[at + i]));
    let size = long(41);
    (size <= MAX_CHUNK && long(1) == size + 40 && long(25) == size).then(|| (size, long(33) as u32))
}

impl Chunks {
    pub fn new(file: File) -> Self {
        Self { file, offset: mcap::MAGIC.len() as u64 }
    }

    fn bytes(&mut self, at: u64, len: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(len.min(1 << 20) as usize);
        self.file.seek(SeekFrom::Start(at))?;
        (&mut self.file).take(len).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub fn file_len(&self) -> u64 {
        self.file.metadata().map_or(0, |about| about.len())
    }

    /// The first chunk that begins from `from` and before `limit`.
    fn search(&mut self, mut from: u64, limit: u64) -> io::Result<Option<u64>> {
        const STRIDE: u64 = 1 << 16;
        while from < limit {
            let span = STRIDE.min(limit - from);
            let bytes = self.bytes(from, span + HEADER as u64 - 1)?;
            if let Some(at) = memchr::memchr_iter(op::CHUNK, &bytes).find(|at| chunk_header(&bytes[*at..]).is_some()) {
                return Ok(Some(from + at as u64));
            }
            from += span;
        }
        Ok(None)
    }

    /// What comes next, and where it begins. A cut chunk is found again until it is whole.
    pub fn next(&mut self) -> io::Result<(u64, Found)> {
        loop {
            let (start, len) = (self.offset, self.file_len());
            let head = self.bytes(start, HEADER as u64)?;
            if let Some((size, crc)) = chunk_header(&head) {
                let records = self.bytes(start + HEADER as u64, size)?;
                let whole = records.len() as u64 == size;
                if whole && crc32fast::hash(&records) == crc {
                    self.offset = start + HEADER as u64 + size;
                    return Ok((start, Found::Sound(records)));
                }
                // If bytes were taken out of it, the next chunk begins sooner than it says.
                let end = start + HEADER as u64 + size;
                let Some(next) = self.search(start + 1, end.min(len))?.or(whole.then_some(end)) else {
                    return Ok((start, Found::Cut(records)));
                };
                self.offset = next;
                return Ok((start, Found::Damage(next - start)));
            }
            let claimed = head.get(1..).and_then(<[u8]>::first_chunk).map(|length| u64::from_le_bytes(*length));
            let end = claimed.and_then(|claimed| claimed.checked_add(start + 9));
            match (head.first().copied(), end) {
                (Some(op::DATA_END), _) if claimed == Some(4) => {
                    return Ok((start, Found::End { finished: self.bytes(len.saturating_sub(8), 8)? == mcap::MAGIC }));
                }
                (Some(op::HEADER | op::MESSAGE_INDEX), Some(end)) if end <= len => {
                    self.offset = self.search(start + 1, end)?.unwrap_or(end)
                }
                (opcode, _) => {
                    let next = self.search(start + 1, len)?;
                    let is_cut = head.len() < HEADER || matches!(opcode, Some(op::HEADER | op::MESSAGE_INDEX));
                    if next.is_none() && is_cut {
                        return Ok((start, Found::End { finished: false }));
                    }
                    self.offset = next.unwrap_or(len);
                    return Ok((start, Found::Damage(self.offset - start)));
                }
            }
        }
    }
}
