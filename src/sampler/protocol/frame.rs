//! The frames of the native protocol, both ways between values and bytes. docs/protocol.md defines them.
//!
//! On the wire, a frame is its bytes and their CRC-32, encoded with COBS so that none is zero, and then a zero.

use super::identity::Identity;
use crate::model::{Channels, Direction};

/// The version of the protocol that this program speaks.
pub const VERSION: u8 = 1;
/// The byte that ends a frame, and occurs in none.
pub const DELIMITER: u8 = 0;

// The first byte of a frame is its kind.
const KIND_IDENTITY: u8 = b'I';
const KIND_DATA: u8 = b'D';
const KIND_END: u8 = b'E';
const KIND_LISTING: u8 = b'L';

// The second is the version in an identity, and these flags in the others.
const FLAG_BACKWARD: u8 = 1;
/// The values are `i32`, not `i16`.
const FLAG_WIDE: u8 = 2;
const FLAG_STORED: u8 = 4;
/// The laser's value follows each of the detector's.
const FLAG_REFERENCE: u8 = 8;
const FLAG_OPENS_MEASUREMENT: u8 = 16;

// What an end frame or a listing says of its scan.
pub const STATUS_WHOLE: u8 = 0;
const STATUS_MISSED_FRINGE: u8 = 1;
const STATUS_OVERFLOW: u8 = 2;
pub const STATUS_ABORTED: u8 = 3;
const STATUS_DAMAGED_IN_MEMORY: u8 = 4;

/// What a status says against its scan; none if the scan is whole.
pub fn fault_of(status: u8) -> Option<String> {
    Some(match status {
        STATUS_WHOLE => return None,
        STATUS_MISSED_FRINGE => "the sampler missed a fringe".into(),
        STATUS_OVERFLOW => "the sampler's buffer overflowed".into(),
        STATUS_ABORTED => "the sampler stopped in the middle of it".into(),
        STATUS_DAMAGED_IN_MEMORY => "it is damaged in the sampler's memory".into(),
        unknown => format!("the sampler marked it bad, with status {unknown}"),
    })
}

/// Which scan a frame is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct ScanTag {
    /// The sampler's number for it, which rises by one from scan to scan.
    pub scan: u32,
    pub direction: Direction,
    /// Whether it comes from the sampler's memory.
    pub is_stored: bool,
    /// Whether it is the first stored scan of a measurement.
    pub opens_measurement: bool,
}

impl ScanTag {
    fn flags(self) -> u8 {
        flag_if(self.direction == Direction::Backward, FLAG_BACKWARD)
            | flag_if(self.is_stored, FLAG_STORED)
            | flag_if(self.opens_measurement, FLAG_OPENS_MEASUREMENT)
    }

    fn from_flags(scan: u32, flags: u8) -> Self {
        Self {
            scan,
            direction: Direction::backward_if(flags & FLAG_BACKWARD != 0),
            is_stored: flags & FLAG_STORED != 0,
            opens_measurement: flags & FLAG_OPENS_MEASUREMENT != 0,
        }
    }
}

fn flag_if(is_set: bool, flag: u8) -> u8 {
    if is_set { flag } else { 0 }
}

/// A stretch of a scan.
#[derive(Debug, Clone, PartialEq)]
pub struct DataFrame {
    pub tag: ScanTag,
    /// How many samples of the scan come before these.
    pub offset: u32,
    pub channels: Channels,
    /// Whole numbers, interleaved by channel.
    pub values: Vec<f64>,
}

/// What the sampler says of a scan as a whole: at its end, or in the list of its memory.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScanSummary {
    pub tag: ScanTag,
    /// The number of samples in the scan.
    pub points: u32,
    /// As the wire has it; [`fault_of`] puts it into words.
    pub status: u8,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Frame {
    Identity(Identity),
    /// An identity in a version of the protocol that this program does not know.
    UnknownVersion(u8),
    Data(DataFrame),
    End(ScanSummary),
    /// One scan in the sampler's memory.
    Listing(ScanSummary),
}

impl Frame {
    /// Adds the frame to `wire`, with its delimiter.
    pub fn encode(&self, wire: &mut Vec<u8>) {
        let mut bytes = match self {
            Self::Identity(identity) => [&[KIND_IDENTITY, VERSION], identity.to_text().as_bytes()].concat(),
            Self::UnknownVersion(version) => vec![KIND_IDENTITY, *version],
            Self::Data(data) => data_bytes(data),
            Self::End(summary) => summary_bytes(KIND_END, summary),
            Self::Listing(summary) => summary_bytes(KIND_LISTING, summary),
        };
        let checksum = crc32fast::hash(&bytes);
        bytes.extend(checksum.to_le_bytes());
        wire.extend(cobs::encode_vec(&bytes));
        wire.push(DELIMITER);
    }

    /// The frame that stood between two delimiters, if it is sound. `encoded` is overwritten.
    pub(super) fn decode(encoded: &mut [u8]) -> Option<Self> {
        let length = cobs::decode_in_place(encoded).ok()?;
        let (bytes, checksum) = encoded[..length].split_last_chunk()?;
        if crc32fast::hash(bytes) != u32::from_le_bytes(*checksum) {
            return None;
        }
        match bytes {
            [KIND_IDENTITY, VERSION, text @ ..] => {
                Some(Self::Identity(Identity::from_text(&String::from_utf8_lossy(text))))
            }
            [KIND_IDENTITY, version, ..] => Some(Self::UnknownVersion(*version)),
            [kind, flags, body @ ..] => decode_scan_frame(*kind, *flags, body),
            _ => None,
        }
    }
}

/// The start of every frame but an identity. `samples` is the offset of data, or the length of a scan.
fn header_bytes(kind: u8, flags: u8, scan: u32, samples: u32) -> Vec<u8> {
    [&[kind, flags][..], &scan.to_le_bytes(), &samples.to_le_bytes()].concat()
}

fn summary_bytes(kind: u8, summary: &ScanSummary) -> Vec<u8> {
    let mut bytes = header_bytes(kind, summary.tag.flags(), summary.tag.scan, summary.points);
    bytes.push(summary.status);
    bytes
}

/// The values go as `i16` if all of them fit.
fn data_bytes(data: &DataFrame) -> Vec<u8> {
    let is_wide = data.values.iter().any(|&value| f64::from(value as i16) != value);
    let flags = data.tag.flags() | flag_if(is_wide, FLAG_WIDE) | flag_if(data.channels.reference, FLAG_REFERENCE);
    let width = bytes_per_value(flags);
    let mut bytes = header_bytes(KIND_DATA, flags, data.tag.scan, data.offset);
    for &value in &data.values {
        bytes.extend(&(value as i32).to_le_bytes()[..width]);
    }
    bytes
}

fn bytes_per_value(flags: u8) -> usize {
    if flags & FLAG_WIDE != 0 { size_of::<i32>() } else { size_of::<i16>() }
}

/// Any frame but an identity. `body` is what follows the flags.
fn decode_scan_frame(kind: u8, flags: u8, body: &[u8]) -> Option<Frame> {
    let (scan, body) = body.split_first_chunk()?;
    let (samples, payload) = body.split_first_chunk()?;
    let tag = ScanTag::from_flags(u32::from_le_bytes(*scan), flags);
    let samples = u32::from_le_bytes(*samples);
    match (kind, payload) {
        (KIND_END, &[status]) => Some(Frame::End(ScanSummary { tag, points: samples, status })),
        (KIND_LISTING, &[status]) => Some(Frame::Listing(ScanSummary { tag, points: samples, status })),
        (KIND_DATA, _) => {
            let channels = Channels { reference: flags & FLAG_REFERENCE != 0, position: false };
            let values = decode_values(payload, flags, channels)?;
            Some(Frame::Data(DataFrame { tag, offset: samples, channels, values }))
        }
        _ => None,
    }
}

/// None unless `payload` is one or more whole samples.
fn decode_values(payload: &[u8], flags: u8, channels: Channels) -> Option<Vec<f64>> {
    let bytes_per_sample = bytes_per_value(flags) * channels.count();
    if payload.is_empty() || !payload.len().is_multiple_of(bytes_per_sample) {
        return None;
    }
    Some(if flags & FLAG_WIDE != 0 {
        let (words, _) = payload.as_chunks();
        words.iter().map(|word| f64::from(i32::from_le_bytes(*word))).collect()
    } else {
        let (words, _) = payload.as_chunks();
        words.iter().map(|word| f64::from(i16::from_le_bytes(*word))).collect()
    })
}
