//! Reading a whole NumPy array, and telling whether it holds scans or spectra.

use super::layout::{Layout, SIGNATURE};
use crate::formats::block::{Block, Scans};
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::trace::{Trace, is_monotonic};
use crate::model::{Axis, Error, MIN_SCAN_POINTS, Quantity, Result, Unit};
use crate::settings::{Kind, Settings};

pub const FORMAT: FileFormat = FileFormat { name: "npy", title: "NumPy", reader: Reader::Binary { recognises, read } };

fn recognises(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE)
}

fn read(file: Bytes, settings: &Settings) -> Result<Document> {
    let mut rows = read_rows(file)?;
    let has_axis = rows.len() > 1 && is_monotonic(&rows[0]);
    let axis = has_axis.then(|| Axis::Listed(rows.remove(0).into()));
    let block = match settings.kind.unwrap_or_else(|| guess_kind(axis.as_ref(), settings)) {
        Kind::Interferogram => Block::of_scans("interferogram", Scans::numbered(rows, axis)),
        Kind::Spectrum => spectra(rows, axis)?,
    };
    Ok(Document::of(block))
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

/// An array with an axis is spectra, unless the axis only counts samples or the user has given a step.
fn guess_kind(axis: Option<&Axis>, settings: &Settings) -> Kind {
    let Some(axis) = axis else { return Kind::Interferogram };
    let counts_samples = axis.mean_step() == 1.0 && matches!(axis.first(), 0.0 | 1.0);
    let is_step_given = settings.step.is_some() || settings.laser.is_some();
    if counts_samples || is_step_given { Kind::Interferogram } else { Kind::Spectrum }
}

/// An array has no labels, so these are single beams in cm⁻¹ unless the settings later say otherwise.
fn spectra(rows: Vec<Vec<f64>>, axis: Option<Axis>) -> Result<Block> {
    let axis = axis.ok_or_else(|| Error::File("a spectrum needs x as its first row, rising or falling".into()))?;
    let trace_of = |values| Trace {
        axis: axis.clone(),
        values,
        unit: Ok(Unit::Wavenumber),
        quantity: Quantity::SingleBeam,
        is_percent: false,
        is_per_wavenumber: false,
    };
    Ok(Block::of_traces("spectrum", rows.into_iter().map(trace_of).collect()))
}
