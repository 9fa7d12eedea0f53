//! The table that says where an OPUS file's blocks are.

use super::block_type::BlockType;
use crate::formats::bytes::Bytes;
use crate::model::Result;

// Where the file's header has the directory's offset and its number of entries, each a u32.
const DIRECTORY_OFFSET_AT: usize = 12;
const ENTRY_COUNT_AT: usize = 20;
/// An entry is three u32: a block's type, its length in words, and its offset in bytes.
const ENTRY_LEN: usize = 12;
const WORD_LEN: usize = 4;
/// Real directories have 40 entries. Blocks may overlap, so a long one could multiply the file.
const MAX_ENTRIES: usize = 256;

#[derive(Debug, Clone, Copy)]
pub struct Entry<'a> {
    pub block_type: BlockType,
    pub content: Bytes<'a>,
}

#[derive(Debug, Default)]
pub struct Directory<'a> {
    /// The blocks that are whole.
    pub entries: Vec<Entry<'a>>,
    /// How many others go past the end of the file.
    pub missing_blocks: usize,
}

impl<'a> Directory<'a> {
    pub fn read(file: Bytes<'a>) -> Result<Self> {
        let table_offset = file.size_at(DIRECTORY_OFFSET_AT)?;
        let entry_count = file.size_at(ENTRY_COUNT_AT)?;
        let table = file.part(table_offset, ENTRY_LEN * entry_count)?;
        let mut directory = Self::default();
        for entry in table.entries(ENTRY_LEN).take(MAX_ENTRIES) {
            let block_type = BlockType::new(entry.u32_at(0)?);
            let len = WORD_LEN * entry.size_at(4)?;
            let offset = entry.size_at(8)?;
            if block_type == BlockType::UNUSED {
                continue;
            }
            match file.part(offset, len) {
                Ok(content) => directory.entries.push(Entry { block_type, content }),
                Err(_) => directory.missing_blocks += 1,
            }
        }
        Ok(directory)
    }

    /// The content of the first block of that type.
    pub fn find(&self, block_type: BlockType) -> Option<Bytes<'a>> {
        let entry = self.entries.iter().find(|entry| entry.block_type == block_type)?;
        Some(entry.content)
    }
}
