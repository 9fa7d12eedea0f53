//! NumPy's `.npy`: one scan, or one a row. A first row that only rises or only falls is an x axis, as
//! in the files that are written here.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::bytes::{Bytes, number};
use super::{Block, Content, Document, Scans, Trace};
use crate::model::{Axis, Error, MAX_SCAN_POINTS, Quantity, Result, Scan, Unit};
use crate::settings::{Kind, SampleType, Settings};

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// Ample for an array of numbers. The crate allocates whatever a header claims, and parses it recursively.
const MAX_HEADER: usize = 1024;

/// Where the rows of an array are.
#[derive(Debug, Clone, Copy)]
pub struct Rows {
    offset: usize,
    pub count: usize,
    points: usize,
    kind: SampleType,
    by_column: bool,
}

fn is_axis(row: &[f64]) -> bool {
    row.is_sorted_by(|a, b| a < b) || row.is_sorted_by(|a, b| a > b)
}

impl Rows {
    /// From the `start` of a file of `len` bytes.
    fn parse(start: &[u8], len: u64) -> Result<Self> {
        let wrong = |why: &str| {
            Error::File(format!("this NumPy file {why}; save a one- or two-dimensional array of real numbers"))
        };
        let file = Bytes(start);
        let offset = if file.u8(6)? == 1 { 10 + usize::from(file.u16(8)?) } else { 12 + file.size(8)? };
        let text = start
            .get(..offset)
            .filter(|text| text.len() <= MAX_HEADER && text.iter().filter(|byte| b"([{".contains(byte)).count() <= 3);
        let is_vast = |text: &[u8]| {
            text.split(|byte| !byte.is_ascii_digit()).any(|digits| digits.len() > 9)
                || text.iter().filter(|byte| **byte == b',').count() > 6
        };
        let header = text
            .filter(|text| !is_vast(&text[10..]))
            .and_then(|text| NpyHeader::from_reader(text).ok())
            .ok_or_else(|| wrong("has a damaged header, or one with fields or a vast shape"))?;
        let DType::Plain(dtype) = header.dtype() else { return Err(wrong("has fields")) };
        let kind = match (dtype.type_char(), dtype.size_field()) {
            (TypeChar::Float, 4 | 8) => 'f',
            (TypeChar::Int, 1 | 2 | 4 | 8) => 'i',
            (TypeChar::Uint, 1 | 2 | 4 | 8) => 'u',
            _ => return Err(wrong(&format!("holds {dtype}"))),
        };
        let kind =
            SampleType { kind, bytes: dtype.size_field() as usize, big_endian: dtype.endianness() == Endianness::Big };
        let (count, points) = match *header.shape() {
            [points @ (1..)] | [points @ (1..), 1] => (1, points),
            [count @ (1..), points @ (1..)] => (count, points),
            _ => return Err(wrong(&format!("has the shape {:?}", header.shape()))),
        };
        if (count * points).saturating_mul(kind.bytes as u64) > len - offset as u64 {
            return Err(Error::File(format!(
                "the file is cut short: it claims {count} × {points} numbers, and has {len} bytes; copy it again"
            )));
        }
        if points > MAX_SCAN_POINTS as u64 {
            return Err(Error::File(format!("a row has {points} samples, and the limit is {MAX_SCAN_POINTS}")));
        }
        Ok(Self {
            offset,
            count: count as usize,
            points: points as usize,
            kind,
            by_column: header.order() == Order::Fortran && count > 1,
        })
    }

    fn numbers(&self, bytes: &[u8]) -> Vec<f64> {
        match self.kind {
            SampleType { kind: 'f', bytes: 8, big_endian: false } => {
                bytes.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect()
            }
            SampleType { kind: 'f', bytes: 4, big_endian: false } => {
                bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes).into()).collect()
            }
            kind => bytes.chunks_exact(kind.bytes).map(|bytes| number(kind, bytes)).collect(),
        }
    }

    /// The rows of the file at `path`, if it is scans that can be read one at a time.
    pub fn of_scans(path: &Path) -> Option<Self> {
        let (len, mut start) = (std::fs::metadata(path).ok().filter(std::fs::Metadata::is_file)?.len(), Vec::new());
        File::open(path).ok()?.take(1 << 14).read_to_end(&mut start).ok()?;
        let rows = start.starts_with(MAGIC).then(|| Self::parse(&start, len).ok())??;
        let first = rows.numbers(&start[rows.offset..start.len().min(rows.offset + rows.points * rows.kind.bytes)]);
        (!rows.by_column && rows.count > 1 && rows.points >= 16 && !is_axis(&first)).then_some(rows)
    }

    pub fn for_each(&self, path: &Path, mut each: impl FnMut(Scan) -> Result<()>) -> Result<()> {
        let failed = |cause| Error::io("read", path, &cause);
        let (mut file, mut row) = (File::open(path).map_err(failed)?, vec![0; self.points * self.kind.bytes]);
        file.seek(io::SeekFrom::Start(self.offset as u64)).map_err(failed)?;
        (1..=self.count as u64).try_for_each(|number| {
            file.read_exact(&mut row)
                .map_err(failed)
                .and_then(|()| each(Scan { number, ..Scan::new(self.numbers(&row)) }))
        })
    }
}

pub fn read(bytes: &[u8], settings: &Settings) -> Result<Document> {
    let layout = Rows::parse(bytes, bytes.len() as u64)?;
    let all = layout.numbers(&bytes[layout.offset..][..layout.count * layout.points * layout.kind.bytes]);
    // Under 16 samples make no scan, so a tall, narrow array is a table of columns.
    let turned = layout.points < 16 && layout.count > layout.points;
    let (count, points) = if turned { (layout.points, layout.count) } else { (layout.count, layout.points) };
    let row = |row: usize| {
        if turned == layout.by_column {
            all[row * points..][..points].to_vec()
        } else {
            all[row..].iter().step_by(count).copied().collect()
        }
    };
    let mut rows: Vec<Vec<f64>> = (0..count).map(row).collect();
    let axis = (count > 1 && is_axis(&rows[0])).then(|| Axis::Listed(rows.remove(0).into()));
    let told = settings.step.is_some()
        || settings.laser.is_some()
        || axis.as_ref().is_some_and(|axis| axis.mean_step() == 1.0 && matches!(axis.first(), 0.0 | 1.0));
    let block = match axis {
        Some(axis) if settings.kind.map_or(!told, |kind| kind == Kind::Spectrum) => {
            let trace = |values| Trace {
                axis: axis.clone(),
                values,
                unit: Ok(Unit::Wavenumber),
                quantity: Quantity::SingleBeam,
                percent: false,
            };
            Block::new("spectrum", Content::Traces(rows.into_iter().map(trace).collect()))
        }
        None if settings.kind == Some(Kind::Spectrum) => {
            return Err(Error::File("a spectrum needs x as its first row, rising or falling".into()));
        }
        axis => {
            let scans = (1..).zip(rows).map(|(number, row)| Scan { number, ..Scan::new(row) }).collect();
            Block::new("interferogram", Content::Scans(Scans { scans, axis, ..Scans::default() }))
        }
    };
    Ok(Document::of("npy", block))
}

/// Begins an array of 64-bit floats, whose rows follow one at a time.
pub fn write_header(rows: usize, points: usize, out: &mut dyn Write) -> io::Result<()> {
    let header =
        format!("{:<117}\n", format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {points}), }}"));
    out.write_all(&[MAGIC, &[1, 0, 118, 0], header.as_bytes()].concat())
}

/// `values`, and NaN after them up to `points`.
pub fn write_row(values: &[f64], points: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut bytes = vec![[0; 8]; 1 << 14];
    for part in values.chunks(bytes.len()) {
        bytes.iter_mut().zip(part).for_each(|(bytes, value)| *bytes = value.to_le_bytes());
        out.write_all(bytes[..part.len()].as_flattened())?;
    }
    (values.len()..points).try_for_each(|_| out.write_all(&f64::NAN.to_le_bytes()))
}
