//! Finding where a later run can go on in a recording, whether it is finished, cut or damaged.

use std::fs::File;
use std::io;

use super::chunks::{Chunks, Contents};
use super::container::{ChunkIndexes, Summary};

#[derive(Default)]
pub struct ResumePoint {
    /// So many bytes stay as they are. What follows them is the summary, or something that was being written.
    pub bytes: u64,
    /// The sequence number of the last message among them.
    pub sequence: u32,
    /// Of the chunks among them.
    pub summary: Summary,
    /// Where the chunk begins that the file ends in. Its whole messages must be written again.
    pub cut_chunk: Option<u64>,
}

impl ResumePoint {
    /// Reads the whole file. Damage stays where it is.
    pub fn of(file: File) -> io::Result<Self> {
        let mut chunks = Chunks::new(file);
        let mut point = Self::default();
        loop {
            let section = chunks.next()?;
            match section.contents {
                Contents::SoundChunk(records) => {
                    point.add_chunk(&ChunkIndexes::of(&records, section.offset), &mut chunks)?
                }
                Contents::Damage { bytes } => point.bytes = section.offset + bytes,
                Contents::CutChunk(_) => {
                    return Ok(Self { bytes: section.offset, cut_chunk: Some(section.offset), ..point });
                }
                Contents::End { .. } => return Ok(point),
            }
        }
    }

    fn add_chunk(&mut self, chunk: &ChunkIndexes, chunks: &mut Chunks) -> io::Result<()> {
        self.summary.add(chunk);
        self.sequence = chunk.last_sequence.unwrap_or(self.sequence);
        self.bytes = chunk.chunk_end();
        let index_bytes = chunk.message_indexes.len() as u64;
        if chunks.read_at(self.bytes, index_bytes)? == chunk.message_indexes {
            self.bytes += index_bytes;
        } else {
            self.summary.has_unindexed_chunk = true;
        }
        Ok(())
    }
}
