//! Random spectra and interferograms, for trials in which the truth is known.

use rand::RngExt;
use rand_pcg::Pcg64;

use crate::dsp::testing::{gaussian, lorentzian, noise};

/// A number between `low` and `high`, with every order of magnitude as likely.
pub fn between(random: &mut Pcg64, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.random())
}

/// A mid-infrared, fingerprint or near-infrared range, in cm⁻¹ and in either order.
pub fn wavenumbers(random: &mut Pcg64) -> Vec<f64> {
    let [low, high] =
        [[400.0, 4000.0], [650.0, 4000.0], [900.0, 1800.0], [4000.0, 10_000.0]][random.random_range(0..4)];
    let len = random.random_range(200..1200);
    let mut x: Vec<f64> = (0..len).map(|index| low + (high - low) * f64::from(index) / f64::from(len)).collect();
    if random.random() {
        x.reverse();
    }
    x
}

/// How far along the range each of `x` lies, from 0 to 1.
fn shares(x: &[f64]) -> Vec<f64> {
    (0..x.len()).map(|index| index as f64 / x.len() as f64).collect()
}

pub fn with_noise(random: &mut Pcg64, values: &[f64], rms: f64) -> Vec<f64> {
    values.iter().zip(noise(random.random(), values.len())).map(|(value, noise)| value + rms * noise).collect()
}

/// One to thirty bands on a sloping baseline, without noise.
pub fn absorbance(random: &mut Pcg64, x: &[f64]) -> Vec<f64> {
    let (offset, slope) = (between(random, 0.005, 0.15), random.random_range(0.0..0.1));
    let strongest = between(random, 0.1, 2.0);
    let mut band =
        |_| [random.random_range(0.03..0.97), between(random, 0.004, 0.06), strongest * between(random, 0.05, 1.0)];
    let count = 30_f64.powf(band(0)[0]) as usize;
    let bands: Vec<[f64; 3]> = (0..count).map(band).collect();
    let at = |share: f64| {
        bands.iter().map(|[centre, width, height]| height * lorentzian(share, *centre, *width)).sum::<f64>()
    };
    shares(x).into_iter().map(|share| offset + slope * share + at(share)).collect()
}

pub fn transmittance(random: &mut Pcg64, x: &[f64]) -> Vec<f64> {
    absorbance(random, x).into_iter().map(|absorbance| 10_f64.powf(-absorbance)).collect()
}

/// A source's hump with a top of 1, seen through a sample.
pub fn single_beam(random: &mut Pcg64, x: &[f64]) -> Vec<f64> {
    let (centre, width) = (random.random_range(0.2..0.8), random.random_range(0.3..0.8));
    let through = transmittance(random, x);
    let beam: Vec<f64> =
        shares(x).into_iter().zip(through).map(|(share, through)| through * gaussian(share, centre, width)).collect();
    let top = beam.iter().copied().fold(0.0, f64::max);
    beam.into_iter().map(|value| value / top).collect()
}

/// A band-pass or an edge filter, which blocks most of the range.
pub fn filter(random: &mut Pcg64, x: &[f64]) -> Vec<f64> {
    let (centre, width, top) =
        (random.random_range(0.1..1.0), between(random, 0.02, 0.2), random.random_range(0.2..0.95));
    let leak = between(random, 1e-5, 2e-3);
    shares(x).into_iter().map(|share| leak + top / (1.0 + (2.0 * (share - centre) / width).powi(8))).collect()
}

/// The burst of a band of any width, with any phase, on any level.
pub fn interferogram(random: &mut Pcg64) -> Vec<f64> {
    let len = random.random_range(300..1500);
    let zpd = random.random_range(0.1..0.5) * f64::from(len);
    let (frequency, fringes, phase) =
        (random.random_range(0.05..0.3), between(random, 1.0, 6.0), random.random_range(0.0..6.3));
    let level = if random.random() { 0.0 } else { 2.0 };
    let at = |index: i32| {
        let cycles = frequency * (f64::from(index) - zpd);
        level + gaussian(cycles, 0.0, fringes) * (std::f64::consts::TAU * cycles + phase).cos()
    };
    let rms = between(random, 1e-4, 1e-2);
    with_noise(random, &Vec::from_iter((0..len).map(at)), rms)
}
