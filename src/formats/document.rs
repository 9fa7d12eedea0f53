//! What any data file holds, as it is stored. Every format is read into this.

use super::block::Block;
use crate::model::text::quoted;
use crate::model::{Error, Note, Result};

/// The most block names that a message lists.
const MAX_LISTED_BLOCKS: usize = 40;

/// One thing that a file says of the instrument or the measurement.
#[derive(Debug, Clone)]
pub struct StatedParameter {
    pub name: String,
    pub value: String,
}

#[derive(Debug, Clone, Default)]
pub struct Document {
    /// The name of the file's format. It is filled in for a reader, from the list of formats.
    pub format: &'static str,
    /// At least one, once the file has been read.
    pub blocks: Vec<Block>,
    /// The index of the block that `convert` gives when none is named: the result that the vendor shows.
    pub shown_block: usize,
    /// The index of the block that is processed when none is named: the rawest.
    pub processed_block: usize,
    /// What the file says of the instrument and the measurement, for `info` to show.
    pub parameters: Vec<StatedParameter>,
    /// What reading the file found.
    pub notes: Vec<Note>,
}

impl Document {
    /// A file that holds only `block`.
    pub fn of(block: Block) -> Self {
        Self { blocks: vec![block], ..Self::default() }
    }

    /// Gives the index that `block` then has.
    pub fn add_block(&mut self, block: Block) -> usize {
        self.blocks.push(block);
        self.blocks.len() - 1
    }

    pub fn add_parameter(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.parameters.push(StatedParameter { name: name.into(), value: value.into() });
    }

    /// What is wrong with the file as a whole.
    pub fn warnings(&self) -> Vec<Note> {
        self.notes.iter().filter(|note| note.is_warning()).cloned().collect()
    }

    /// The block that `wanted` names, or numbers from 1. Without `wanted`, the one at `default_index`.
    pub fn find(&self, wanted: Option<&str>, default_index: usize) -> Result<&Block> {
        let Some(wanted) = wanted else { return Ok(&self.blocks[default_index]) };
        let by_name = self.blocks.iter().find(|block| block.name.eq_ignore_ascii_case(wanted));
        by_name.or_else(|| self.block_numbered(wanted)).ok_or_else(|| self.no_such_block(wanted))
    }

    fn block_numbered(&self, number: &str) -> Option<&Block> {
        let number: usize = number.parse().ok()?;
        self.blocks.get(number.checked_sub(1)?)
    }

    fn no_such_block(&self, wanted: &str) -> Error {
        let names: Vec<&str> = self.blocks.iter().take(MAX_LISTED_BLOCKS).map(|block| block.name.as_str()).collect();
        Error::Setting(format!("there is no block {}; the blocks are {}", quoted(wanted), names.join(", ")))
    }
}
