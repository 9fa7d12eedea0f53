//! The warning that what was taken for noise may be lines.
//!
//! Lines that overlap deeply, with no quiet stretch beside them, can have the very form of noise. Only their size
//! gives them away: few measurements are that noisy over much of their range.

use std::f64::consts::LN_10;

use super::upright::UprightSpectrum;
use crate::dsp::numerics::statistics::median_of_known;
use crate::dsp::spectrum::ratio;
use crate::model::text::{axis_range, rounded};
use crate::model::{Interval, Note, NoteKind};

/// Noise is doubtful above this share of the usual light, in a ratio and in a single beam.
const DOUBTFUL_IN_RATIO: f64 = 0.01;
const DOUBTFUL_IN_BEAM: f64 = 0.05;
/// Lines add to what they stand on, so a beam that is under so many times its noise holds none.
const LEAST_BEAM: f64 = 1.5;
/// The noise matters if the most prominent peak is under so many times as large.
const HIDES_MAJOR_PEAKS: f64 = 20.0;
/// It must be so at this share of the points. The fading light at the ends has fewer.
const MUCH_OF_THE_RANGE: f64 = 0.3;

/// `greatest_prominence` is that of the peaks that were found, in the quantity that is shown.
pub fn warning_on_hidden_lines(spectrum: &UprightSpectrum, greatest_prominence: f64) -> Option<Note> {
    let trace = &spectrum.trace;
    let is_ratio = spectrum.shown_quantity.is_ratio();
    let usual = median_of_known(trace.y.iter().copied())?;
    let is_large = |index: usize| {
        let noise = trace.noise[index];
        if is_ratio {
            LN_10 * noise * ratio::transmittance(trace.y[index]) > DOUBTFUL_IN_RATIO
        } else {
            noise > DOUBTFUL_IN_BEAM * usual && usual > LEAST_BEAM * noise
        }
    };
    let hides_peaks = |index: usize| HIDES_MAJOR_PEAKS * spectrum.shown_noise(index) > greatest_prominence;
    let with_light = (0..trace.x.len()).filter(|index| spectrum.has_light[*index]);
    let doubtful: Vec<usize> = with_light.clone().filter(|index| is_large(*index) && hides_peaks(*index)).collect();
    if doubtful.len() as f64 <= MUCH_OF_THE_RANGE * with_light.count() as f64 {
        return None;
    }

    let [first, last] = [doubtful[0], doubtful[doubtful.len() - 1]].map(|index| spectrum.shown_x(trace.x[index]));
    let stretch = Interval::between(first, last);
    let noise = median_of_known(doubtful.iter().map(|index| spectrum.shown_noise(*index)))?;
    let text = format!(
        "ups and downs of {} RMS are taken for noise from {}; if they are dense lines, those are not listed, so use \
         a file that also has a stretch without lines, or use --band",
        rounded(noise, 2),
        axis_range(stretch.low, stretch.high, spectrum.shown_unit.symbol())
    );
    Some(Note::warning(NoteKind::NoiseOrLines, text))
}
