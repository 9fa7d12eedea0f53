//! Removing a slit function: a division of Fourier transforms, held in check where the slit
//! lets little through.
//!
//! With H the slit's transform and P = (2 sin πt)⁴ that of the squared second difference, the data
//! are multiplied by H*/(|H|² + λP). A slit whose width changes along the axis is removed piece by
//! piece, at widths 3% apart, and the pieces are blended.

use super::noise_band::{NoiseBand, relative_noise_power};
use super::pieces::cut_into_pieces;
use super::regularization::choose_strength;
use super::slit::LocalSlit;
use crate::dsp::numerics::fft::Complex;

/// A frequency whose |H|² + λP is no more than this holds only rounding, and is dropped.
const MIN_DIVISOR: f64 = 1e-24;

/// Values from which a slit has been removed.
#[derive(Debug, Clone)]
pub struct Deconvolved {
    pub values: Vec<f64>,
    /// The λ that was used.
    pub strength: f64,
    /// RMS noise after, over that before.
    pub noise_gain: f64,
}

/// The strength that [`deconvolve`] would find for these values.
pub fn best_strength<'a>(values: &[f64], slit_at: impl Fn(usize) -> LocalSlit<'a>, band: Option<NoiseBand>) -> f64 {
    choose_strength(values, &cut_into_pieces(values, slit_at), band)
}

/// Removes the slit from evenly spaced `values`, at least three. `slit_at` gives it at an index.
///
/// A `strength` of 0 is the exact inverse, which explodes with noise; `None` finds the strength.
pub fn deconvolve<'a>(
    values: &[f64],
    slit_at: impl Fn(usize) -> LocalSlit<'a>,
    strength: Option<f64>,
    band: Option<NoiseBand>,
) -> Deconvolved {
    let pieces = cut_into_pieces(values, slit_at);
    let strength = strength.unwrap_or_else(|| choose_strength(values, &pieces, band));
    let mut sharp = vec![0.0; values.len()];
    let mut noise_power_before = 0.0;
    let mut noise_power_after = 0.0;
    for mut piece in pieces {
        let weight = piece.bin_weight();
        let size = piece.transform_size();
        for (k, bin) in piece.bins.iter_mut().enumerate() {
            let divisor = piece.transfer[k].norm_sqr() + strength * piece.penalty[k];
            let gain = if divisor > MIN_DIVISOR { piece.transfer[k].conj() / divisor } else { Complex::ZERO };
            *bin *= gain;
            let noise_power = weight * relative_noise_power(band, k as f64 / size);
            noise_power_before += noise_power;
            noise_power_after += noise_power * gain.norm_sqr();
        }
        piece.add_to(&mut sharp);
    }
    Deconvolved { values: sharp, strength, noise_gain: (noise_power_after / noise_power_before).sqrt() }
}
