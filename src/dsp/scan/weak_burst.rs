//! Finding a burst that no single sample shows, by the energy of several together.

use crate::dsp::numerics::statistics::{CubeRootScatter, index_of_max};

/// The numbers of samples whose energy is summed, for narrow bursts and for long ones.
const WIDTHS: [usize; 5] = [2, 6, 20, 64, 256];
/// A width is tried if the scan has so many times as many samples.
const MIN_WIDTHS_PER_SCAN: usize = 8;
/// About so many sums show how the energy scatters.
const SUMS_FOR_SCATTER: usize = 1024;
/// Standard deviations by which a burst exceeds the most that noise is likely to reach.
const MARGIN: f64 = 0.9;
/// A burst has at least so many times the typical energy, however steady that is.
const MIN_ENERGY_RATIO: f64 = 2.0;
/// Nothing elsewhere comes to this share of its significance, as the beats of a few lines do.
const MAX_RIVAL_SHARE: f64 = 0.85;

#[derive(Debug, Clone, Copy)]
pub struct WeakBurst {
    /// Its largest sample.
    pub index: usize,
    pub amplitude: f64,
    /// In samples.
    pub width: usize,
    /// In standard deviations of the noise's energy.
    significance: f64,
}

/// `samples` have had their level taken off.
pub fn find(samples: &[f64]) -> Option<WeakBurst> {
    let mut energy_before = Vec::with_capacity(samples.len() + 1);
    let mut total = 0.0;
    energy_before.push(total);
    for sample in samples {
        total += sample * sample;
        energy_before.push(total);
    }
    let widths = WIDTHS.into_iter().filter(|width| MIN_WIDTHS_PER_SCAN * width <= samples.len());
    let found = widths.filter_map(|width| find_of_width(samples, &energy_before, width));
    found.max_by(|one, other| one.significance.total_cmp(&other.significance))
}

fn find_of_width(samples: &[f64], energy_before: &[f64], width: usize) -> Option<WeakBurst> {
    let starts = 0..samples.len() + 1 - width;
    let energy_from = |start: usize| energy_before[start + width] - energy_before[start];
    let stride = (starts.len() / SUMS_FOR_SCATTER) | 1;
    let scatter = CubeRootScatter::of(starts.clone().step_by(stride).map(energy_from), width as f64)?;
    let scatter = scatter.at_most((samples.len() / width) as f64);

    let start = index_of_max(starts.clone().map(energy_from));
    let significance = scatter.deviations(energy_from(start));
    let most_from_noise = (2.0 * (samples.len() as f64).ln()).sqrt();
    if significance < most_from_noise + MARGIN || energy_from(start) < MIN_ENERGY_RATIO * scatter.median {
        return None;
    }
    let own_reach = (4 * width).max(samples.len() / 16);
    let rival = starts.filter(|other| other.abs_diff(start) > own_reach).map(energy_from).fold(0.0, f64::max);
    if scatter.deviations(rival) > MAX_RIVAL_SHARE * significance {
        return None;
    }
    let index = start + index_of_max(samples[start..start + width].iter().map(|sample| sample.abs()));
    Some(WeakBurst { index, amplitude: samples[index].abs(), width, significance })
}
