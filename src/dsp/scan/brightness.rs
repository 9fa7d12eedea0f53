//! Undoing a source whose brightness drifts during a scan, as the sun's does behind cloud.

use super::burst::Excursion;
use super::survey::Survey;
use crate::dsp::numerics::curves::smooth_step;
use crate::dsp::numerics::fft;
use crate::dsp::numerics::mirror::mirror_padded;

/// The low-pass filter's response has died away after so many periods of its cutoff.
const SETTLING_PERIODS: f64 = 8.0;
/// The filter starts to fall at a fifth of its cutoff, and is zero at the cutoff.
const FILTER_STEEPNESS: f64 = 1.25;
/// The bridge reaches at least so many periods of the cutoff on each side of the burst.
const BRIDGE_PERIODS: f64 = 2.0;
/// A DC-coupled detector gives a level of more than this share of the burst's amplitude.
const MIN_LEVEL_OVER_BURST: f64 = 0.5;

/// A scan with its drift divided out.
pub struct Steadied {
    /// The samples over their own DC level, times the mean of that.
    pub samples: Vec<f64>,
    /// How far the level swung, as a share of its mean.
    pub swing: f64,
}

/// Divides out what is slower than `cutoff` cycles a sample.
/// `None` if there is no DC level to divide by, as behind an AC-coupled amplifier.
///
/// The burst has slow parts of its own, which are not drift, so the level is bridged across it.
pub fn steadied(samples: &[f64], cutoff: f64) -> Option<Steadied> {
    let rough_level = low_passed(samples, cutoff);
    let modulation: Vec<f64> = samples.iter().zip(&rough_level).map(|(sample, level)| sample - level).collect();
    let burst = Survey::of(&modulation).largest_excursion(&modulation);
    let mut without_burst = samples.to_vec();
    if burst.is_burst {
        bridge_burst(&mut without_burst, &rough_level, burst, cutoff);
    }

    let level = low_passed(&without_burst, cutoff);
    let Survey { mean, low, high, .. } = Survey::of(&level);
    let keeps_its_sign = low * high > 0.0;
    let has_dc_level = keeps_its_sign && mean.abs() > MIN_LEVEL_OVER_BURST * burst.amplitude;
    has_dc_level.then(|| Steadied {
        samples: samples.iter().zip(level).map(|(sample, level)| sample * mean / level).collect(),
        swing: (high - low) / mean.abs(),
    })
}

/// Blends the samples around `burst` into the straight line between the `level` on its two sides.
fn bridge_burst(samples: &mut [f64], level: &[f64], burst: Excursion, cutoff: f64) {
    let reach = (BRIDGE_PERIODS / cutoff).max(burst.width as f64);
    let start = burst.index.saturating_sub(reach as usize);
    let end = (burst.index + reach as usize).min(samples.len() - 1);
    for (i, sample) in samples.iter_mut().enumerate().take(end).skip(start) {
        let straight = level[start] + (level[end] - level[start]) * (i - start) as f64 / (end - start) as f64;
        let share_of_straight = smooth_step(2.0 - 2.0 * i.abs_diff(burst.index) as f64 / reach);
        *sample += share_of_straight * (straight - *sample);
    }
}

/// `samples` without what is faster than `cutoff` cycles a sample.
fn low_passed(samples: &[f64], cutoff: f64) -> Vec<f64> {
    let settling_len = ((SETTLING_PERIODS / cutoff) as usize).min(samples.len());
    let size = fft::quick_size(samples.len() + 4 * settling_len);
    let mut bins = fft::forward(&mut mirror_padded(samples, size));
    for (k, bin) in bins.iter_mut().enumerate() {
        *bin *= smooth_step(FILTER_STEEPNESS - FILTER_STEEPNESS * k as f64 / size as f64 / cutoff);
    }
    let mut filtered = fft::inverse(bins);
    filtered.truncate(samples.len());
    filtered
}
