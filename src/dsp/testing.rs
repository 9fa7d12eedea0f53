//! Signals whose right answers are known from mathematics, for the tests of every layer.

use std::f64::consts::TAU;

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};

use crate::dsp::numerics::fft::{self, Complex};

/// Samples a centimetre of the test bench: one a fringe of a helium-neon laser.
pub const RATE: f64 = 15798.0;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1985), failure_persistence: None, ..Config::default() }
}

/// How many cases to try: few, or many where CENTERBURST_LONG is set.
pub fn effort(quick: usize, long: usize) -> usize {
    if std::env::var_os("CENTERBURST_LONG").is_some() { long } else { quick }
}

/// Gaussian noise of unit variance.
pub fn noise(seed: u64, len: usize) -> Vec<f64> {
    StandardNormal.sample_iter(rand_pcg::Pcg64::seed_from_u64(seed)).take(len).collect()
}

pub fn lorentzian(x: f64, centre: f64, fwhm: f64) -> f64 {
    1.0 / (1.0 + (2.0 * (x - centre) / fwhm).powi(2))
}

/// A smooth band with a flat top.
pub fn continuum(x: f64) -> f64 {
    (-((x - 2200.0) / 1300.0).powi(4)).exp()
}

/// The continuum with four Lorentzian dips: the test case of docs/methods.md.
pub fn four_dips(x: f64) -> f64 {
    let dips = [(1300.0, 16.0, 0.5), (1750.0, 24.0, 0.7), (2350.0, 12.0, 0.4), (2920.0, 30.0, 0.6)];
    continuum(x) * dips.iter().map(|&(centre, fwhm, depth)| 1.0 - depth * lorentzian(x, centre, fwhm)).product::<f64>()
}

/// An ideal interferometer.
#[derive(Debug, Clone, Copy)]
pub struct Bench {
    pub band: fn(f64) -> f64,
    /// Samples by which ZPD is late.
    pub offset: f64,
    /// c in the extra phase c·((σ − 2200)/1500)².
    pub chirp: f64,
}

impl Default for Bench {
    fn default() -> Self {
        Self { band: four_dips, offset: 0.37, chirp: 0.0 }
    }
}

impl Bench {
    /// ∫ band(σ)·cos(2πσx + φ(σ)) dσ, with so many samples before and after ZPD.
    pub fn scan(&self, before: usize, after: usize) -> Vec<f64> {
        let size = (8 * before.max(after)).next_power_of_two().max(32768);
        let bin = |k: usize| {
            let x = k as f64 * RATE / size as f64;
            let phase = self.chirp * ((x - 2200.0) / 1500.0).powi(2) - TAU * x * self.offset / RATE;
            Complex::from_polar((self.band)(x) * RATE / 2.0, phase)
        };
        let period = fft::inverse((0..=size / 2).map(bin).collect());
        (0..=before + after).map(|i| period[(size + i - before) % size]).collect()
    }
}

/// The root of the mean square.
pub fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0));
    (sum / count).sqrt()
}
