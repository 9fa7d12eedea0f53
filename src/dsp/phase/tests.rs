//! The fast rotation against the plain one by the measured phase.

use proptest::prelude::*;

use super::measured::Phase;
use super::rotate::real_part;
use crate::dsp::numerics::fft::Complex;
use crate::dsp::testing::{noise, seeded};

/// Random numbers at both ends of so many `steps`.
fn complex_noise(seed: u64, steps: usize) -> Vec<Complex> {
    noise(seed, 2 * (steps + 1)).chunks(2).map(|pair| Complex::new(pair[0], pair[1])).collect()
}

proptest! {
    #![proptest_config(seeded(48))]
    #[test]
    fn the_fast_rotation_is_the_plain_one_by_the_unwrapped_angle(
        log_bin_steps in 1u32..12,
        log_phase_steps in 1u32..8,
        seed in 0u64..99,
    ) {
        let bin_steps = 1 << log_bin_steps;
        let bins = complex_noise(seed, bin_steps);
        let phase = complex_noise(seed + 100, 1 << log_phase_steps);
        let unwrapped = Phase::of(&phase);
        for (k, fast) in real_part(&bins, &phase, 3.0).into_iter().enumerate() {
            let angle = unwrapped.at(k as f64 / bin_steps as f64);
            let plain = 3.0 * (bins[k] * Complex::cis(-angle)).re;
            prop_assert!((fast - plain).abs() < 1e-10);
        }
    }
}
