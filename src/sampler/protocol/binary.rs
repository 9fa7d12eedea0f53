//! A rig that sends bare numbers of a fixed size, with or without marker bytes around a scan.

use super::rig::{Decoder, Sink};
use crate::formats::number;
use crate::model::text::{counted, quoted};
use crate::model::{Error, Result};
use crate::settings::{SampleType, Settings};

#[derive(Debug, Clone)]
pub struct Binary {
    types: Vec<SampleType>,
    /// Bytes in a sample.
    size: usize,
    /// Whether each is the start, and its bytes.
    markers: Vec<(bool, Vec<u8>)>,
    waiting: Vec<u8>,
    /// The marker that came last, while no sample has followed it.
    after: Option<usize>,
}

fn hex_bytes(text: &str) -> Result<Vec<u8>> {
    let digits = text.replace("0x", "").replace([' ', ','], "");
    let bytes: Option<Vec<u8>> =
        (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok()).collect();
    bytes.filter(|bytes| !bytes.is_empty()).ok_or_else(|| {
        Error::Setting(format!("the marker {} is not hex bytes; write one such as ffffffff", quoted(text)))
    })
}

/// Whether `bytes` begin with `marker`; `None` if too few have come to tell.
fn begins(bytes: &[u8], marker: &[u8]) -> Option<bool> {
    (bytes.len() >= marker.len() || !marker.starts_with(bytes)).then(|| bytes.starts_with(marker))
}

impl Binary {
    pub fn new(settings: &Settings) -> Result<Self> {
        let columns = settings.columns.len();
        let types = match settings.sample_type.as_deref() {
            Some([one]) => vec![*one; columns],
            Some(each) if each.len() == columns => each.to_vec(),
            _ => {
                return Err(Error::Setting(format!(
                    "the binary protocol needs sample-type, such as u16le: one for all, or one for each of its {}",
                    counted(columns, "column")
                )));
            }
        };
        let given = [(false, &settings.scan_end), (true, &settings.scan_start)]
            .into_iter()
            .filter_map(|(is_start, text)| Some((is_start, text.as_ref()?)));
        let markers = given.map(|(is_start, text)| Ok((is_start, hex_bytes(text)?))).collect::<Result<_>>()?;
        Ok(Self { size: types.iter().map(|kind| kind.bytes).sum(), types, markers, waiting: Vec::new(), after: None })
    }

    /// The marker that `bytes` begin with, if any; the outer `None` is "wait".
    fn marker_at(&self, bytes: &[u8]) -> Option<Option<usize>> {
        let found = self.markers.iter().position(|marker| begins(bytes, &marker.1) == Some(true));
        (found.is_some() || self.markers.iter().all(|marker| begins(bytes, &marker.1).is_some())).then_some(found)
    }

    /// Takes one thing from the start of `bytes`, and gives its length; `None` if more must come first.
    fn step(&mut self, bytes: &[u8], stray: &mut usize, sink: &mut Sink) -> Option<usize> {
        let first = *bytes.first()?;
        // A marker may be a longer run than was configured. Only a sample's top byte cannot be mistaken for it.
        if self.types[0].big_endian
            && self.after.is_some_and(|last| self.markers[last].1.iter().all(|byte| *byte == first))
        {
            return Some(1);
        }
        if let Some(found) = self.marker_at(bytes)? {
            let bytes_of = &self.markers[found].1;
            self.markers.iter().filter(|marker| marker.1 == *bytes_of).for_each(|marker| sink.marker(marker.0));
            self.after = Some(found);
            return Some(bytes_of.len());
        }
        if !sink.scans.is_within() {
            *stray += 1;
            return Some(1);
        }
        let (mut sample, rest) = bytes.split_at_checked(self.size)?;
        for offset in (1..self.size).filter(|_| self.markers.iter().any(|marker| marker.1.len() > 2)) {
            if self.marker_at(&bytes[offset..])?.is_some() && self.marker_at(rest)?.is_none() {
                sink.scans.abandon("a byte was lost or gained on the link", sink.items);
                *stray += offset;
                return Some(offset);
            }
        }
        sink.sample(self.types.iter().map(|kind| number(*kind, sample.split_off(..kind.bytes).unwrap_or_default())));
        self.after = None;
        Some(self.size)
    }
}

impl Decoder for Binary {
    fn decode(&mut self, bytes: &[u8], _: bool, sink: &mut Sink) {
        let (mut waiting, mut used, mut stray) = (std::mem::take(&mut self.waiting), 0, 0);
        waiting.extend(bytes);
        while let Some(len) = self.step(&waiting[used..], &mut stray, sink) {
            used += len;
        }
        waiting.drain(..used);
        self.waiting = waiting;
        if stray > 0 {
            sink.skip(format!("{} outside any scan", counted(stray, "byte")));
        }
    }
}
