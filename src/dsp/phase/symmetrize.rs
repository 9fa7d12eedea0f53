//! Phase correction by convolution: Forman's, and Fan and Xu's. Each makes a short kernel that leaves
//! the wanted spectrum as that of the interferogram's even part.

use super::dark_gaps::bridge_dark_gaps;
use super::measured::{Phase, turned_toward};
use crate::dsp::fourier::transform::Record;
use crate::dsp::numerics::fft::{self, Complex};
use crate::model::Taper;

/// Below this |cos φ|, Fan and Xu's division is helped by the odd part.
const SMALL_COSINE: f64 = 0.5;
/// A long record is convolved in blocks of at least so many times the kernel's length.
const KERNELS_PER_BLOCK: usize = 4;

/// What an interferogram is convolved with.
#[derive(Debug, Clone)]
pub struct Kernel {
    /// From −reach to reach samples.
    taps: Vec<f64>,
}

impl Kernel {
    /// The kernel whose transform is `response`, cut to `reach` samples on each side.
    /// Only the outer half is tapered; tapering all of it would smooth the response.
    fn with_response(response: Vec<Complex>, reach: usize) -> Self {
        let period = fft::inverse(response);
        let tap = |i: usize| {
            let untapered = period[(period.len() + i - reach) % period.len()];
            untapered * Taper::FlatTop.at(i.abs_diff(reach) as f64 / reach as f64)
        };
        Self { taps: (0..=2 * reach).map(tap).collect() }
    }

    /// The transform of e^(−iφ). Each further pass adds the phase that `measure` finds left by the one before.
    pub fn forman(record: &Record, reach: usize, passes: usize, measure: impl Fn(&Record) -> Phase) -> Self {
        let phase = measure(record);
        let runs_with_light = phase.runs_with_light();
        let kernel_removing = |angles: &[f64]| {
            let bridged = bridge_dark_gaps(angles.to_vec(), &runs_with_light);
            let response = bridged.iter().map(|angle| Complex::cis(-angle)).collect();
            Self::with_response(response, reach)
        };
        let mut angles = phase.angles;
        for _ in 1..passes {
            let corrected = kernel_removing(&angles).apply(record, reach, reach);
            let residual = measure(&Record { samples: &corrected, dc_level: 0.0, zpd: reach, offset: 0.0 });
            for (angle, residual_angle) in angles.iter_mut().zip(residual.angles) {
                *angle += turned_toward(residual_angle, 0.0);
            }
        }
        kernel_removing(&angles)
    }

    /// Takes out the straight part of the phase, and divides the even part's spectrum by the cosine of the rest.
    pub fn fan_xu(phase: &Phase, reach: usize) -> Self {
        let runs_with_light = phase.runs_with_light();
        let whole = bridge_dark_gaps(phase.angles.clone(), &runs_with_light);
        let straight = bridge_dark_gaps(phase.straightened().angles, &runs_with_light);
        let response = whole
            .into_iter()
            .zip(straight)
            .map(|(whole, straight)| fan_xu_gain(whole - straight) * Complex::cis(-straight));
        Self::with_response(response.collect(), reach)
    }

    /// The convolved record, less its DC level, from `before` samples before ZPD to `after` after it.
    pub fn apply(&self, record: &Record, before: usize, after: usize) -> Vec<f64> {
        let tap_count = self.taps.len();
        let len = before + after + 1;
        let block_len = (KERNELS_PER_BLOCK * tap_count).min(len + tap_count).next_power_of_two();
        let mut block = self.taps.clone();
        block.resize(block_len, 0.0);
        let response = fft::forward(&mut block);

        let mut convolved = Vec::with_capacity(len + block_len);
        while convolved.len() < len {
            // An index before the record's start wraps to far past its end, so both read as zero.
            let block_start = (record.zpd + convolved.len()).wrapping_sub(before + tap_count / 2);
            for (i, value) in block.iter_mut().enumerate() {
                let sample = record.samples.get(block_start.wrapping_add(i));
                *value = sample.map_or(0.0, |sample| sample - record.dc_level);
            }
            let mut bins = fft::forward(&mut block);
            for (bin, gain) in bins.iter_mut().zip(&response) {
                *bin *= gain;
            }
            // The start of each block is spoiled by what wraps around from its end, so blocks overlap by that.
            convolved.extend(&fft::inverse(bins)[tap_count - 1..]);
        }
        convolved.truncate(len);
        convolved
    }
}

/// The factor that makes B the real part of B·e^(iφ), where φ is `angle`.
///
/// It divides the even part's spectrum, B·cos φ, by cos φ. Near a pole it adds t·sin φ times the odd
/// part's, B·sin φ, and divides only what that lacks. There t = (1 − q)³, with q = (cos φ / SMALL_COSINE)².
fn fan_xu_gain(angle: f64) -> Complex {
    let (sin, cos) = angle.sin_cos();
    let q = (cos / SMALL_COSINE).powi(2);
    let (even_gain, odd_gain) = if q < 1.0 {
        let t = (1.0 - q).powi(3);
        // (1 − t·sin²φ)/cos φ, written without the pole.
        let even_gain = cos * (t + (3.0 - 3.0 * q + q * q) / SMALL_COSINE.powi(2));
        (even_gain, t * sin)
    } else {
        (1.0 / cos, 0.0)
    };
    Complex::new(even_gain, -odd_gain)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{noise, seeded};

    proptest! {
        #![proptest_config(seeded(32))]
        #[test]
        fn convolving_by_blocks_is_the_plain_sum(
            reach in 1usize..20,
            zpd in 0usize..300,
            before in 0usize..400,
            after in 0usize..400,
        ) {
            let samples = noise(1, 300);
            let record = Record { samples: &samples, dc_level: 0.3, zpd, offset: 0.0 };
            let kernel = Kernel { taps: noise(2, 2 * reach + 1) };
            let convolved = kernel.apply(&record, before, after);
            prop_assert_eq!(convolved.len(), before + after + 1);
            for (i, value) in convolved.iter().enumerate() {
                let mut plain_sum = 0.0;
                for (j, tap) in kernel.taps.iter().enumerate() {
                    if let Some(sample) = samples.get((zpd + i + reach).wrapping_sub(before + j)) {
                        plain_sum += tap * (sample - record.dc_level);
                    }
                }
                prop_assert!((value - plain_sum).abs() < 1e-10);
            }
        }
    }
}
