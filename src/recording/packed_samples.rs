//! A block of samples as the bytes of a `samples` message: a header, the values and a CRC, all little-endian.

use crate::model::{Channels, SampleBlock};

/// The scan's number, the measurement's number, the offset, the flags and the width of a value.
const HEADER_BYTES: usize = 18;
const CRC_BYTES: usize = 4;

const HAS_REFERENCE: u8 = 1;
const HAS_POSITION: u8 = 2;

/// How the values are stored. The number is the width of one, in bytes.
#[derive(Clone, Copy)]
enum ValueType {
    I16 = 2,
    I32 = 4,
    F64 = 8,
}

impl ValueType {
    fn with_width(bytes: u8) -> Option<Self> {
        [Self::I16, Self::I32, Self::F64].into_iter().find(|value_type| *value_type as u8 == bytes)
    }

    /// The narrowest that loses nothing, not even the sign of a zero.
    fn narrowest_for(values: &[f64]) -> Self {
        let fits_i16 = |value: &f64| f64::from(*value as i16).to_bits() == value.to_bits();
        let fits_i32 = |value: &f64| f64::from(*value as i32).to_bits() == value.to_bits();
        if values.iter().all(fits_i16) {
            Self::I16
        } else if values.iter().all(fits_i32) {
            Self::I32
        } else {
            Self::F64
        }
    }

    fn write(self, values: &[f64], bytes: &mut Vec<u8>) {
        match self {
            Self::I16 => bytes.extend(values.iter().flat_map(|value| (*value as i16).to_le_bytes())),
            Self::I32 => bytes.extend(values.iter().flat_map(|value| (*value as i32).to_le_bytes())),
            Self::F64 => bytes.extend(values.iter().flat_map(|value| value.to_le_bytes())),
        }
    }

    fn read(self, bytes: &[u8]) -> Vec<f64> {
        match self {
            Self::I16 => read_each(bytes, |value| i16::from_le_bytes(value).into()),
            Self::I32 => read_each(bytes, |value| i32::from_le_bytes(value).into()),
            Self::F64 => read_each(bytes, f64::from_le_bytes),
        }
    }
}

fn read_each<const WIDTH: usize>(bytes: &[u8], read: impl Fn([u8; WIDTH]) -> f64) -> Vec<f64> {
    let (values, _remainder) = bytes.as_chunks::<WIDTH>();
    values.iter().map(|value| read(*value)).collect()
}

pub fn pack(block: &SampleBlock) -> Vec<u8> {
    let value_type = ValueType::narrowest_for(&block.values);
    let mut flags = 0;
    if block.channels.reference {
        flags |= HAS_REFERENCE;
    }
    if block.channels.position {
        flags |= HAS_POSITION;
    }

    let mut bytes = Vec::with_capacity(HEADER_BYTES + value_type as usize * block.values.len() + CRC_BYTES);
    bytes.extend(block.scan.to_le_bytes());
    bytes.extend(block.measurement.to_le_bytes());
    bytes.extend(block.offset.to_le_bytes());
    bytes.extend([flags, value_type as u8]);
    value_type.write(&block.values, &mut bytes);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// How much of a block to unpack.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unpack {
    Values,
    /// The block's values are left empty, which is quicker.
    CountOnly,
}

pub struct UnpackedBlock {
    pub block: SampleBlock,
    /// How many samples it has, whether or not their values were unpacked.
    pub samples: usize,
}

/// `None` if the bytes are no block, or their CRC is wrong.
pub fn unpack(bytes: &[u8], extent: Unpack) -> Option<UnpackedBlock> {
    let (checked, crc) = bytes.split_last_chunk::<CRC_BYTES>()?;
    let (scan, rest) = checked.split_first_chunk()?;
    let (measurement, rest) = rest.split_first_chunk()?;
    let (offset, rest) = rest.split_first_chunk()?;
    let ([flags, width], packed_values) = rest.split_first_chunk()?;

    let channels = Channels { reference: flags & HAS_REFERENCE != 0, position: flags & HAS_POSITION != 0 };
    let value_type = ValueType::with_width(*width)?;
    let bytes_per_sample = value_type as usize * channels.count();
    if packed_values.len() % bytes_per_sample != 0 || crc32fast::hash(checked) != u32::from_le_bytes(*crc) {
        return None;
    }

    let block = SampleBlock {
        scan: u64::from_le_bytes(*scan),
        measurement: u32::from_le_bytes(*measurement),
        offset: u32::from_le_bytes(*offset),
        channels,
        values: match extent {
            Unpack::Values => value_type.read(packed_values),
            Unpack::CountOnly => Vec::new(),
        },
    };
    Some(UnpackedBlock { block, samples: packed_values.len() / bytes_per_sample })
}
