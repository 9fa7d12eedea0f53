//! The transform against its formula. This is apart from `fft`, which the test signals are made with.

use std::f64::consts::TAU;

use super::fft::{Complex, forward, inverse};
use crate::dsp::testing::noise;

#[test]
fn the_transform_equals_the_plain_sum_and_inverts() {
    let signal = noise(1, 60);
    let bins = forward(&mut signal.clone());
    for (k, bin) in bins.iter().enumerate() {
        let term = |n: usize| Complex::from_polar(signal[n], -TAU * (k * n) as f64 / 60.0);
        let plain_sum: Complex = (0..60).map(term).sum();
        assert!((bin - plain_sum).norm() < 1e-12);
    }
    for (restored, original) in inverse(bins).iter().zip(&signal) {
        assert!((restored - original).abs() < 1e-14);
    }
}
