//! The peaks of a spectrum, as they are read off it.

use crate::dsp::bands::peaks::{Peak, find_peaks};
use crate::model::{Noise, Spectrum};

/// The share of the most prominent peak that another must reach, unless the user says otherwise.
pub const USUAL_THRESHOLD: f64 = 0.02;

/// The values with their bands pointing up: a dip is measured as its depth below 1.
pub fn upright(spectrum: &Spectrum) -> Vec<f64> {
    if spectrum.quantity.has_dips() {
        spectrum.values().iter().map(|y| 1.0 - y).collect()
    } else {
        spectrum.values().to_vec()
    }
}

/// The peaks that stand out from the noise, and whose prominence is at least `threshold` of the greatest.
pub fn peaks(spectrum: &Spectrum, threshold: f64) -> Vec<Peak> {
    if !spectrum.quantity.has_bands() {
        return Vec::new();
    }
    let noise_at = |index: usize| spectrum.noise.at(index).unwrap_or(f64::NAN);
    let known_noise: Option<&dyn Fn(usize) -> f64> = match spectrum.noise {
        Noise::Unknown => None,
        _ => Some(&noise_at),
    };
    find_peaks(&spectrum.axis, &upright(spectrum), known_noise, threshold)
}
