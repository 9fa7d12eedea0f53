//! Finding a glitch among fringes that are larger than it is. Light is smooth from sample to sample, unless its band
//! nears the Nyquist limit, so fourth differences leave little of it and all of a sudden jump.

use super::burst::Excursion;
use super::excerpt::Excerpt;
use super::survey::{BLOCK_LEN, Survey};
use crate::dsp::numerics::simd::vectorized;
use crate::dsp::numerics::statistics::{index_of_max, median};

/// Samples whose largest fourth difference is taken together.
const RUN_LEN: usize = 4 * BLOCK_LEN;
/// The fourth difference of a spike is so many times its height.
const GAIN_OF_SPIKE: f64 = 6.0;
/// No fourth difference is more than so many times the range of its samples.
const GAIN_OF_RANGE: f64 = 8.0;
/// About so many runs show what is typical.
const RUNS_FOR_MEDIAN: usize = 24;
/// A glitch's fourth difference is so many times the largest of a typical run.
const CONTRAST: f64 = 4.0;
/// And so many times the RMS of those at [`BEFORE`] on one side.
const SHARPNESS: f64 = 14.0;
const BEFORE: std::ops::Range<usize> = 5..29;
/// Only so many of the roughest places are examined.
const MAX_EXAMINED: usize = 8;
/// An echo's fourth differences have at least this correlation with the burst's.
const ECHO_CORRELATION: f64 = 0.85;
const ECHO_REACH: usize = 16;

#[inline(always)]
fn fourth_difference([a, b, c, d, e]: &[f64; 5]) -> f64 {
    (a + e) - 4.0 * (b + d) + 6.0 * c
}

/// The fourth differences of the samples within `reach` of `centre`, which are zero where the scan ends.
fn roughness_around(samples: &[f64], centre: usize, reach: usize) -> Vec<f64> {
    let at = |place: usize| {
        let window = samples.get((centre + place).checked_sub(reach + 2)?..)?.first_chunk()?;
        Some(fourth_difference(window))
    };
    (0..=2 * reach).map(|place| at(place).unwrap_or(0.0)).collect()
}

fn roughest_near(samples: &[f64], centre: usize, reach: usize) -> usize {
    let roughness = roughness_around(samples, centre, reach);
    (centre + index_of_max(roughness.into_iter().map(f64::abs))).saturating_sub(reach)
}

/// The index of a glitch of at least `least_height` that is neither the burst nor an echo of it.
pub fn sharp_glitch(samples: &[f64], survey: &Survey, burst: Excursion, least_height: f64) -> Option<usize> {
    let places = rough_runs(samples, survey, GAIN_OF_SPIKE * least_height)
        .into_iter()
        .take(MAX_EXAMINED)
        .map(|run| roughest_near(samples, run * RUN_LEN + RUN_LEN / 2 + 2, RUN_LEN / 2));
    let mut sharp_places =
        places.filter(|place| place.abs_diff(burst.index) > BEFORE.start + 3 && is_sharp(samples, *place));
    sharp_places.find(|place| {
        let of_burst = roughest_near(samples, burst.index, (burst.width / 2).min(RUN_LEN));
        let is_of_wide_band = place.abs_diff(of_burst) < BEFORE.start
            && burst.width <= 2 * BLOCK_LEN
            && place.abs_diff(burst.index) < BLOCK_LEN / 2;
        let of_burst = if *place == of_burst { burst.index } else { of_burst };
        !is_of_wide_band && !is_echo(samples, *place, of_burst) && !is_mirrored(samples, *place, burst)
    })
}

/// The runs with a fourth difference that stands out and is over `least`, the roughest first.
fn rough_runs(samples: &[f64], survey: &Survey, least: f64) -> Vec<usize> {
    let runs = 0..samples.len().div_ceil(RUN_LEN);
    let could_be_rough = |run: &usize| {
        let blocks = || survey.blocks.iter().skip(run * RUN_LEN / BLOCK_LEN).take(RUN_LEN / BLOCK_LEN + 1);
        let high = blocks().map(|block| block.high).fold(f64::MIN, f64::max);
        let low = blocks().map(|block| block.low).fold(f64::MAX, f64::min);
        GAIN_OF_RANGE * (high - low) > least
    };
    let stride = runs.len() / RUNS_FOR_MEDIAN + 1;
    let typical = median(&mut Vec::from_iter(runs.clone().step_by(stride).map(|run| largest_in_run(samples, run))));
    let mut peaks: Vec<(usize, f64)> =
        runs.filter(could_be_rough).map(|run| (run, largest_in_run(samples, run))).collect();
    peaks.retain(|(_, peak)| *peak > least.max(CONTRAST * typical));
    peaks.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    peaks.into_iter().map(|(run, _)| run).collect()
}

fn largest_in_run(samples: &[f64], run: usize) -> f64 {
    let run = &samples[run * RUN_LEN..samples.len().min((run + 1) * RUN_LEN + 4)];
    vectorized(
        #[inline(always)]
        || {
            // Positive numbers are in the order of their bits, and the compiler can vectorize a maximum of integers.
            let sizes = run.array_windows().map(|window| fourth_difference(window).abs().to_bits() as i64);
            f64::from_bits(sizes.fold(0, i64::max) as u64)
        },
    )
}

fn is_sharp(samples: &[f64], place: usize) -> bool {
    let roughness = roughness_around(samples, place, BEFORE.end);
    let mean_square = |side: &[f64]| side.iter().map(|value| value * value).sum::<f64>() / side.len() as f64;
    let before = (place > BEFORE.end).then(|| mean_square(&roughness[..BEFORE.len()]));
    let after = (place + BEFORE.end < samples.len()).then(|| mean_square(&roughness[roughness.len() - BEFORE.len()..]));
    before.into_iter().chain(after).any(|beside| roughness[BEFORE.end].powi(2) > SHARPNESS.powi(2) * beside)
}

fn is_echo(samples: &[f64], place: usize, of_burst: usize) -> bool {
    let excerpt =
        |centre: usize| Excerpt::around(&roughness_around(samples, centre, ECHO_REACH), ECHO_REACH, ECHO_REACH);
    let (own, burst) = (excerpt(place), excerpt(of_burst));
    own.best_correlation(&burst, 4) > ECHO_CORRELATION * (own.energy() * burst.energy()).sqrt()
}

fn is_mirrored(samples: &[f64], place: usize, burst: Excursion) -> bool {
    let largest_near = |centre: usize, reach: usize| {
        roughness_around(samples, centre, reach).into_iter().map(f64::abs).fold(0.0, f64::max)
    };
    let slack = burst.width.min(place.abs_diff(burst.index) / 2);
    let image = (2 * burst.index).checked_sub(place);
    image.is_some_and(|image| 3.0 * largest_near(image, slack) > largest_near(place, 0))
}
