//! The warning that what was taken for noise may be lines.
//!
//! Lines that overlap deeply, with no quiet stretch beside them, can have the very form of noise. Only their size
//! gives them away: few measurements are that noisy over much of their range.

use std::f64::consts::LN_10;

use super::noise::MeasuredLight;
use super::upright::UprightSpectrum;
use crate::dsp::bands::peaks::Peak;
use crate::dsp::numerics::statistics::median_of_known;
use crate::model::text::{axis_range, rounded};
use crate::model::{Interval, Note, NoteKind, Quantity};

/// Noise is doubtful above this transmittance, or above this share of a single beam's usual value.
const DOUBTFUL_IN_RATIO: f64 = 0.01;
const DOUBTFUL_IN_BEAM: f64 = 0.05;
/// Only noise takes a beam below zero by this share of its RMS.
const BELOW_ZERO: f64 = 0.5;
/// The noise matters if the most prominent peak is under so many times as large.
const HIDES_MAJOR_PEAKS: f64 = 20.0;
/// It must be so at this share of the points. The fading light at the ends has fewer.
const MUCH_OF_THE_RANGE: f64 = 0.3;
/// Only noise lifts a transmittance above this.
const BRIGHTEST: f64 = 1.3;

/// For the range of `spectrum`, in which `peaks` were found.
pub fn warning_on_doubtful_noise(light: &MeasuredLight, spectrum: &UprightSpectrum, peaks: &[Peak]) -> Option<Note> {
    let (axis, values) = (&light.spectrum.axis, light.spectrum.values());
    let in_range = axis.between(spectrum.trace.x[0], spectrum.trace.x[spectrum.trace.last()]);
    let with_light: Vec<usize> = in_range.filter(|index| values[*index].is_finite()).collect();
    let is_ratio = spectrum.shown_quantity.is_ratio();
    let usual = median_of_known(with_light.iter().map(|index| values[*index]))?;
    let large_from = if is_ratio { DOUBTFUL_IN_RATIO } else { DOUBTFUL_IN_BEAM * usual };
    let shown_noise = |index: usize| match spectrum.shown_quantity {
        Quantity::Absorbance => light.noise[index] / (LN_10 * values[index]),
        _ => light.noise[index],
    };
    let greatest_prominence = peaks.iter().map(|peak| peak.prominence).fold(0.0, f64::max);
    let hides_peaks = |index: usize| HIDES_MAJOR_PEAKS * shown_noise(index) > greatest_prominence;
    let is_doubtful = |index: &usize| light.noise[*index] > large_from && hides_peaks(*index);
    let doubtful: Vec<usize> = with_light.iter().copied().filter(is_doubtful).collect();
    let is_surely_noise = |index: &usize| match is_ratio {
        true => values[*index] > BRIGHTEST,
        false => values[*index] < -BELOW_ZERO * light.noise[*index],
    };
    if doubtful.iter().any(is_surely_noise) || doubtful.len() as f64 <= MUCH_OF_THE_RANGE * with_light.len() as f64 {
        return None;
    }

    let [first, last] = [doubtful[0], doubtful[doubtful.len() - 1]].map(|index| spectrum.shown_x(axis.at(index)));
    let stretch = Interval::between(first, last);
    let noise = median_of_known(doubtful.iter().map(|index| shown_noise(*index)))?;
    let text = format!(
        "swings of {} RMS from {} are taken for noise; if they are dense lines, use a file that also has a stretch \
         without lines, or use --band",
        rounded(noise, 2),
        axis_range(stretch.low, stretch.high, spectrum.shown_unit.symbol())
    );
    Some(Note::warning(NoteKind::NoiseOrLines, text))
}
