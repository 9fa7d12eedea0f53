//! From an interferogram to its complex spectrum: weight, wrap around ZPD, zero-fill, transform.

use super::fft::{self, Complex};
use super::window::Taper;

/// An interferogram with its origin.
#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    pub samples: &'a [f64],
    /// The DC level, which is taken off every sample.
    pub level: f64,
    /// The sample that phases refer to.
    pub zpd: usize,
    /// How far the true ZPD lies after that sample; windows and ramps are centred on it.
    pub offset: f64,
}

impl Record<'_> {
    /// Samples on the side of ZPD that has fewer.
    pub fn short_side(&self) -> usize {
        self.zpd.min(self.samples.len() - 1 - self.zpd)
    }
}

/// How a window meets its end at L.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    /// The sample at u = 1 takes half weight, as in the trapezoid rule.
    Half,
    /// OPUS's: u = n/(L−1), and a straight fade to nothing over the last L/64 samples.
    Fade,
}

/// Weights for single-sided data, such that each path difference counts twice in all.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ramp {
    /// Both sides are there.
    None,
    /// From 0 to 2 in a straight line, over so many samples on each side.
    Straight(f64),
    /// OPUS's: 1 + 2.5v³ − 1.5v⁵.
    Quintic(f64),
}

impl Ramp {
    fn at(self, x: f64) -> f64 {
        match self {
            Self::None => 1.0,
            Self::Straight(reach) => 1.0 + (x / reach).clamp(-1.0, 1.0),
            Self::Quintic(reach) => {
                let v = (x / reach).clamp(-1.0, 1.0);
                1.0 + 2.5 * v.powi(3) - 1.5 * v.powi(5)
            }
        }
    }
}

/// The weight of each sample.
#[derive(Debug, Clone, Copy)]
pub struct Weights<'a> {
    pub taper: &'a Taper,
    /// L, in samples.
    pub reach: usize,
    pub edge: Edge,
    pub ramp: Ramp,
}

impl Weights<'_> {
    /// The weight at `x` samples after ZPD.
    pub fn at(&self, x: f64) -> f64 {
        let (reach, distance) = (self.reach as f64, x.abs());
        let (end, fade) = match self.edge {
            Edge::Half => (reach, reach + 0.5 - distance),
            Edge::Fade => (reach - 1.0, (reach - 1.0 - distance) / (reach / 64.0)),
        };
        self.taper.at((distance / end).min(1.0)) * fade.clamp(0.0, 1.0) * self.ramp.at(x)
    }
}

/// `Σₙ w(n − offset)·(y[zpd + n] − level)·e^(−2πikn/size)` for k from 0 to size/2.
///
/// A `size` below 2L gives fewer points of the same spectrum, not a different one.
pub fn spectrum(record: &Record, weights: &Weights, size: usize) -> Vec<Complex> {
    let margin = weights.reach + 1 + record.offset.abs() as usize;
    let first = record.zpd.saturating_sub(margin);
    let last = (record.zpd + margin).min(record.samples.len() - 1);
    let mut period = vec![0.0; size];
    for (index, sample) in (first..=last).zip(&record.samples[first..=last]) {
        let n = index as isize - record.zpd as isize;
        period[n.rem_euclid(size as isize) as usize] += (sample - record.level) * weights.at(n as f64 - record.offset);
    }
    fft::forward(&mut period)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::noise;
    use crate::dsp::window::Window;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::dsp::testing::seeded(48))]
        #[test]
        fn the_spectrum_is_the_plain_weighted_sum(
            window in 0..Window::NAMES.len(),
            reach in prop_oneof![4..200usize, 2000..9000usize],
            before in 0.0..1.2f64,
            offset in -1.5..1.5f64,
            fill in 0..3u32,
            style in 0..6usize,
        ) {
            let zpd = (before * reach as f64) as usize;
            let samples = noise(reach as u64, zpd + reach + 1 + style);
            let record = Record { samples: &samples, level: 0.3, zpd, offset };
            let short = zpd.max(1) as f64;
            let ramp = [Ramp::None, Ramp::Straight(short), Ramp::Quintic(short)][style % 3];
            let taper = Window::NAMES[window].1.taper();
            let weights = Weights { taper: &taper, reach, edge: [Edge::Half, Edge::Fade][style / 3], ramp };
            let size = reach.next_power_of_two() << fill;
            let bins = spectrum(&record, &weights, size);
            for k in [0, 1, size / 5, size / 4, size / 2 - 1, size / 2] {
                let plain: Complex = samples.iter().enumerate().map(|(i, y)| {
                    let n = i as f64 - zpd as f64;
                    (y - 0.3) * weights.at(n - offset) * Complex::cis(-std::f64::consts::TAU * n * k as f64 / size as f64)
                }).sum();
                prop_assert!((bins[k] - plain).norm() < 1e-9 * reach as f64, "bin {k}: {} against {plain}", bins[k]);
            }
        }
    }
}
