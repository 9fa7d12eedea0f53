//! A rig that sends bare numbers of a fixed size, with or without marker bytes around a scan.

use super::decoder::{Decoder, DecoderOutput, Marker};
use crate::formats::decode_number;
use crate::model::text::{counted, quoted};
use crate::model::{Error, Result};
use crate::settings::{SampleType, Settings};

/// A shorter marker turns up inside samples by chance, so finding it there does not show that a byte was lost.
const MIN_DISTINCTIVE_MARKER_BYTES: usize = 3;

#[derive(Debug, Clone)]
struct MarkerBytes {
    marker: Marker,
    bytes: Vec<u8>,
}

/// What the bytes so far are cannot be told until more have come.
struct NeedMoreBytes;

type OrWait<T> = std::result::Result<T, NeedMoreBytes>;

/// The bytes that one step of decoding has dealt with.
enum Consumed {
    /// So many were a sample or a marker.
    Meaningful(usize),
    /// So many belonged to no scan.
    Stray(usize),
}

#[derive(Debug, Clone)]
pub struct BinaryDecoder {
    /// One for each column.
    column_types: Vec<SampleType>,
    bytes_per_sample: usize,
    /// The end comes before the start, which is their order when the same bytes are both.
    markers: Vec<MarkerBytes>,
    /// The bytes that have come and are not yet decoded.
    undecoded: Vec<u8>,
    /// The index of the marker that came last, while no sample has followed it.
    last_marker: Option<usize>,
    /// The bytes outside any scan since the last marker.
    stray_bytes: usize,
}

impl BinaryDecoder {
    /// Fails if the settings lack a type for some column, or if a marker is not hex bytes.
    pub fn new(settings: &Settings) -> Result<Self> {
        let column_types = column_types(settings)?;
        let mut markers = Vec::new();
        if let Some(text) = &settings.scan_end {
            markers.push(MarkerBytes { marker: Marker::ScanEnd, bytes: parse_marker(text)? });
        }
        if let Some(text) = &settings.scan_start {
            markers.push(MarkerBytes { marker: Marker::ScanStart, bytes: parse_marker(text)? });
        }
        Ok(Self {
            bytes_per_sample: column_types.iter().map(|column_type| column_type.bytes).sum(),
            column_types,
            markers,
            undecoded: Vec::new(),
            last_marker: None,
            stray_bytes: 0,
        })
    }

    /// Decodes the one thing that `bytes` begin with.
    fn decode_next(&mut self, bytes: &[u8], output: &mut DecoderOutput) -> OrWait<Consumed> {
        let &first_byte = bytes.first().ok_or(NeedMoreBytes)?;
        if self.prolongs_last_marker(first_byte) {
            return Ok(Consumed::Meaningful(1));
        }
        if let Some(index) = self.marker_at_start(bytes)? {
            let found = &self.markers[index].bytes;
            for alike in self.markers.iter().filter(|marker| marker.bytes == *found) {
                output.marker(alike.marker);
            }
            self.last_marker = Some(index);
            self.stray_bytes = 0;
            return Ok(Consumed::Meaningful(found.len()));
        }
        if !output.is_within_scan() {
            self.stray_bytes += 1;
            if self.stray_bytes.is_multiple_of(self.bytes_per_sample) {
                output.stray_sample();
            }
            return Ok(Consumed::Stray(1));
        }
        let mut sample = bytes.get(..self.bytes_per_sample).ok_or(NeedMoreBytes)?;
        if let Some(offset) = self.marker_inside_sample(bytes)? {
            output.abandon_scan("a byte was lost or gained on the link");
            return Ok(Consumed::Stray(offset));
        }
        output.sample(self.column_types.iter().map(|&column_type| {
            let column_bytes = sample.split_off(..column_type.bytes).unwrap_or_default();
            decode_number(column_type, column_bytes)
        }));
        self.last_marker = None;
        Ok(Consumed::Meaningful(self.bytes_per_sample))
    }

    /// A marker may be a longer run of one byte than was configured. Only a sample's top byte cannot be mistaken
    /// for more of that run, so samples must begin with it.
    fn prolongs_last_marker(&self, byte: u8) -> bool {
        let Some(index) = self.last_marker else { return false };
        let is_same_run = self.markers[index].bytes.iter().all(|&marker_byte| marker_byte == byte);
        self.column_types[0].big_endian && is_same_run
    }

    /// The index of the marker that `bytes` begin with, if any.
    fn marker_at_start(&self, bytes: &[u8]) -> OrWait<Option<usize>> {
        let found = self.markers.iter().position(|marker| bytes.starts_with(&marker.bytes));
        if found.is_none() && self.markers.iter().any(|marker| marker.bytes.starts_with(bytes)) {
            return Err(NeedMoreBytes);
        }
        Ok(found)
    }

    /// The offset of a marker that begins inside the first sample of `bytes`, while none begins just after it.
    /// That shows that the samples are out of step with the bytes.
    fn marker_inside_sample(&self, bytes: &[u8]) -> OrWait<Option<usize>> {
        if self.markers.iter().all(|marker| marker.bytes.len() < MIN_DISTINCTIVE_MARKER_BYTES) {
            return Ok(None);
        }
        let after_sample = &bytes[self.bytes_per_sample..];
        for offset in 1..self.bytes_per_sample {
            if self.marker_at_start(&bytes[offset..])?.is_some() && self.marker_at_start(after_sample)?.is_none() {
                return Ok(Some(offset));
            }
        }
        Ok(None)
    }
}

impl Decoder for BinaryDecoder {
    fn decode(&mut self, bytes: &[u8], output: &mut DecoderOutput) {
        let mut undecoded = std::mem::take(&mut self.undecoded);
        undecoded.extend(bytes);
        let mut position = 0;
        let mut stray_bytes = 0;
        while let Ok(consumed) = self.decode_next(&undecoded[position..], output) {
            match consumed {
                Consumed::Meaningful(count) => position += count,
                Consumed::Stray(count) => {
                    position += count;
                    stray_bytes += count;
                }
            }
        }
        undecoded.drain(..position);
        self.undecoded = undecoded;
        if stray_bytes > 0 {
            output.skipped(format!("{} outside any scan", counted(stray_bytes, "byte")));
        }
    }
}

fn column_types(settings: &Settings) -> Result<Vec<SampleType>> {
    let column_count = settings.columns.len();
    match settings.sample_type.as_deref() {
        Some(&[one_for_all]) => Ok(vec![one_for_all; column_count]),
        Some(one_for_each) if one_for_each.len() == column_count => Ok(one_for_each.to_vec()),
        _ => Err(Error::Setting(format!(
            "the binary protocol needs sample-type, such as u16le: one for all, or one for each of its {}",
            counted(column_count, "column")
        ))),
    }
}

/// The bytes of a marker that is written as `fffe`, `ff fe` or `0xff,0xfe`.
fn parse_marker(text: &str) -> Result<Vec<u8>> {
    let digits = text.replace("0x", "").replace([' ', ','], "");
    let byte_at = |index: usize| u8::from_str_radix(digits.get(index..index + 2)?, 16).ok();
    let bytes: Option<Vec<u8>> = (0..digits.len()).step_by(2).map(byte_at).collect();
    match bytes {
        Some(bytes) if !bytes.is_empty() => Ok(bytes),
        _ => Err(Error::Setting(format!("the marker {} is not hex bytes; write one such as ffffffff", quoted(text)))),
    }
}
