//! A table of peaks, as CSV.

use std::io::{self, Write};

use crate::dsp::bands::peaks::{Details, Peak, StandardErrors};
use crate::formats::csv;
use crate::model::text::exact;

const ERROR_NAMES: [&str; 4] = ["position_error", "height_error", "fwhm_error", "area_error"];
const DETAIL_NAMES: [&str; 5] = ["from", "to", "base", "noise", "saturated"];

/// The columns that follow the usual four, in this order.
#[derive(Debug, Clone, Copy)]
pub struct PeakColumns {
    pub errors: bool,
    pub details: bool,
    pub file: bool,
}

/// The peaks of one file.
pub struct PeaksOfFile {
    pub file: String,
    pub peaks: Vec<Peak>,
}

/// One row a peak.
pub fn write_peaks(tables: &[PeaksOfFile], columns: PeakColumns, out: &mut dyn Write) -> io::Result<()> {
    let mut names = Peak::COLUMN_NAMES.to_vec();
    names.extend(ERROR_NAMES.into_iter().filter(|_| columns.errors));
    names.extend(DETAIL_NAMES.into_iter().filter(|_| columns.details));
    names.extend(columns.file.then_some("file"));
    csv::write_header(out, &names)?;
    for table in tables {
        for peak in &table.peaks {
            let mut numbers = peak.in_columns().to_vec();
            numbers.extend(peak.errors.into_iter().flat_map(StandardErrors::in_columns));
            if columns.details {
                let Details { limits, base, noise, is_saturated } = peak.details;
                numbers.extend([limits.low, limits.high, base, noise, f64::from(is_saturated)]);
            }
            let mut cells: Vec<String> = numbers.into_iter().map(exact).collect();
            cells.extend(columns.file.then(|| csv::text_cell(&table.file)));
            writeln!(out, "{}", cells.join(","))?;
        }
    }
    Ok(())
}
