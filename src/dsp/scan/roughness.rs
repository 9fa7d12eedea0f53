//! Finding a glitch among fringes that are larger than it is. Light is smooth from sample to sample, unless its band
//! nears the Nyquist limit, so fourth differences leave little of it and all of a sudden jump.

use super::burst::Excursion;
use super::excerpt::Excerpt;
use super::survey::BLOCK_LEN;
use crate::dsp::numerics::simd::vectorized;
use crate::dsp::numerics::statistics::{index_of_max, median};

/// Samples whose largest fourth difference is taken together.
const RUN_LEN: usize = 4 * BLOCK_LEN;
/// The fourth difference of a spike is so many times its height.
const GAIN_OF_SPIKE: f64 = 6.0;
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
pub fn sharp_glitch(samples: &[f64], burst: Excursion, least_height: f64) -> Option<usize> {
    let peaks = largest_in_each_run(samples);
    let stride = peaks.len() / 64 + 1;
    let typical = median(&mut Vec::from_iter(peaks.iter().copied().step_by(stride)));
    let least = (CONTRAST * typical).max(GAIN_OF_SPIKE * least_height);
    let mut rough_runs: Vec<usize> = (0..peaks.len()).filter(|run| peaks[*run] > least).collect();
    rough_runs.sort_by(|one, other| peaks[*other].total_cmp(&peaks[*one]));

    let places = rough_runs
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

fn largest_in_each_run(samples: &[f64]) -> Vec<f64> {
    const LANES: usize = 4;
    let mut peaks = Vec::with_capacity(samples.len() / RUN_LEN + 1);
    vectorized(
        #[inline(always)]
        || {
            for start in (0..samples.len()).step_by(RUN_LEN) {
                let run = &samples[start..samples.len().min(start + RUN_LEN + 4)];
                let mut lanes = [0.0; LANES];
                for group in run.array_windows::<{ LANES + 4 }>().step_by(LANES) {
                    for (lane, peak) in lanes.iter_mut().enumerate() {
                        let window = [group[lane], group[lane + 1], group[lane + 2], group[lane + 3], group[lane + 4]];
                        let size = fourth_difference(&window).abs();
                        *peak = if size > *peak { size } else { *peak };
                    }
                }
                peaks.push(lanes.into_iter().fold(0.0, f64::max));
            }
        },
    );
    peaks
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
