//! The burst that the scans of a group are aligned on, and against which their strength is measured.

use std::ops::Range;
use std::sync::Arc;

use crate::dsp::numerics::statistics::{mean, median};
use crate::dsp::scan::align::{self, Reference};
use crate::dsp::scan::burst::Excursion;
use crate::dsp::scan::drift::Drift;
use crate::dsp::scan::power_profile::{Division, PowerProfile, has_lines};
use crate::pipeline::scan::PreparedScan;

/// A burst of this contrast is clear enough in one scan for the others to be aligned on it.
const CLEAR_CONTRAST: f64 = 12.0;
/// The samples on each side of a burst that scans are aligned by.
const REACH: Range<usize> = 128..2048;
/// Beside a weak burst there is only noise, so fewer are taken.
const LEAST_REACH_IF_WEAK: usize = 48;
/// A typical scan's burst is within this share of the median's amplitude.
const TYPICAL_AMPLITUDE: f64 = 0.25;
/// A scan is aligned on a burst of its own elsewhere if that raises its likeness by so much.
const LIKENESS_TO_MOVE: f64 = 0.05;
/// A smaller fraction of a sample is not worth a transform.
const NEGLIGIBLE_SHIFT: f64 = 1e-7;

/// What scans have to be aligned by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Landmark {
    Burst,
    /// The fringes of a laser or a lamp.
    Fringes,
    Nothing,
}

/// A scan on a template's axis, without its drift.
#[derive(Debug, Clone)]
pub struct AlignedScan {
    /// Zero where the scan does not reach.
    pub samples: Arc<Vec<f64>>,
    /// The samples that it does reach.
    pub covered: Range<usize>,
    /// The scan's own sample `i + lag` is now at `i`.
    pub lag: f64,
    /// Its signal over the template's.
    pub gain: f64,
    pub drift: Drift,
}

#[derive(Debug)]
pub struct Template {
    /// Without drift.
    samples: Vec<f64>,
    pub burst: Excursion,
    pub landmark: Landmark,
    /// Whether the burst is too weak to be taken from one scan.
    pub is_weak: bool,
    reach: usize,
    /// The samples by which strength is measured.
    core: Range<usize>,
    /// The gain is the sum of those samples times these.
    gain_weights: Vec<f64>,
    pub division: Division,
    pub signal: PowerProfile,
}

impl Template {
    /// A template for most of `scans`: a typical one, or where that is too weak, their sum.
    pub fn for_most_of(scans: &[&PreparedScan]) -> Self {
        let median_of =
            |figure: fn(&Excursion) -> f64| median(&mut Vec::from_iter(scans.iter().map(|scan| figure(&scan.burst))));
        let amplitude = median_of(|burst| burst.amplitude);
        let index = median_of(|burst| burst.index as f64) as usize;
        let has_typical_amplitude =
            |scan: &&&PreparedScan| (scan.burst.amplitude - amplitude).abs() <= TYPICAL_AMPLITUDE * amplitude;
        let candidates = || scans.iter().filter(has_typical_amplitude);
        let typical = candidates()
            .find(|scan| scan.burst.index.abs_diff(index) <= scan.burst.width)
            .or(candidates().next())
            .unwrap_or(&scans[0]);
        if scans.len() == 1 || typical.burst.contrast >= CLEAR_CONTRAST {
            return Self::of(typical);
        }
        let sum = typical.with_samples(trimmed_mean(scans, typical.len()));
        // Scans whose origins differ blur each other, and then one of them is the better start.
        let most_have_bursts = median_of(|burst| f64::from(burst.is_burst)) > 0.0;
        let sum_is_blurred = most_have_bursts && sum.burst.amplitude < 0.6 * amplitude;
        if sum.burst.is_burst && !sum_is_blurred { Self::of_mean(&sum) } else { Self::of(typical) }
    }

    /// From the mean of weak scans.
    pub fn of_mean(mean: &PreparedScan) -> Self {
        Self::new(mean, true)
    }

    pub fn of(scan: &PreparedScan) -> Self {
        Self::new(scan, scan.burst.contrast < CLEAR_CONTRAST)
    }

    fn new(scan: &PreparedScan, is_weak: bool) -> Self {
        let samples = scan.drift().removed_from(&scan.samples);
        let len = samples.len();
        let mut burst = scan.burst;
        let landmark = if burst.is_burst {
            Landmark::Burst
        } else {
            burst = Excursion { index: len / 2, width: len, ..burst };
            if has_lines(&samples) { Landmark::Fringes } else { Landmark::Nothing }
        };
        let least_reach = if is_weak { LEAST_REACH_IF_WEAK } else { REACH.start };
        let around_burst = |reach: usize| burst.index.saturating_sub(reach)..len.min(burst.index + reach);
        let core = around_burst((burst.width / 2).min(REACH.end));
        let level = mean(&samples[core.clone()]);
        let energy: f64 = samples[core.clone()].iter().map(|sample| (sample - level).powi(2)).sum();
        let division = Division::new(len, if burst.is_burst { around_burst(burst.width) } else { 0..0 });
        Self {
            burst,
            landmark,
            is_weak,
            reach: burst.width.clamp(least_reach, REACH.end),
            gain_weights: samples[core.clone()]
                .iter()
                .map(|sample| (sample - level) / energy.max(f64::MIN_POSITIVE))
                .collect(),
            core,
            signal: division.profile(&samples, &(0..len)),
            division,
            samples,
        }
    }

    /// Its samples.
    pub fn len(&self) -> usize {
        self.samples.len()
    }

    /// The standard deviation of a gain, where the samples have white noise of this `variance`.
    pub fn gain_error(&self, variance: f64) -> f64 {
        (variance * self.gain_weights.iter().map(|weight| weight * weight).sum::<f64>()).sqrt()
    }

    pub fn gain_of(&self, samples: &[f64]) -> f64 {
        samples[self.core.clone()].iter().zip(&self.gain_weights).map(|(sample, weight)| sample * weight).sum()
    }

    pub fn align(&self, scan: &PreparedScan) -> AlignedScan {
        let drift = scan.drift();
        let mut samples = drift.removed_from(&scan.samples);
        let lag = self.lag_of(&samples, scan);
        let whole_lag = lag.round() as isize;
        let fraction = lag - whole_lag as f64;
        if fraction.abs() > NEGLIGIBLE_SHIFT {
            samples = align::shifted(&samples, fraction);
        }

        let on_axis = |own_index: usize| own_index.saturating_add_signed(-whole_lag).min(self.len());
        let covered = on_axis(0)..on_axis(samples.len());
        if whole_lag != 0 || samples.len() != self.len() {
            let mut moved = vec![0.0; self.len()];
            for index in covered.clone() {
                moved[index] = samples[index.wrapping_add_signed(whole_lag)];
            }
            samples = moved;
        }
        let gain = if self.landmark == Landmark::Nothing { 1.0 } else { self.gain_of(&samples) };
        AlignedScan { samples: Arc::new(samples), covered, lag, gain, drift }
    }

    /// A scan's own largest excursion may be a glitch, so its burst is first looked for where the template has it.
    fn lag_of(&self, levelled: &[f64], scan: &PreparedScan) -> f64 {
        if self.landmark == Landmark::Nothing {
            return 0.0;
        }
        let reference = Reference { samples: &self.samples, burst: self.burst.index, reach: self.reach };
        let align_at = |guess: usize| reference.align(levelled, guess, scan.survey.wing_rms());
        let in_place = align_at(self.burst.index);
        let own_offset = scan.burst.index as f64 - self.burst.index as f64;
        let has_burst_elsewhere = scan.burst.is_burst && (own_offset - in_place.lag).abs() > 4.0;
        if self.landmark == Landmark::Burst && has_burst_elsewhere && in_place.likeness < 1.0 - LIKENESS_TO_MOVE {
            let elsewhere = align_at(scan.burst.index);
            if elsewhere.likeness > in_place.likeness + LIKENESS_TO_MOVE {
                return elsewhere.lag;
            }
        }
        in_place.lag
    }
}

/// The mean of the scans as they lie, with the highest and lowest quarter of them left out at each sample.
fn trimmed_mean(scans: &[&PreparedScan], len: usize) -> Vec<f64> {
    let drifts: Vec<Drift> = scans.iter().map(|scan| scan.drift()).collect();
    let mut values = Vec::with_capacity(scans.len());
    let mean_at = |index: usize| {
        values.clear();
        values.extend(
            scans.iter().zip(&drifts).filter_map(|(scan, drift)| Some(scan.samples.get(index)? - drift.at(index))),
        );
        values.sort_unstable_by(f64::total_cmp);
        let trimmed = (values.len() + 1) / 4;
        mean(&values[trimmed..values.len() - trimmed])
    };
    (0..len).map(mean_at).collect()
}

impl AlignedScan {
    /// The samples that both reach.
    pub fn shared_with(&self, other: &Self) -> Range<usize> {
        let start = self.covered.start.max(other.covered.start);
        start..self.covered.end.min(other.covered.end).max(start)
    }
}
