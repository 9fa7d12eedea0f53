//! The running mean of scans that are like each other.

use std::sync::Arc;

use super::prepare::Prepared;
use crate::dsp::align;

/// How much two bursts may differ beyond their noise, as RMS over RMS.
const BURST_TOLERANCE: f64 = 0.1;
/// The same for whole records that have no burst.
const RECORD_TOLERANCE: f64 = 0.5;
/// How many times noisier than another a scan may be.
const NOISE_TOLERANCE: f64 = 3.0;
/// How many scans are remembered by number.
pub const NAMED: usize = 200;

/// How a scan differs from a stack.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Difference {
    Length {
        own: usize,
        others: usize,
    },
    Noise(f64),
    /// RMS of the difference over that of the signal.
    Shape(f64),
}

#[derive(Debug, Clone)]
pub struct Stack {
    /// The first scan, whose samples have become the mean.
    pub mean: Prepared,
    pub scans: u64,
    /// Numbers of the first scans.
    pub members: Vec<u64>,
    /// For each sample, how many scans did not reach it once aligned. Empty while all do.
    missed: Vec<u32>,
    /// RMS of the first scan's quieter wings, found when first needed.
    noise: std::sync::OnceLock<f64>,
}

/// An upper bound on the noise: the RMS of the outer half of each side, about local means.
fn wing_rms(scan: &Prepared) -> f64 {
    let (samples, peak) = (&scan.samples[..], scan.burst.index);
    let wing = if 2 * peak > samples.len() { &samples[..peak / 2] } else { &samples[peak.midpoint(samples.len())..] };
    let squares = |run: &[f64]| {
        let level = run.iter().sum::<f64>() / run.len() as f64;
        run.iter().map(|y| (y - level).powi(2)).sum::<f64>()
    };
    let rms = (wing.chunks(128).map(squares).sum::<f64>() / wing.len().max(1) as f64).sqrt();
    rms.max(1e-5 * scan.burst.amplitude)
}

impl Stack {
    pub fn new(number: u64, scan: Prepared) -> Self {
        Self { mean: scan, scans: 1, members: vec![number], missed: Vec::new(), noise: Default::default() }
    }

    pub fn noise(&self) -> f64 {
        *self.noise.get_or_init(|| wing_rms(&self.mean))
    }

    /// The lag that aligns `other` with this stack, and how it differs, if it does.
    pub fn compare(&self, other: &Self, length_tolerance: usize) -> (f64, Option<Difference>) {
        let (ours, theirs) = (&self.mean, &other.mean);
        let (own, others) = (theirs.samples.len(), ours.samples.len());
        if own.abs_diff(others) > length_tolerance {
            return (0.0, Some(Difference::Length { own, others }));
        }
        let noise_ratio = other.noise() / self.noise();
        let (lag, excess) = if ours.burst.is_burst && theirs.burst.is_burst {
            let found = align::compare((&ours.samples, ours.burst.index), (&theirs.samples, theirs.burst.index));
            let noise = 2.0 * found.samples as f64 * (self.noise().powi(2) + other.noise().powi(2));
            let unlike = found.misfit > BURST_TOLERANCE.powi(2) * found.energy + noise;
            (found.lag, unlike.then_some(found.misfit / found.energy))
        } else {
            // Without a burst there is nothing to align on, so scans must agree as they lie.
            let pairs = ours.samples.iter().zip(theirs.samples.iter()).map(|(a, b)| (a - ours.mean, b - theirs.mean));
            let (energy, misfit) = pairs.fold((0.0, 0.0), |sums, (a, b)| (sums.0 + a * a, sums.1 + (a - b).powi(2)));
            (0.0, Some(misfit / energy).filter(|share| *share > RECORD_TOLERANCE.powi(2)))
        };
        let noisy = !(1.0 / NOISE_TOLERANCE..=NOISE_TOLERANCE).contains(&noise_ratio);
        (lag, excess.map(|share| Difference::Shape(share.sqrt())).or(noisy.then_some(Difference::Noise(noise_ratio))))
    }

    /// Adds a scan whose sample at `i + lag` belongs at `i`.
    pub fn add(&mut self, number: u64, scan: &Prepared, lag: f64) {
        self.noise();
        let whole = lag.round() as isize;
        let moved = ((lag - whole as f64).abs() > 1e-9).then(|| align::shifted(&scan.samples, lag - whole as f64));
        let samples = moved.as_deref().unwrap_or(&scan.samples);
        let mean = Arc::make_mut(&mut self.mean.samples);
        self.missed.resize(mean.len(), 0);
        self.scans += 1;
        // A DC level that differs from scan to scan would leave a step where one of them ends.
        let level = scan.mean - self.mean.mean;
        for (i, (mean, missed)) in mean.iter_mut().zip(&mut self.missed).enumerate() {
            match samples.get(i.wrapping_add_signed(whole)) {
                Some(sample) => *mean += (sample - level - *mean) / (self.scans - u64::from(*missed)) as f64,
                None => *missed += 1,
            }
        }
        if self.members.len() < NAMED {
            self.members.push(number);
        }
    }

    /// Whether to use this stack rather than `other`, of the same direction.
    pub fn beats(&self, other: &Self, length_tolerance: usize) -> bool {
        if self.mean.flaw != other.mean.flaw {
            return self.mean.flaw < other.mean.flaw;
        }
        let (ours, theirs) = (self.scans as f64, other.scans as f64);
        let (own, others) = (self.mean.samples.len(), other.mean.samples.len());
        if own.abs_diff(others) > length_tolerance {
            // Samples are lost far more often than gained, so longer scans win from a minority,
            // unless there is just one, which may be two scans run together.
            let longer_wins =
                |longer: f64, shorter: f64| longer >= shorter || longer >= 2.0 && 10.0 * longer >= shorter;
            return if own > others { longer_wins(ours, theirs) } else { !longer_wins(theirs, ours) };
        }
        let clarity = |stack: &Self| stack.mean.burst.amplitude / stack.noise();
        let advantage = clarity(self) / clarity(other);
        if (0.5..=2.0).contains(&advantage) || !self.mean.burst.is_burst {
            ours > theirs
        } else {
            ours * advantage.powi(2) > theirs
        }
    }
}
