//! The table that says where an OMNIC file's parts are.

use std::collections::BTreeMap;

use crate::formats::bytes::Bytes;
use crate::model::{Error, Result};

// The keys of the parts that are read.
pub const HEADER: u16 = 2;
pub const MAIN_TRACE: u16 = 3;
pub const HISTORY: u16 = 27;
pub const SAMPLE_SAMPLING: u16 = 100;
pub const BACKGROUND_SAMPLING: u16 = 101;
pub const SAMPLE_INTERFEROGRAM: u16 = 102;
pub const BACKGROUND_INTERFEROGRAM: u16 = 103;
pub const BENCH_SETTINGS: u16 = 106;
/// The title and the time of one spectrum of a group.
pub const CAPTION: u16 = 107;
/// The key of an empty place in the directory.
const UNUSED: u16 = 0;
const KNOWN_KEYS: [u16; 10] = [
    UNUSED,
    HEADER,
    MAIN_TRACE,
    HISTORY,
    SAMPLE_SAMPLING,
    BACKGROUND_SAMPLING,
    SAMPLE_INTERFEROGRAM,
    BACKGROUND_INTERFEROGRAM,
    BENCH_SETTINGS,
    CAPTION,
];

/// Where the file has the number of entries, a u16.
const ENTRY_COUNT_AT: usize = 294;
const FIRST_ENTRY_AT: usize = 304;
/// An entry begins with a u16 key, a u32 offset, a u32 length in bytes and the u16 number of its spectrum.
const ENTRY_LEN: usize = 16;
/// In a series, it begins with a u16 key, a u64 offset and a u32 length.
const SERIES_ENTRY_LEN: usize = 22;

#[derive(Clone, Copy)]
struct Entry {
    key: u16,
    /// From the start of the file, in bytes.
    offset: usize,
    /// In bytes.
    len: usize,
    /// Which spectrum of a group it belongs to.
    spectrum: u16,
}

pub struct Directory<'a> {
    file: Bytes<'a>,
    entries: Vec<Entry>,
}

impl<'a> Directory<'a> {
    pub fn read(file: Bytes<'a>) -> Result<Self> {
        Self::with_entries(file, ENTRY_LEN, |entry| {
            Ok(Entry {
                key: entry.u16_at(0)?,
                offset: entry.size_at(2)?,
                len: entry.size_at(6)?,
                spectrum: entry.u16_at(10)?,
            })
        })
    }

    /// No file that is read is so long that the upper half of an offset counts.
    pub fn of_series(file: Bytes<'a>) -> Result<Self> {
        Self::with_entries(file, SERIES_ENTRY_LEN, |entry| {
            Ok(Entry { key: entry.u16_at(0)?, offset: entry.size_at(2)?, len: entry.size_at(10)?, spectrum: 0 })
        })
    }

    fn with_entries(file: Bytes<'a>, entry_len: usize, read_entry: fn(Bytes) -> Result<Entry>) -> Result<Self> {
        let entry_count = usize::from(file.u16_at(ENTRY_COUNT_AT)?);
        let table = file.part(FIRST_ENTRY_AT, entry_len * entry_count)?;
        Ok(Self { file, entries: table.entries(entry_len).map(read_entry).collect::<Result<_>>()? })
    }

    /// One directory for each spectrum, in the order of the file. In a file of one, the numbers mean something else.
    pub fn split_by_spectrum(self) -> Vec<Self> {
        let traces: Vec<&Entry> = self.entries.iter().filter(|entry| entry.key == MAIN_TRACE).collect();
        let mut by_number: BTreeMap<u16, Vec<Entry>> = BTreeMap::new();
        for entry in &self.entries {
            by_number.entry(entry.spectrum).or_default().push(*entry);
        }
        let of_trace = |trace: &&Entry| Some(Self { file: self.file, entries: by_number.remove(&trace.spectrum)? });
        let members: Vec<Self> = traces.iter().filter_map(of_trace).collect();
        if members.len() > 1 { members } else { vec![self] }
    }

    /// As much of the first part with that key as the file has, and the length that it should have.
    pub fn part_as_far_as_it_goes(&self, key: u16) -> Option<(Bytes<'a>, usize)> {
        let entry = self.entries.iter().find(|entry| entry.key == key)?;
        Some((self.file.after(entry.offset).at_most(entry.len), entry.len))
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
            Err(Error::File(format!(
                "this OMNIC file has no {name}; open it in OMNIC, and save its spectra as .spa or .spg"
            )))
        })
    }

    /// The keys of the parts that are not read.
    pub fn unknown_keys(&self) -> impl Iterator<Item = u16> {
        self.entries.iter().map(|entry| entry.key).filter(|key| !KNOWN_KEYS.contains(key))
    }
}
