//! From an interferogram to its complex spectrum: weight, wrap around ZPD, zero-fill, transform.

use super::weights::Weights;
use crate::dsp::numerics::fft::{self, Complex};

/// An interferogram with its origin.
#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    pub samples: &'a [f64],
    /// It is taken off every sample.
    pub dc_level: f64,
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

/// Gives `read` `Σₙ w(n − offset)·(y[zpd + n] − dc_level)·e^(−2πikn/size)` for k from 0 to size/2.
///
/// A `size` below 2L gives fewer points of the same spectrum, not a different one.
pub fn with_spectrum<T>(record: &Record, weights: &Weights, size: usize, read: impl FnOnce(&[Complex]) -> T) -> T {
    fft::forward_with(size, |period| wrap_around_zpd(record, weights, period), read)
}

/// The bins of [`with_spectrum`].
pub fn spectrum(record: &Record, weights: &Weights, size: usize) -> Vec<Complex> {
    with_spectrum(record, weights, size, <[Complex]>::to_vec)
}

/// Fills `period` with the weighted samples: those from ZPD on at its start, those before ZPD at its
/// end, and zeros between. Whatever does not fit is added where it wraps to.
fn wrap_around_zpd(record: &Record, weights: &Weights, period: &mut [f64]) {
    let size = period.len();
    // `first` is the n of the first of `samples`, counted from the ZPD sample.
    let weigh = |samples: &[f64], first: isize, weighted: &mut [f64]| {
        weights.apply(samples, record.dc_level, first as f64 - record.offset, weighted);
    };

    // Beyond this every weight is zero.
    let reach = weights.reach + 1 + record.offset.abs() as usize;
    let before_zpd = &record.samples[record.zpd.saturating_sub(reach)..record.zpd];
    let from_zpd = &record.samples[record.zpd..record.samples.len().min(record.zpd + reach + 1)];
    let (head, late_overflow) = from_zpd.split_at(from_zpd.len().min(size));
    let (early_overflow, tail) = before_zpd.split_at(before_zpd.len().saturating_sub(size - head.len()));

    let tail_start = size - tail.len();
    weigh(head, 0, &mut period[..head.len()]);
    period[head.len()..tail_start].fill(0.0);
    weigh(tail, -(tail.len() as isize), &mut period[tail_start..]);

    let mut add_wrapped = |samples: &[f64], first: isize| {
        let mut weighted = vec![0.0; samples.len()];
        weigh(samples, first, &mut weighted);
        for (n, value) in (first..).zip(weighted) {
            period[n.rem_euclid(size as isize) as usize] += value;
        }
    };
    add_wrapped(late_overflow, size as isize);
    add_wrapped(early_overflow, -(before_zpd.len() as isize));
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use proptest::prelude::*;

    use super::*;
    use crate::dsp::fourier::weights::{Edge, Ramp};
    use crate::dsp::fourier::window::Window;
    use crate::dsp::testing::{noise, seeded};

    /// Bin `k` of the spectrum, straight from its formula.
    fn plain_weighted_sum(record: &Record, weights: &Weights, size: usize, k: usize) -> Complex {
        let mut sum = Complex::ZERO;
        for (i, sample) in record.samples.iter().enumerate() {
            let n = i as f64 - record.zpd as f64;
            let weighted = (sample - record.dc_level) * weights.at(n - record.offset);
            sum += weighted * Complex::cis(-TAU * n * k as f64 / size as f64);
        }
        sum
    }

    proptest! {
        #![proptest_config(seeded(48))]
        #[test]
        fn the_spectrum_is_the_plain_weighted_sum(
            window_index in 0..Window::NAMES.len(),
            reach in prop_oneof![4..200usize, 2000..9000usize],
            share_before_zpd in 0.0..1.2f64,
            offset in -1.5..1.5f64,
            size_doublings in 0..3u32,
            ramp_and_edge in 0..6usize,
        ) {
            let zpd = (share_before_zpd * reach as f64) as usize;
            let spare_samples = ramp_and_edge;
            let samples = noise(reach as u64, zpd + reach + 1 + spare_samples);
            let record = Record { samples: &samples, dc_level: 0.3, zpd, offset };

            let short_side = zpd.max(1) as f64;
            let ramps = [Ramp::None, Ramp::Straight { reach: short_side }, Ramp::Quintic { reach: short_side }];
            let ramp = ramps[ramp_and_edge % 3];
            let edge = [Edge::HalfWeight, Edge::Fade][ramp_and_edge / 3];
            let (_, window) = Window::NAMES[window_index];
            let weights = Weights { taper: &window.taper(), reach, edge, ramp };

            let size = reach.next_power_of_two() << size_doublings;
            let bins = spectrum(&record, &weights, size);
            for k in [0, 1, size / 5, size / 4, size / 2 - 1, size / 2] {
                let plain = plain_weighted_sum(&record, &weights, size, k);
                prop_assert!((bins[k] - plain).norm() < 1e-9 * reach as f64, "bin {k}: {} against {plain}", bins[k]);
            }
        }
    }
}
