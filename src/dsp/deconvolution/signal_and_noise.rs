//! Parting the data's power into signal and noise, to know how much a self-deconvolution must smooth.

use super::noise_band::{NoiseBand, relative_noise_power};
use super::operator::smoother_gain;
use super::slit::LocalSlit;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::statistics::{index_of_min, median};

/// Bins are averaged in groups, of which so many span one cycle in a line's width.
const GROUPS_PER_CYCLE: f64 = 24.0;
/// However narrow the line, there are about so many groups.
const MIN_GROUPS: usize = 16;
/// The floor is measured only where the window leaves more than this share of the noise's power.
const MIN_NOISE_POWER: f64 = 0.01;
/// Power below so many times the floor is noise.
const FLOOR_MARGIN: f64 = 4.0;
/// A line's own power is of use to scale the signal by, once it has fallen below this share.
const LINE_POWER_FALLEN: f64 = 0.7;
/// It has died away when it is down to this share.
const LINE_POWER_GONE: f64 = 0.01;
/// From there on, power above so many times what lines could give is noise.
const LINE_MARGIN: f64 = 6.0;
/// The signal has ended where so many groups in a row are noise.
const NOISE_RUN: usize = 8;
/// Power below this share of the greatest is the rounding of the arithmetic.
const ROUNDING: f64 = 1e-28;

/// The widest smoother, over the line's width. Any more would leave the lines wider than they were.
const MAX_SMOOTHING: f64 = 0.7;
/// Each smoother that is tried is this share of the one before.
const SMOOTHING_RATIO: f64 = 0.95;
const SMOOTHING_TRIALS: usize = 110;
/// In judging a smoother, the first so many groups all count.
const UNTHINNED_GROUPS: usize = 512;
/// The rest are thinned to at most so many.
const THINNED_GROUPS: usize = 4096;

/// The mean power of a group of neighbouring bins.
#[derive(Clone, Copy)]
struct MeasuredPower {
    /// In cycles a point.
    frequency: f64,
    power: f64,
}

/// That power, parted.
#[derive(Clone, Copy)]
struct PartedPower {
    /// In cycles a point.
    frequency: f64,
    signal: f64,
    noise: f64,
}

/// The data's power in groups of frequencies, parted into signal and noise.
pub struct SignalAndNoise {
    groups: Vec<PartedPower>,
    /// From this frequency on there is only the rounding of the arithmetic.
    pub rounding_from: f64,
}

impl SignalAndNoise {
    /// From the transform of data whose lines have the shape `line`.
    pub fn of(bins: &[Complex], line: LocalSlit, band: Option<NoiseBand>) -> Self {
        let measured = group_bins(bins, line.width());
        let signal_groups = count_signal_groups(&measured, line, band);
        // Under the signal, the noise is taken to be as strong as just past it.
        let just_past_signal = measured[signal_groups..].iter().take(NOISE_RUN);
        let noise_under_signal = just_past_signal.map(|group| group.power).sum::<f64>() / NOISE_RUN as f64;
        let rounding_from = start_of_rounding(&measured);

        let mut groups = Vec::with_capacity(measured.len());
        for (index, &MeasuredPower { frequency, power }) in measured.iter().enumerate() {
            if frequency >= rounding_from {
                break;
            }
            groups.push(if index < signal_groups {
                let signal = (power - noise_under_signal).max(0.0);
                PartedPower { frequency, signal, noise: noise_under_signal.min(power) }
            } else {
                PartedPower { frequency, signal: 0.0, noise: power }
            });
        }
        Self { groups, rounding_from }
    }

    /// The smoothing with which an operator of this `gain` gives what is nearest to its result on noiseless data.
    pub fn best_smoothing(&self, gain: impl Fn(f64) -> f64, line_width: f64) -> f64 {
        let weighted_groups = self.weighted_groups(gain);
        let error_with = |smoothing: f64| weighted_groups.iter().map(|group| group.error_with(smoothing)).sum::<f64>();
        let smoothing_at = |trial: usize| MAX_SMOOTHING * line_width * SMOOTHING_RATIO.powi(trial as i32);
        let errors = (0..SMOOTHING_TRIALS).map(|trial| error_with(smoothing_at(trial)));
        smoothing_at(index_of_min(errors))
    }

    fn weighted_groups(&self, gain: impl Fn(f64) -> f64) -> Vec<WeightedGroup> {
        let stride = self.groups.len().div_ceil(THINNED_GROUPS).max(1);
        let mut weighted = Vec::new();
        for (index, &power) in self.groups.iter().enumerate() {
            let groups_stood_for = if index < UNTHINNED_GROUPS { 1 } else { stride };
            if index.is_multiple_of(groups_stood_for) {
                let weight = gain(power.frequency).powi(2) * groups_stood_for as f64;
                weighted.push(WeightedGroup { power, weight });
            }
        }
        weighted
    }

    /// The sum of the squares of the noise that `filter` leaves in the data.
    pub fn noise_energy_after(&self, filter: impl Fn(f64) -> f64) -> f64 {
        let group_width = match self.groups[..] {
            [first, second, ..] => second.frequency - first.frequency,
            _ => 0.5,
        };
        let filtered_power: f64 = self.groups.iter().map(|group| group.noise * filter(group.frequency).powi(2)).sum();
        // The negative frequencies hold as much again.
        2.0 * group_width * filtered_power
    }
}

/// A group, and how much it counts in the error of a result.
struct WeightedGroup {
    power: PartedPower,
    /// The operator's squared gain, times the number of groups that this one stands for.
    weight: f64,
}

impl WeightedGroup {
    /// The signal that a smoother takes away, plus the noise that it lets through.
    fn error_with(&self, smoothing: f64) -> f64 {
        let passed = smoother_gain(smoothing, self.power.frequency);
        self.weight * ((1.0 - passed).powi(2) * self.power.signal + passed * passed * self.power.noise)
    }
}

fn group_bins(bins: &[Complex], line_width: f64) -> Vec<MeasuredPower> {
    let size = fft::signal_len(bins) as f64;
    let group_len = ((size / line_width / GROUPS_PER_CYCLE) as usize).clamp(1, bins.len().div_ceil(MIN_GROUPS));
    let mut measured = Vec::new();
    for (index, group) in bins.chunks(group_len).enumerate() {
        let middle_bin = index * group_len + group_len / 2;
        let total_power: f64 = group.iter().map(Complex::norm_sqr).sum();
        measured.push(MeasuredPower { frequency: middle_bin as f64 / size, power: total_power / group.len() as f64 });
    }
    measured
}

/// Signal ends where the power reaches the floor, or stands far above what lines of this shape can
/// give; the second tells noise that zero filling or smoothing has left without a floor.
fn count_signal_groups(measured: &[MeasuredPower], line: LocalSlit, band: Option<NoiseBand>) -> usize {
    let floor = noise_floor(measured, band);
    let strongest_lines = strength_of_lines(measured, line);
    let is_noise = |group: &MeasuredPower| {
        let noise_power = relative_noise_power(band, group.frequency);
        let line_power = line.transfer(group.frequency).norm_sqr();
        let is_at_floor = group.power < FLOOR_MARGIN * floor * noise_power;
        let is_too_strong_for_lines =
            line_power <= LINE_POWER_GONE && group.power > LINE_MARGIN * strongest_lines * line_power;
        let is_beyond_window = noise_power == 0.0;
        is_at_floor || is_too_strong_for_lines || is_beyond_window
    };
    let only_noise_follows = |index: &usize| measured[*index..].iter().take(NOISE_RUN).all(is_noise);
    (1..measured.len()).find(only_noise_follows).unwrap_or(measured.len())
}

/// The noise's power as it was before the window: the median over the upper half of its frequencies.
fn noise_floor(measured: &[MeasuredPower], band: Option<NoiseBand>) -> f64 {
    let mut whitened = Vec::new();
    for group in measured {
        let noise_power = relative_noise_power(band, group.frequency);
        if noise_power > MIN_NOISE_POWER {
            whitened.push(group.power / noise_power);
        }
    }
    let half = whitened.len() / 2;
    if whitened.is_empty() { 0.0 } else { median(&mut whitened[half..]) }
}

/// The greatest ratio of the data's power to that of one line of unit area, where the line's is falling.
fn strength_of_lines(measured: &[MeasuredPower], line: LocalSlit) -> f64 {
    let mut greatest: f64 = 0.0;
    for group in measured {
        let line_power = line.transfer(group.frequency).norm_sqr();
        if line_power > LINE_POWER_GONE && line_power < LINE_POWER_FALLEN {
            greatest = greatest.max(group.power / line_power);
        }
    }
    greatest
}

/// The frequency from which there is only rounding, or 1, which is past them all.
fn start_of_rounding(measured: &[MeasuredPower]) -> f64 {
    let greatest = measured.iter().map(|group| group.power).fold(0.0, f64::max);
    let last_with_data = measured.iter().rposition(|group| group.power > ROUNDING * greatest);
    let first_without = last_with_data.and_then(|last| measured.get(last + 1));
    first_without.map_or(1.0, |group| group.frequency)
}
