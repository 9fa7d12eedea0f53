//! Undoing a source whose brightness drifts during a scan, as the sun's does behind cloud.

use super::burst::Survey;
use crate::dsp::numerics::curves::smooth_step;
use crate::dsp::numerics::fft;

/// `samples` without what is faster than `cutoff` cycles a sample.
fn low_passed(samples: &[f64], cutoff: f64) -> Vec<f64> {
    let (len, margin) = (samples.len(), ((8.0 / cutoff) as usize).min(samples.len()));
    let size = fft::quick_size(len + 4 * margin);
    let mut bins = fft::forward(&mut fft::mirrored(samples, size));
    bins.iter_mut().enumerate().for_each(|(k, bin)| *bin *= smooth_step(1.25 - 1.25 * k as f64 / size as f64 / cutoff));
    let mut level = fft::inverse(bins);
    level.truncate(len);
    level
}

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
    let rough = low_passed(samples, cutoff);
    let swings: Vec<f64> = samples.iter().zip(&rough).map(|(y, level)| y - level).collect();
    let (burst, mut bridged) = (Survey::of(&swings).largest_excursion(&swings), samples.to_vec());
    let reach = (2.0 / cutoff).max(burst.width as f64);
    let (from, to) =
        (burst.index.saturating_sub(reach as usize), (burst.index + reach as usize).min(samples.len() - 1));
    for i in (from..to).filter(|_| burst.is_burst) {
        let share = smooth_step(2.0 - 2.0 * i.abs_diff(burst.index) as f64 / reach);
        let straight = rough[from] + (rough[to] - rough[from]) * (i - from) as f64 / (to - from) as f64;
        bridged[i] += share * (straight - samples[i]);
    }
    let level = low_passed(&bridged, cutoff);
    let Survey { mean, low, high, .. } = Survey::of(&level);
    let has_level = low * high > 0.0 && mean.abs() > 0.5 * burst.amplitude;
    has_level.then(|| Steadied {
        samples: samples.iter().zip(level).map(|(y, level)| y * mean / level).collect(),
        swing: (high - low) / mean.abs(),
    })
}
