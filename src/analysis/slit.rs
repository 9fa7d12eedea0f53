//! The slit function that a line of known shape shows.

use super::fit_points::FitPoints;
use super::noise::MeasuredLight;
use super::peaks::peaks_of;
use super::upright::UprightSpectrum;
use crate::dsp::bands::measure_slit::{self, MeasuredSlit};
use crate::dsp::bands::peaks::Peak;
use crate::dsp::numerics::statistics::index_of_max;
use crate::model::text::rounded;
use crate::model::{Error, Interval, Result, Width};
use crate::pipeline::ProcessedSpectrum;

/// The line is taken with so many of its widths on each side, or up to halfway to a neighbour.
const REACH: f64 = 10.0;
/// A neighbour counts from this share of the line.
const NEIGHBOUR_SHARE: f64 = 0.005;
/// A line must have so many of its widths to itself on each side. A triangle ends at one.
const LEAST_ROOM: f64 = 1.1;

fn cannot(why: &str) -> Error {
    Error::Data(format!("the slit cannot be measured: {why}"))
}

/// The slit that the strongest line shows, if that line's own shape is a Lorentzian of `natural_width` or has no width.
pub fn measure_slit(result: &ProcessedSpectrum, natural_width: Option<Width>) -> Result<MeasuredSlit> {
    let shown = &result.spectrum;
    let no_line = || cannot("no line stands out from the noise; check the range");
    let light = MeasuredLight::of(result);
    let mut spectrum = UprightSpectrum::untreated(result, &light).ok_or_else(no_line)?.for_fitting();
    // A slit keeps its width in the unit that it is measured in, which is the user's to choose.
    spectrum.shown_unit = shown.unit;
    let lines = peaks_of(&spectrum, NEIGHBOUR_SHARE).peaks;
    let place = index_of_max(lines.iter().map(|line| line.prominence));
    let line = *lines.get(place).ok_or_else(no_line)?;

    let with_unit = |value: f64| format!("{} {}", rounded(value, 5), shown.unit.symbol());
    let natural_width = natural_width.map(|width| width.at(line.position, shown.unit));
    if line.details.is_saturated {
        return Err(cannot(&format!("the line at {} is saturated; use less sample", with_unit(line.position))));
    }
    if natural_width.is_some_and(|natural| line.fwhm < 1.02 * natural) {
        let why =
            format!("the line is {} wide, no wider than the standard itself; check the standard", with_unit(line.fwhm));
        return Err(cannot(&why));
    }
    let mut room = Interval {
        low: shown.axis.first().max(line.position - REACH * line.fwhm),
        high: shown.axis.last().min(line.position + REACH * line.fwhm),
    };
    for neighbour in lines.iter().filter(|other| is_neighbour(other, &line)) {
        let distance = neighbour.position - line.position;
        if distance.abs() < 2.0 * LEAST_ROOM * line.fwhm {
            let [own, other] = [line.position, neighbour.position].map(with_unit);
            return Err(cannot(&format!(
                "the line at {own} runs into that at {other}; choose a lone line with --range"
            )));
        }
        let halfway = line.position.midpoint(neighbour.position);
        room = if distance < 0.0 {
            Interval { low: room.low.max(halfway), ..room }
        } else {
            Interval { high: room.high.min(halfway), ..room }
        };
    }

    let no_base = || cannot("the line does not fall to its baseline on both sides; widen the range");
    let has_room = (line.position - room.low).min(room.high - line.position) >= LEAST_ROOM * line.fwhm;
    let points = FitPoints::within(&light, room, shown.unit).filter(|_| has_room).ok_or_else(no_base)?;
    measure_slit::measure_slit(points.stretch(line.position), points.noise(), line, natural_width).ok_or_else(no_base)
}

/// Every line is at least as wide as the slit. A narrower bump is a part of the slit function, and a far wider one of the base.
fn is_neighbour(other: &Peak, line: &Peak) -> bool {
    other.position != line.position && (0.6..5.0).contains(&(other.fwhm / line.fwhm))
}
