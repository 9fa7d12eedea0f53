//! Telling whether a record holds a forward and a backward sweep, end to end.

use super::burst::{Excursion, find_burst};
use super::excerpt::Excerpt;
use super::survey::{BLOCK_LEN, Survey};

/// The smaller of the two bursts has at least this share of the larger's range.
const MIN_SHARE: f64 = 0.6;
/// The second lies where a mirror image or a repeat of the first would, to within this share of the record.
const PLACE_TOLERANCE: f64 = 0.02;
/// Where the mirror turns, the signal is under this share of the burst.
const MAX_SHARE_AT_TURN: f64 = 0.5;
/// The least [`Excerpt::spectral_likeness`] of the two bursts.
const MIN_LIKENESS: f64 = 0.8;
/// Where noise hardly lowers that, it must be higher, since a discharge can be as like a wide band.
const MIN_LIKENESS_IF_CLEAR: f64 = 0.95;
/// That is so where both bursts have more than this contrast.
const CLEAR_CONTRAST: f64 = 20.0;

/// Whether each half has a burst of the same light, in the place that the other's calls for.
pub fn has_two_sweeps(samples: &[f64], survey: &Survey) -> bool {
    let len = samples.len();
    let half = len / 2;
    if half < 4 * BLOCK_LEN {
        return false;
    }
    let [first_range, second_range] = [half / 2, half + half / 2].map(|middle| survey.range_near(middle, half / 2));
    let largest_range = first_range.max(second_range);
    let is_quiet_at_turn = survey.range_near(half, BLOCK_LEN / 4) < MAX_SHARE_AT_TURN * largest_range;
    // The blocks can cut a burst in two, so this first look is lenient.
    if first_range.min(second_range) < 0.5 * MIN_SHARE * largest_range
        || !is_quiet_at_turn && survey.typical_range() < 0.25 * largest_range
    {
        return false;
    }

    let [forward, backward] = [&samples[..half], &samples[len - half..]];
    let [first, second] = [forward, backward].map(|sweep| find_burst(sweep, &Survey::of(sweep)));
    let tolerance = (PLACE_TOLERANCE * len as f64) as usize + first.width.min(second.width) / 2;
    let is_mirrored = (first.index + second.index).abs_diff(half - 1) <= tolerance;
    let is_repeated = first.index.abs_diff(second.index) <= tolerance;
    let are_apart = half - first.index + second.index > first.width + second.width;
    first.is_burst
        && second.is_burst
        && are_apart
        && (is_mirrored || is_repeated)
        && are_alike(forward, first, backward, second)
}

/// Whether two bursts hold the same light, at about the same strength.
fn are_alike(samples: &[f64], burst: Excursion, other_samples: &[f64], other: Excursion) -> bool {
    let reach = burst.width.max(other.width).min(4096);
    let are_clear = burst.contrast.min(other.contrast) > CLEAR_CONTRAST;
    let min_likeness = if are_clear { MIN_LIKENESS_IF_CLEAR } else { MIN_LIKENESS };
    let one = Excerpt::around(samples, burst.index, reach);
    let other = Excerpt::around(other_samples, other.index, reach);
    let strength = (one.energy() / other.energy()).sqrt();
    (MIN_SHARE..1.0 / MIN_SHARE).contains(&strength) && one.spectral_likeness(&other) > min_likeness
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{Bench, SAMPLES_PER_CM, continuum};

    #[test]
    fn two_sweeps_are_told_from_one_with_side_bursts() {
        let is_double = |samples: &[f64]| has_two_sweeps(samples, &Survey::of(samples));
        let etalon = |x: f64| continuum(x) * (1.0 + (std::f64::consts::TAU * x * 1100.0 / SAMPLES_PER_CM).cos());
        for before in [450, 1550] {
            let forward = Bench { chirp: 2.0, ..Bench::default() }.scan(before, 1550);
            let backward: Vec<f64> = forward.iter().rev().copied().collect();
            assert!(is_double(&[forward.clone(), backward.clone()].concat()));
            assert!(is_double(&[backward, forward.clone()].concat()));
            assert!(!is_double(&forward));
            assert!(!is_double(&Bench { band: etalon, ..Bench::default() }.scan(before, 1550)));
        }
    }
}
