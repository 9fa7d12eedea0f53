//! What the header of a NumPy file says of its array.
//!
//! The file begins with a signature, two bytes of version, the length of a Python dictionary, and that dictionary.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use crate::formats::binary_number::decode_number;
use crate::formats::bytes::Bytes;
use crate::model::{Error, MAX_SCAN_POINTS, Result};
use crate::settings::SampleType;

pub const SIGNATURE: &[u8] = b"\x93NUMPY";
const MAJOR_VERSION_AT: usize = 6;
const DICTIONARY_LEN_AT: usize = 8;
/// Version 1 gives the dictionary's length as a u16, and later ones as a u32.
pub const VERSION_1_DICTIONARY_AT: usize = 10;
const LATER_DICTIONARY_AT: usize = 12;

// The npyz crate allocates whatever a header claims, and parses it recursively. These limits keep a hostile
// header from it, and are ample for an array of numbers.
const MAX_HEADER_LEN: usize = 1024;
const MAX_OPENING_BRACKETS: usize = 3;
const MAX_COMMAS: usize = 6;
const MAX_DIGITS: usize = 9;

/// Where the numbers of an array are, and how they are stored.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// The bytes before the first number.
    pub header_len: usize,
    pub row_count: usize,
    /// The numbers in each row.
    pub row_len: usize,
    sample_type: SampleType,
    /// Whether the numbers are stored column after column, and not row after row.
    pub is_by_column: bool,
}

impl Layout {
    /// From the `start` of a file of `file_len` bytes. Fails unless the file holds a whole array of real numbers,
    /// of one or two dimensions.
    pub fn parse(start: Bytes, file_len: u64) -> Result<Self> {
        let header_len = header_len(start)?;
        let header = parse_header(start, header_len)
            .ok_or_else(|| unsuitable("has a damaged header, or one with fields or a vast shape"))?;
        let sample_type = sample_type(&header)?;
        let (row_count, row_len) = match *header.shape() {
            [len @ (1..)] | [len @ (1..), 1] => (1, len),
            [row_count @ (1..), row_len @ (1..)] => (row_count, row_len),
            _ => return Err(unsuitable(&format!("has the shape {:?}", header.shape()))),
        };
        let claimed_bytes = (row_count * row_len).saturating_mul(sample_type.bytes as u64);
        if claimed_bytes > file_len - header_len as u64 {
            return Err(Error::File(format!(
                "the file is cut short: it claims {row_count} × {row_len} numbers, and has {file_len} bytes; copy it again"
            )));
        }
        if row_len > MAX_SCAN_POINTS as u64 {
            return Err(Error::File(format!("a row has {row_len} samples, and the limit is {MAX_SCAN_POINTS}")));
        }
        Ok(Self {
            header_len,
            row_count: row_count as usize,
            row_len: row_len as usize,
            sample_type,
            is_by_column: header.order() == Order::Fortran && row_count > 1,
        })
    }

    pub fn bytes_per_row(&self) -> usize {
        self.row_len * self.sample_type.bytes
    }

    /// The numbers in a stretch of the array. The two usual types have loops of their own, for speed.
    pub fn decode(&self, stored: &[u8]) -> Vec<f64> {
        match self.sample_type {
            SampleType { kind: 'f', bytes: 8, big_endian: false } => {
                let (numbers, _) = stored.as_chunks();
                numbers.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect()
            }
            SampleType { kind: 'f', bytes: 4, big_endian: false } => {
                let (numbers, _) = stored.as_chunks();
                numbers.iter().map(|bytes| f32::from_le_bytes(*bytes).into()).collect()
            }
            sample_type => {
                stored.chunks_exact(sample_type.bytes).map(|bytes| decode_number(sample_type, bytes)).collect()
            }
        }
    }
}

fn unsuitable(fault: &str) -> Error {
    Error::File(format!("this NumPy file {fault}; save a one- or two-dimensional array of real numbers"))
}

fn header_len(start: Bytes) -> Result<usize> {
    if start.u8_at(MAJOR_VERSION_AT)? == 1 {
        Ok(VERSION_1_DICTIONARY_AT + usize::from(start.u16_at(DICTIONARY_LEN_AT)?))
    } else {
        Ok(LATER_DICTIONARY_AT + start.size_at(DICTIONARY_LEN_AT)?)
    }
}

fn parse_header(start: Bytes, header_len: usize) -> Option<NpyHeader> {
    let header = start.as_slice().get(..header_len)?;
    if header.len() > MAX_HEADER_LEN || !is_simple(header) {
        return None;
    }
    NpyHeader::from_reader(header).ok()
}

/// Whether a header is neither deeply nested nor claims a vast shape.
fn is_simple(header: &[u8]) -> bool {
    let dictionary = &header[VERSION_1_DICTIONARY_AT..];
    let opening_brackets = header.iter().filter(|byte| b"([{".contains(byte)).count();
    let commas = dictionary.iter().filter(|byte| **byte == b',').count();
    let mut runs_of_digits = dictionary.split(|byte| !byte.is_ascii_digit());
    opening_brackets <= MAX_OPENING_BRACKETS
        && commas <= MAX_COMMAS
        && runs_of_digits.all(|digits| digits.len() <= MAX_DIGITS)
}

fn sample_type(header: &NpyHeader) -> Result<SampleType> {
    let DType::Plain(dtype) = header.dtype() else { return Err(unsuitable("has fields")) };
    let kind = match (dtype.type_char(), dtype.size_field()) {
        (TypeChar::Float, 4 | 8) => 'f',
        (TypeChar::Int, 1 | 2 | 4 | 8) => 'i',
        (TypeChar::Uint, 1 | 2 | 4 | 8) => 'u',
        _ => return Err(unsuitable(&format!("holds {dtype}"))),
    };
    Ok(SampleType { kind, bytes: dtype.size_field() as usize, big_endian: dtype.endianness() == Endianness::Big })
}
