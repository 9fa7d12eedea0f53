//! From an interferogram to its complex spectrum: weight, wrap around ZPD, zero-fill, transform.

use crate::dsp::numerics::fft::{self, Complex};
use crate::model::Taper;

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

    /// The distances from ZPD at which the weight has a corner.
    fn corners(&self) -> [f64; 5] {
        let reach = self.reach as f64;
        let ramp = if let Ramp::Straight(end) | Ramp::Quintic(end) = self.ramp { end } else { 0.0 };
        match self.edge {
            Edge::Half => [0.0, ramp, reach - 0.5, reach, reach + 0.5],
            Edge::Fade => [0.0, ramp, reach - 1.0 - reach / 64.0, reach - 1.0, 0.0],
        }
    }

    /// How many samples from `x` on a quintic follows the weight over, to 1e-9.
    fn smooth_run(&self, x: f64) -> usize {
        let span = match (self.taper, self.ramp) {
            (Taper::FlatTop, _) => 0.0,
            (_, Ramp::Quintic(end)) if x.abs() <= end => 0.0,
            (Taper::Cosines(terms), _) => self.reach as f64 / (12 * terms.len()) as f64,
            _ => self.reach as f64 / 64.0,
        };
        let room = self
            .corners()
            .iter()
            .flat_map(|corner| [corner - x, -corner - x])
            .filter(|room| *room >= 0.0)
            .fold(span, f64::min);
        (room as usize).min(LONGEST_RUN)
    }

    /// Fills `out` with the weighted `samples`, less `level`, of which the first is `x` samples after ZPD.
    fn apply(&self, mut samples: &[f64], level: f64, mut x: f64, mut out: &mut [f64]) {
        while !samples.is_empty() {
            let run = self.smooth_run(x).min(samples.len());
            let len = if run < SHORTEST_RUN { samples.len().min(SHORTEST_RUN) } else { run };
            let (part, rest) = samples.split_at(len);
            let (filled, unfilled) = out.split_at_mut(len);
            if run < SHORTEST_RUN {
                filled.iter_mut().zip(part).zip(&COUNTS).for_each(|((out, y), i)| *out = (y - level) * self.at(x + i));
            } else {
                let [a, b, c, d, e, f] = quintic(|i| self.at(x + i), (len - 1) as f64);
                crate::dsp::numerics::simd::vectorized(
                    #[inline(always)]
                    || {
                        for ((out, y), i) in filled.iter_mut().zip(part).zip(&COUNTS) {
                            *out = (y - level) * (a + i * (b + i * (c + i * (d + i * (e + i * f)))));
                        }
                    },
                );
            }
            (samples, out, x) = (rest, unfilled, x + len as f64);
        }
    }
}

/// A weight costs a cosine or a long series, so it is computed at six places in a run and interpolated.
const SHORTEST_RUN: usize = 12;
const LONGEST_RUN: usize = 1024;

/// 0, 1, 2 …, since converting an index would keep the loop from being vectorized.
static COUNTS: [f64; LONGEST_RUN] = {
    let (mut counts, mut i) = ([0.0; LONGEST_RUN], 0);
    while i < LONGEST_RUN {
        counts[i] = i as f64;
        i += 1;
    }
    counts
};

/// The coefficients, from the constant up, of the polynomial that meets `curve` at six places from 0 to `end`.
fn quintic(curve: impl Fn(f64) -> f64, end: f64) -> [f64; 6] {
    let places = [0.017, 0.146, 0.371, 0.629, 0.854, 0.983].map(|share| share * end);
    let mut terms = places.map(curve);
    for order in 1..6 {
        (order..6).rev().for_each(|i| terms[i] = (terms[i] - terms[i - 1]) / (places[i] - places[i - order]));
    }
    for from in (0..5).rev() {
        (from..5).for_each(|i| terms[i] -= places[from] * terms[i + 1]);
    }
    terms
}

/// Gives `read` `Σₙ w(n − offset)·(y[zpd + n] − level)·e^(−2πikn/size)` for k from 0 to size/2.
///
/// A `size` below 2L gives fewer points of the same spectrum, not a different one.
pub fn with_spectrum<T>(record: &Record, weights: &Weights, size: usize, read: impl FnOnce(&[Complex]) -> T) -> T {
    let margin = weights.reach + 1 + record.offset.abs() as usize;
    let (before, after) = record.samples[..record.samples.len().min(record.zpd + margin + 1)].split_at(record.zpd);
    let before = &before[before.len().saturating_sub(margin)..];
    let weigh = |samples: &[f64], first: isize, out: &mut [f64]| {
        weights.apply(samples, record.level, first as f64 - record.offset, out)
    };
    let fill = |period: &mut [f64]| {
        // Each side has its own end of the period, and whatever does not fit there is added where it wraps to.
        let (near, far) = after.split_at(after.len().min(size));
        let (early, late) = before.split_at(before.len().saturating_sub(size - near.len()));
        weigh(near, 0, &mut period[..near.len()]);
        period[near.len()..size - late.len()].fill(0.0);
        weigh(late, -(late.len() as isize), &mut period[size - late.len()..]);
        for (samples, first) in [(far, size as isize), (early, -(before.len() as isize))] {
            let mut weighted = vec![0.0; samples.len()];
            weigh(samples, first, &mut weighted);
            (first..).zip(weighted).for_each(|(n, value)| period[n.rem_euclid(size as isize) as usize] += value);
        }
    };
    fft::forward_with(size, fill, read)
}

/// The bins of [`with_spectrum`].
pub fn spectrum(record: &Record, weights: &Weights, size: usize) -> Vec<Complex> {
    with_spectrum(record, weights, size, <[Complex]>::to_vec)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::fourier::window::Window;
    use crate::dsp::testing::noise;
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

    #[test]
    fn interpolated_weights_are_the_exact_ones() {
        for (_, window) in Window::NAMES {
            for (reach, edge, ramp) in [
                (888, Edge::Half, Ramp::None),
                (9000, Edge::Fade, Ramp::Quintic(300.0)),
                (70_000, Edge::Half, Ramp::Straight(5000.5)),
            ] {
                let (taper, first) = (window.taper(), -(reach as f64) - 2.37);
                let (weights, mut fast) = (Weights { taper: &taper, reach, edge, ramp }, vec![0.0; 2 * reach + 6]);
                weights.apply(&vec![1.0; fast.len()], 0.0, first, &mut fast);
                let error = fast
                    .iter()
                    .enumerate()
                    .map(|(i, weight)| (weight - weights.at(first + i as f64)).abs())
                    .fold(0.0, f64::max);
                assert!(error < 1e-9, "{window} {reach}: {error}");
            }
        }
    }
}
