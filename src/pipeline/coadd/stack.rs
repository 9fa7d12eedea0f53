//! The running mean of scans that are like each other.

use std::sync::{Arc, OnceLock};

use crate::dsp::scan::align::{self, ScanWithBurst};
use crate::pipeline::scan::PreparedScan;

/// How much two bursts may differ beyond their noise, as RMS over RMS.
const BURST_TOLERANCE: f64 = 0.1;
/// The same for whole records that have no burst.
const RECORD_TOLERANCE: f64 = 0.5;
/// How many times noisier than another a scan may be.
const NOISE_TOLERANCE: f64 = 3.0;
/// How many scans are remembered by number.
pub const MAX_NAMED_SCANS: usize = 200;

/// How a scan differs from a stack.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Difference {
    /// In samples.
    Length { own: usize, others: usize },
    /// Its noise over the stack's.
    Noise(f64),
    /// RMS of the difference over that of the signal.
    Shape(f64),
}

/// How a scan, or another stack, compares with a stack.
pub struct Comparison {
    /// Its sample at `i + lag` belongs at the stack's `i`.
    pub lag: f64,
    /// There is none if it belongs to the stack.
    pub difference: Option<Difference>,
}

#[derive(Debug, Clone)]
pub struct Stack {
    /// The first scan, whose samples have become the mean.
    pub mean: PreparedScan,
    /// How many scans it is the mean of.
    pub scans: u64,
    /// The numbers of the first of them.
    pub members: Vec<u64>,
    /// For each sample, how many scans did not reach it once aligned. Empty while all do.
    missed: Vec<u32>,
    /// The first scan's noise, found when first needed.
    noise: OnceLock<f64>,
}

/// An upper bound on the noise: the RMS of the outer half of the longer side, about local means.
fn wing_rms(scan: &PreparedScan) -> f64 {
    let samples = &scan.samples[..];
    let burst = scan.burst.index;
    let wing =
        if 2 * burst > samples.len() { &samples[..burst / 2] } else { &samples[burst.midpoint(samples.len())..] };
    let squares_about_mean = |stretch: &[f64]| {
        let mean = stretch.iter().sum::<f64>() / stretch.len() as f64;
        stretch.iter().map(|y| (y - mean).powi(2)).sum::<f64>()
    };
    let sum_of_squares: f64 = wing.chunks(128).map(squares_about_mean).sum();
    let rms = (sum_of_squares / wing.len().max(1) as f64).sqrt();
    rms.max(1e-5 * scan.burst.amplitude)
}

impl Stack {
    pub fn new(number: u64, scan: PreparedScan) -> Self {
        Self { mean: scan, scans: 1, members: vec![number], missed: Vec::new(), noise: OnceLock::new() }
    }

    /// Its samples.
    pub fn len(&self) -> usize {
        self.mean.samples.len()
    }

    fn noise(&self) -> f64 {
        *self.noise.get_or_init(|| wing_rms(&self.mean))
    }

    pub fn compare(&self, other: &Self, length_tolerance: usize) -> Comparison {
        if other.len().abs_diff(self.len()) > length_tolerance {
            let difference = Difference::Length { own: other.len(), others: self.len() };
            return Comparison { lag: 0.0, difference: Some(difference) };
        }
        let both_have_bursts = self.mean.burst.is_burst && other.mean.burst.is_burst;
        let mut comparison = if both_have_bursts { self.compare_bursts(other) } else { self.compare_records(other) };
        let noise_ratio = other.noise() / self.noise();
        if !(1.0 / NOISE_TOLERANCE..=NOISE_TOLERANCE).contains(&noise_ratio) {
            comparison.difference.get_or_insert(Difference::Noise(noise_ratio));
        }
        comparison
    }

    fn with_burst(&self) -> ScanWithBurst<'_> {
        ScanWithBurst { samples: &self.mean.samples, burst: self.mean.burst.index }
    }

    fn compare_bursts(&self, other: &Self) -> Comparison {
        let found = align::compare(self.with_burst(), other.with_burst());
        let misfit_from_noise = 2.0 * found.samples as f64 * (self.noise().powi(2) + other.noise().powi(2));
        let differs = found.misfit > BURST_TOLERANCE.powi(2) * found.energy + misfit_from_noise;
        Comparison {
            lag: found.lag,
            difference: differs.then(|| Difference::Shape((found.misfit / found.energy).sqrt())),
        }
    }

    /// Without a burst there is nothing to align on, so scans must agree as they lie.
    fn compare_records(&self, other: &Self) -> Comparison {
        let mut energy = 0.0;
        let mut misfit = 0.0;
        for (ours, theirs) in self.mean.samples.iter().zip(other.mean.samples.iter()) {
            let ours = ours - self.mean.dc_level;
            let theirs = theirs - other.mean.dc_level;
            energy += ours * ours;
            misfit += (ours - theirs).powi(2);
        }
        let share = misfit / energy;
        Comparison { lag: 0.0, difference: (share > RECORD_TOLERANCE.powi(2)).then(|| Difference::Shape(share.sqrt())) }
    }

    /// Adds a scan whose sample at `i + lag` belongs at `i`.
    pub fn add(&mut self, number: u64, scan: &PreparedScan, lag: f64) {
        // The noise is that of one scan, so it is taken before the samples become a mean.
        self.noise();
        let whole_lag = lag.round() as isize;
        let fraction = lag - whole_lag as f64;
        let shifted = (fraction.abs() > 1e-9).then(|| align::shifted(&scan.samples, fraction));
        let samples = shifted.as_deref().unwrap_or(&scan.samples);
        // A DC level that differs from scan to scan would leave a step where one of them ends.
        let extra_level = scan.dc_level - self.mean.dc_level;
        let mean = Arc::make_mut(&mut self.mean.samples);
        self.missed.resize(mean.len(), 0);
        self.scans += 1;
        for (i, (mean, missed)) in mean.iter_mut().zip(&mut self.missed).enumerate() {
            match samples.get(i.wrapping_add_signed(whole_lag)) {
                Some(sample) => *mean += (sample - extra_level - *mean) / (self.scans - u64::from(*missed)) as f64,
                None => *missed += 1,
            }
        }
        if self.members.len() < MAX_NAMED_SCANS {
            self.members.push(number);
        }
    }

    /// Whether to use this stack rather than `other`.
    pub fn beats(&self, other: &Self, length_tolerance: usize) -> bool {
        if self.mean.flaw != other.mean.flaw {
            return self.mean.flaw < other.mean.flaw;
        }
        if self.len().abs_diff(other.len()) > length_tolerance {
            return if self.len() > other.len() { self.beats_shorter(other) } else { !other.beats_shorter(self) };
        }
        let advantage = self.signal_to_noise() / other.signal_to_noise();
        if (0.5..=2.0).contains(&advantage) || !self.mean.burst.is_burst {
            self.scans > other.scans
        } else {
            self.scans as f64 * advantage.powi(2) > other.scans as f64
        }
    }

    /// Samples are lost far more often than gained, so longer scans win from a minority, unless there is
    /// just one, which may be two scans run together.
    fn beats_shorter(&self, shorter: &Self) -> bool {
        self.scans >= shorter.scans || self.scans >= 2 && 10 * self.scans >= shorter.scans
    }

    fn signal_to_noise(&self) -> f64 {
        self.mean.burst.amplitude / self.noise()
    }
}
