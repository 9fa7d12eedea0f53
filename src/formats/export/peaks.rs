//! A table of peaks, as CSV.

use std::io::{self, Write};

use crate::dsp::bands::peaks::{Peak, StandardErrors};
use crate::formats::csv;

const ERROR_NAMES: [&str; 4] = ["position_error", "height_error", "fwhm_error", "area_error"];

/// One row a peak, with the standard errors if the peaks were fitted.
pub fn write_peaks(peaks: &[Peak], are_fitted: bool, out: &mut dyn Write) -> io::Result<()> {
    let mut names = Peak::COLUMN_NAMES.to_vec();
    if are_fitted {
        names.extend(ERROR_NAMES);
    }
    csv::write_header(out, &names)?;
    for peak in peaks {
        let errors = peak.errors.into_iter().flat_map(StandardErrors::in_columns);
        csv::write_row(out, peak.in_columns().into_iter().chain(errors).map(Some))?;
    }
    Ok(())
}
