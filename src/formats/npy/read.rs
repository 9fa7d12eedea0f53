//! Reading a whole NumPy array, and telling whether it holds scans or spectra.

use super::layout::{Layout, SIGNATURE};
use crate::formats::block::{Block, Scans};
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::hints::Hints;
use crate::formats::kind::{KIND_FLAG, add_kind, kind_by_values};
use crate::formats::reading::{Evidence, Reading};
use crate::formats::trace::{Trace, is_monotonic};
use crate::formats::unlabelled::guess_unlabelled;
use crate::model::{Axis, Error, MIN_SCAN_POINTS, Result, Unit};
use crate::settings::{Kind, Settings};

pub const FORMAT: FileFormat = FileFormat { name: "npy", title: "NumPy", reader: Reader::Binary { recognises, read } };

fn recognises(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE)
}

fn read(file: Bytes, hints: Hints) -> Result<Document> {
    let mut rows = read_rows(file)?;
    let x = (rows.len() > 1 && is_monotonic(&rows[0])).then(|| rows.remove(0));
    let mut document = Document::default();
    let (kind, evidence) = match hints.settings.kind {
        Some(kind) => (kind, Evidence::Setting(KIND_FLAG)),
        None => kind_by_values(x.as_deref(), &rows[0], Kind::Spectrum, hints, &mut document.notes),
    };
    let axis = x.map(|x| Axis::Listed(x.into()));
    let block = match add_kind(&mut document.reading, kind, evidence) {
        Kind::Interferogram => Block::of_scans("interferogram", Scans::numbered(rows, axis)),
        Kind::Spectrum => spectra(rows, axis, hints.settings, &mut document.reading)?,
    };
    document.add_block(block);
    Ok(document)
}

/// The rows of the array, or its columns if it is tall and too narrow for a row to be a scan.
fn read_rows(file: Bytes) -> Result<Vec<Vec<f64>>> {
    let layout = Layout::parse(file, file.len() as u64)?;
    let stored = file.part(layout.header_len, layout.row_count * layout.bytes_per_row())?;
    let numbers = layout.decode(stored.as_slice());

    let is_transposed = layout.row_len < MIN_SCAN_POINTS && layout.row_count > layout.row_len;
    let row_count = if is_transposed { layout.row_len } else { layout.row_count };
    let rows_are_contiguous = is_transposed == layout.is_by_column;
    if rows_are_contiguous {
        return Ok(numbers.chunks(numbers.len() / row_count).map(Vec::from).collect());
    }
    let interleaved_row = |row: usize| numbers[row..].iter().step_by(row_count).copied().collect();
    Ok((0..row_count).map(interleaved_row).collect())
}

/// An array has no labels, so what x and y are is a guess unless the settings say.
fn spectra(rows: Vec<Vec<f64>>, axis: Option<Axis>, settings: &Settings, reading: &mut Reading) -> Result<Block> {
    let axis = axis.ok_or_else(|| Error::File("a spectrum needs x as its first row, rising or falling".into()))?;
    if settings.input_unit.is_none() {
        reading.add_unit(Unit::Wavenumber, Evidence::Nothing);
    }
    let (guess, evidence) = guess_unlabelled(&rows[0], settings);
    let y = reading.guess_quantity(guess, evidence, settings);
    let trace_of = |values| Trace::new(axis.clone(), values, Ok(Unit::Wavenumber), y);
    Ok(Block::of_traces("spectrum", rows.into_iter().map(trace_of).collect()))
}
