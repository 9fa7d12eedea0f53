//! How much narrower a self-deconvolution has made the lines.
//!
//! It is less than the filter alone would give, since the instrument's own width stays. Where that is not known, or
//! the lines are wider than was said, only the lines themselves can tell.

use super::noise_band::{NoiseBand, relative_noise_power};
use super::slit::LocalSlit;
use crate::dsp::bands::prominence::{Maximum, maxima};
use crate::dsp::bands::width::{Flanks, fwhm_in_points};
use crate::dsp::numerics::curves::parabola_vertex;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::statistics::index_of_max;

/// An ideal line is drawn with so many points to its FWHM.
const DRAWN_POINTS_PER_WIDTH: f64 = 256.0;
/// It is drawn with so many in all.
const DRAWN_POINTS: usize = 1 << 14;
/// Lines are measured from this share of the most prominent, and at most so many of them.
const LEAST_PROMINENCE: f64 = 0.3;
const MAX_MEASURED: usize = 16;
/// A line's base is read so many times the stated width from its top.
const BASE_AT: f64 = 6.0;
/// It is alone if it has fallen below this share of its height at a third of that distance.
const FALLEN: f64 = 0.25;

/// How many times narrower `line`, as the window of `band` shows it, is after `filter`.
pub fn ideal_narrowing(line: LocalSlit, band: Option<NoiseBand>, filter: impl Fn(f64) -> f64) -> f64 {
    let width_after = |filter: &dyn Fn(f64) -> f64| {
        let filtered_bin = |k: usize| {
            let frequency = k as f64 * DRAWN_POINTS_PER_WIDTH / DRAWN_POINTS as f64 / line.width();
            let window = relative_noise_power(band, frequency).sqrt();
            if frequency <= 0.5 { line.transfer(frequency) * window * filter(frequency) } else { Complex::ZERO }
        };
        fwhm_in_points(&fft::centred_line(DRAWN_POINTS, filtered_bin), DRAWN_POINTS / 2)
    };
    width_after(&|_| 1.0).zip(width_after(&filter)).map_or(1.0, |(before, after)| before / after)
}

/// How many times narrower the strongest lone line of `before` is in `after`, if a strong one is alone.
pub fn measured_narrowing(before: &[f64], after: &[f64], line: LocalSlit) -> Option<f64> {
    let prominence = |maximum: &Maximum| before[maximum.index] - before[maximum.valley];
    let mut tops: Vec<Maximum> = maxima(before).collect();
    tops.sort_by(|one, other| prominence(other).total_cmp(&prominence(one)));
    let least = LEAST_PROMINENCE * prominence(tops.first()?);
    let mut strong = tops.iter().take(MAX_MEASURED).filter(|top| prominence(top) >= least);
    let reach = (BASE_AT * line.width()) as usize;
    let narrowing_of = |top: &Maximum| {
        let around = top.index.checked_sub(reach)?..top.index + reach + 1;
        Some(width_if_alone(before.get(around.clone())?)? / width_if_alone(&after[around])?)
    };
    strong.find_map(narrowing_of)
}

/// The FWHM in points of the one line in the middle of `values`, above their ends.
fn width_if_alone(values: &[f64]) -> Option<f64> {
    let len = values.len();
    let base = values[0].midpoint(values[len - 1]);
    let top = index_of_max(values.iter().copied()).clamp(1, len - 2);
    let height = parabola_vertex(values[top - 1], values[top], values[top + 1]).value - base;
    let flanks = Flanks::at_level(values, top, (base + height / 2.0).min(values[top]));
    let feet = Flanks::at_level(values, top, base + FALLEN * height);
    let own = feet.left? as usize..feet.right?.ceil() as usize;
    let is_other_line = |index: usize| !own.contains(&index) && values[index] > base + FALLEN * height;
    let has_second_top = maxima(&values[own.clone()])
        .filter(|other| values[own.start + other.index] - values[own.start + other.valley] > 0.1 * height)
        .count()
        > 1;
    let is_alone = own.start > len / 3 && own.end < 2 * len / 3 && !has_second_top && !(0..len).any(is_other_line);
    is_alone.then_some(flanks.right? - flanks.left?)
}
