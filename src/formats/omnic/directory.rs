//! The table that says where an OMNIC file's parts are.

use crate::formats::bytes::Bytes;
use crate::model::{Error, Result};

// The keys of the parts that are read.
pub const HEADER: u16 = 2;
pub const MAIN_TRACE: u16 = 3;
pub const HISTORY: u16 = 27;
pub const SAMPLE_INTERFEROGRAM: u16 = 102;
pub const BACKGROUND_INTERFEROGRAM: u16 = 103;
pub const BENCH_SETTINGS: u16 = 106;
/// The key of an empty place in the directory.
const UNUSED: u16 = 0;
const KNOWN_KEYS: [u16; 7] =
    [UNUSED, HEADER, MAIN_TRACE, HISTORY, SAMPLE_INTERFEROGRAM, BACKGROUND_INTERFEROGRAM, BENCH_SETTINGS];

/// Where the file has the number of entries, a u16.
const ENTRY_COUNT_AT: usize = 294;
const FIRST_ENTRY_AT: usize = 304;
/// An entry begins with a u16 key, a u32 offset and a u32 length in bytes.
const ENTRY_LEN: usize = 16;

struct Entry {
    key: u16,
    /// From the start of the file, in bytes.
    offset: usize,
    /// In bytes.
    len: usize,
}

pub struct Directory<'a> {
    file: Bytes<'a>,
    entries: Vec<Entry>,
}

impl<'a> Directory<'a> {
    pub fn read(file: Bytes<'a>) -> Result<Self> {
        let entry_count = usize::from(file.u16_at(ENTRY_COUNT_AT)?);
        let table = file.part(FIRST_ENTRY_AT, ENTRY_LEN * entry_count)?;
        let mut entries = Vec::new();
        for entry in table.entries(ENTRY_LEN) {
            entries.push(Entry { key: entry.u16_at(0)?, offset: entry.size_at(2)?, len: entry.size_at(6)? });
        }
        Ok(Self { file, entries })
    }

    /// The first part with that key: `None` if there is none, and an error if it goes past the end of the file.
    pub fn part(&self, key: u16) -> Option<Result<Bytes<'a>>> {
        let entry = self.entries.iter().find(|entry| entry.key == key)?;
        Some(self.file.part(entry.offset, entry.len))
    }

    /// A part that is no loss if it is missing or cut short.
    pub fn optional_part(&self, key: u16) -> Option<Bytes<'a>> {
        self.part(key)?.ok()
    }

    /// A part without which the file is of no use. The error calls it `name`.
    pub fn required_part(&self, key: u16, name: &str) -> Result<Bytes<'a>> {
        self.part(key).unwrap_or_else(|| {
            Err(Error::File(format!("this OMNIC file has no {name}; save it again as one spectrum")))
        })
    }

    /// The keys of the parts that are not read.
    pub fn unknown_keys(&self) -> impl Iterator<Item = u16> {
        self.entries.iter().map(|entry| entry.key).filter(|key| !KNOWN_KEYS.contains(key))
    }
}
