//! The slit function that a line of known shape shows.

use super::peaks::{peaks, upright};
use crate::dsp::bands::measure_slit::{self, MeasuredSlit};
use crate::dsp::bands::stretch::Stretch;
use crate::model::text::rounded;
use crate::model::{Error, Quantity, Result, Spectrum, Width};
use crate::pipeline::EvenGrid;

/// The line is taken with so many of its widths on each side.
const REACH: f64 = 10.0;

fn cannot(why: &str) -> Error {
    Error::Data(format!("the slit cannot be measured: {why}"))
}

/// The slit that the strongest line shows, if that line's own shape is a Lorentzian of `natural_width` or has no width.
pub fn measure_slit(spectrum: &Spectrum, natural_width: Option<Width>) -> Result<MeasuredSlit> {
    let Some(&line) = peaks(spectrum, 1.0).first() else {
        return Err(cannot("no line stands out from the noise; check the range"));
    };
    let natural_width = natural_width.map(|width| width.at(line.position, spectrum.unit));
    if natural_width.is_some_and(|natural| line.fwhm < 1.02 * natural) {
        return Err(cannot(&format!(
            "the line is {} {} wide, no wider than the standard itself; check the standard",
            rounded(line.fwhm, 4),
            spectrum.unit.symbol()
        )));
    }
    let around_line = spectrum.axis.between(line.position - REACH * line.fwhm, line.position + REACH * line.fwhm);
    let part = spectrum.slice(around_line);
    let grid = EvenGrid::of(&part.with_values(upright(&part)))?;
    let x: Vec<f64> = grid.axis.iter().collect();
    let stretch =
        Stretch { x: &x, y: &grid.values, slit: None, is_absorbance: spectrum.quantity == Quantity::Absorbance };
    measure_slit::measure_slit(stretch, line, natural_width, spectrum.instrument_function.points_per_resolution())
        .ok_or_else(|| cannot("the line does not fall to its baseline on both sides; widen the range"))
}
