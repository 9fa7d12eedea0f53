//! Signals whose right answers are known from mathematics, for the tests of every layer.

use std::f64::consts::TAU;
use std::ops::Range;

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};

use crate::dsp::numerics::fft::{self, Complex};

/// The sampling of the test bench: one sample to a fringe of a helium-neon laser.
pub const SAMPLES_PER_CM: f64 = 15798.0;

/// The settings of a property test that tries the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1985), failure_persistence: None, ..Config::default() }
}

/// How many cases to try: few, or many where CENTERBURST_LONG is set.
pub fn effort(quick: usize, long: usize) -> usize {
    if std::env::var_os("CENTERBURST_LONG").is_some() { long } else { quick }
}

/// The seeds of so many random cases. `CENTERBURST_FIRST_SEED` gives other cases than the usual ones.
pub fn seeds(quick: usize, long: usize) -> Range<u64> {
    let first = std::env::var("CENTERBURST_FIRST_SEED").map_or(0, |text| text.parse().unwrap());
    first..first + effort(quick, long) as u64
}

/// Gaussian noise of unit variance.
pub fn noise(seed: u64, len: usize) -> Vec<f64> {
    let generator = rand_pcg::Pcg64::seed_from_u64(seed);
    StandardNormal.sample_iter(generator).take(len).collect()
}

/// A Lorentzian line of height 1.
pub fn lorentzian(x: f64, centre: f64, fwhm: f64) -> f64 {
    1.0 / (1.0 + (2.0 * (x - centre) / fwhm).powi(2))
}

/// A Gaussian line of height 1.
pub fn gaussian(x: f64, centre: f64, fwhm: f64) -> f64 {
    0.5f64.powf((2.0 * (x - centre) / fwhm).powi(2))
}

/// A smooth band with a flat top.
pub fn continuum(wavenumber: f64) -> f64 {
    (-((wavenumber - 2200.0) / 1300.0).powi(4)).exp()
}

/// The continuum with four Lorentzian dips: the test case of docs/methods.md.
pub fn four_dips(wavenumber: f64) -> f64 {
    let dips = [(1300.0, 16.0, 0.5), (1750.0, 24.0, 0.7), (2350.0, 12.0, 0.4), (2920.0, 30.0, 0.6)];
    let mut transmittance = 1.0;
    for (centre, fwhm, depth) in dips {
        transmittance *= 1.0 - depth * lorentzian(wavenumber, centre, fwhm);
    }
    continuum(wavenumber) * transmittance
}

/// An ideal interferometer.
#[derive(Debug, Clone, Copy)]
pub struct Bench {
    /// The spectrum of its light, as a function of the wavenumber σ in cm⁻¹.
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
        // The period is far longer than the scan, so that next to nothing wraps around into it.
        let size = (8 * before.max(after)).next_power_of_two().max(32768);
        let bins = (0..=size / 2).map(|k| self.complex_spectrum(k as f64 * SAMPLES_PER_CM / size as f64));
        let period = fft::inverse(bins.collect());
        (0..=before + after).map(|i| period[(size + i - before) % size]).collect()
    }

    fn complex_spectrum(&self, wavenumber: f64) -> Complex {
        let chirp_phase = self.chirp * ((wavenumber - 2200.0) / 1500.0).powi(2);
        let delay_phase = TAU * wavenumber * self.offset / SAMPLES_PER_CM;
        let amplitude = (self.band)(wavenumber) * SAMPLES_PER_CM / 2.0;
        Complex::from_polar(amplitude, chirp_phase - delay_phase)
    }
}

/// The root of the mean square.
pub fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum_of_squares = 0.0;
    let mut count = 0.0;
    for value in values {
        sum_of_squares += value * value;
        count += 1.0;
    }
    (sum_of_squares / count).sqrt()
}
