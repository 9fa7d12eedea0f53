//! Telling a ratio in percent from a fraction, where a file does not say which it has.

use crate::dsp::numerics::statistics::median_of_known;
use crate::model::{Scale, runs_where};

/// Only noise lifts a fraction above this.
const MAX_FRACTION: f64 = 2.0;
/// The same for percent.
const MAX_PERCENT: f64 = 120.0;
/// A band of light has at least so many points above [`MAX_FRACTION`]; noise seldom stays there so long.
const MIN_BAND_POINTS: usize = 3;
/// With so many, it is one even if there is noise elsewhere.
const LONG_BAND_POINTS: usize = 12;
/// The ups and downs of a band add up to less than so many times its height. Those of noise add up to more.
const MAX_BAND_VARIATION: f64 = 4.0;
/// Where little light is divided by little light, the ratio reaches at least this share as far below zero as above.
const NOISE_SYMMETRY: f64 = 0.05;
/// A filter that passes more than so many percent is no fraction with a flaw.
const PLAIN_PASSBAND: f64 = 10.0;
/// Most of a fraction lies above this, unless the sample is a filter. So does none of a filter's percent.
const MIN_OPEN_FRACTION: f64 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GuessedScale {
    pub scale: Scale,
    /// Whether the other scale is as good as ruled out.
    pub is_sure: bool,
}

/// The scale of `ratios`, which are in the order of their x and may hold NaN.
pub fn guess_scale(ratios: &[f64]) -> GuessedScale {
    let sure = |scale| GuessedScale { scale, is_sure: true };
    let known = ratios.iter().filter(|ratio| !ratio.is_nan()).count();
    let too_high = ratios.iter().filter(|ratio| **ratio > MAX_FRACTION).count();
    if too_high == 0 {
        return sure(Scale::Plain);
    }
    let highest = ratios.iter().copied().fold(0.0, f64::max);
    let lowest = ratios.iter().copied().fold(0.0, f64::min);
    let far_below_zero = ratios.iter().filter(|ratio| **ratio < -MAX_FRACTION).count();
    // Noise puts as many points far below zero as far above.
    if 4 * too_high.saturating_sub(far_below_zero) > known {
        return sure(Scale::Percent);
    }

    let band = longest_band(ratios);
    let is_noisy = lowest < -NOISE_SYMMETRY * band.map_or(highest, |band| band.height);
    let is_mostly_open = median_of_known(ratios.iter().copied()).is_some_and(|median| median > MIN_OPEN_FRACTION);
    match band {
        Some(band) if !is_noisy || band.len >= LONG_BAND_POINTS => {
            let is_likelier_fraction = is_mostly_open && band.height < PLAIN_PASSBAND;
            let scale = if is_likelier_fraction { Scale::Plain } else { Scale::Percent };
            GuessedScale { scale, is_sure: !is_mostly_open }
        }
        _ => GuessedScale { scale: Scale::Plain, is_sure: is_mostly_open || is_noisy && band.is_none() },
    }
}

/// A run of points above [`MAX_FRACTION`] that is smooth enough to be light.
#[derive(Debug, Clone, Copy)]
struct Band {
    len: usize,
    height: f64,
}

/// Noise at a dark end of the axis may rise smoothly too, so a run that reaches an end must be long.
fn longest_band(ratios: &[f64]) -> Option<Band> {
    let mut bands = Vec::new();
    for points in runs_where(ratios, |ratio| ratio > MAX_FRACTION) {
        let is_at_end = points.start == 0 || points.end == ratios.len();
        let run = &ratios[points];
        if run.len() >= if is_at_end { LONG_BAND_POINTS } else { MIN_BAND_POINTS } {
            let height = run.iter().copied().fold(0.0, f64::max);
            let variation: f64 = run.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
            bands.extend(
                (variation < MAX_BAND_VARIATION * height && height <= MAX_PERCENT)
                    .then_some(Band { len: run.len(), height }),
            );
        }
    }
    bands.into_iter().max_by_key(|band| band.len)
}
