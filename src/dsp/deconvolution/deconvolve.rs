//! Removing a slit function: a division of Fourier transforms, held in check where the slit
//! lets little through.
//!
//! With H the slit's transform and P = (2 sin πt)⁴ that of the squared second difference, the data
//! are multiplied by H*/(|H|² + λP). A slit whose width changes along the axis is removed piece by
//! piece, at widths 3% apart, and the pieces are blended.

use super::noise_band::{NoiseBand, relative_noise_power};
use super::pieces::{Piece, cut_into_pieces, roughness_penalty};
use super::regularization::choose_strength;
use super::slit::LocalSlit;
use crate::dsp::numerics::fft::Complex;
use crate::model::Interval;

/// A frequency whose |H|² + λP is no more than this holds only rounding, and is dropped.
const MIN_DIVISOR: f64 = 1e-24;
/// With λP at least this at a null, the gain beside it stays under 160.
const PENALTY_AT_APPROXIMATE_NULL: f64 = 1e-5;
/// A strength that was found is raised by this factor, so many times at most, until the [`ringing`] is this or less.
const RAISE: f64 = 10.0;
const MAX_RAISES: usize = 24;
const MAX_RINGING: f64 = 0.25;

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
    deconvolve(values, slit_at, None, band).strength
}

/// Removes the slit from evenly spaced `values`, at least three. `slit_at` gives it at an index.
///
/// A `strength` of 0 is the exact inverse, which explodes with noise. `None` finds the strength, and raises it for as
/// long as the result rings.
pub fn deconvolve<'a>(
    values: &[f64],
    slit_at: impl Fn(usize) -> LocalSlit<'a>,
    strength: Option<f64>,
    band: Option<NoiseBand>,
) -> Deconvolved {
    let pieces = cut_into_pieces(values, slit_at);
    if let Some(strength) = strength {
        return divide(&pieces, values.len(), strength, band);
    }
    let mut result = divide(&pieces, values.len(), choose_strength(values, &pieces, band), band);
    for _ in 0..MAX_RAISES {
        if ringing(values, &result.values) <= MAX_RINGING {
            break;
        }
        result = divide(&pieces, values.len(), RAISE * result.strength, band);
    }
    result
}

/// How far `sharp` swings beyond both extremes of `blurred`, as a share of the distance between those.
/// A line that has been sharpened goes beyond only one.
pub fn ringing(blurred: &[f64], sharp: &[f64]) -> f64 {
    let extremes = |values: &[f64]| {
        let each = values.iter().map(|value| Interval { low: *value, high: *value });
        each.reduce(Interval::covering).unwrap_or_default()
    };
    let (before, after) = (extremes(blurred), extremes(sharp));
    if before.width() > 0.0 { (after.high - before.high).min(before.low - after.low) / before.width() } else { 0.0 }
}

fn divide(pieces: &[Piece], len: usize, strength: f64, band: Option<NoiseBand>) -> Deconvolved {
    let mut sharp = vec![0.0; len];
    let mut noise_power_before = 0.0;
    let mut noise_power_after = 0.0;
    for piece in pieces {
        let is_approximate = pieces.len() > 1 && strength > 0.0;
        let own_strength =
            if is_approximate { strength.max(least_strength_for_approximate(piece.slit)) } else { strength };
        let weight = piece.bin_weight();
        let size = piece.transform_size();
        let mut bins = piece.bins.clone();
        for (k, bin) in bins.iter_mut().enumerate() {
            let divisor = piece.transfer[k].norm_sqr() + own_strength * piece.penalty[k];
            let gain = if divisor > MIN_DIVISOR { piece.transfer[k].conj() / divisor } else { Complex::ZERO };
            *bin *= gain;
            let noise_power = weight * relative_noise_power(band, k as f64 / size);
            noise_power_before += noise_power;
            noise_power_after += noise_power * gain.norm_sqr();
        }
        piece.add_to(bins, &mut sharp);
    }
    Deconvolved { values: sharp, strength, noise_gain: (noise_power_after / noise_power_before).sqrt() }
}

/// The least λ for data that `slit` describes only nearly, as where its width changes or the points were interpolated.
/// Such data are not quite zero at the slit's null, however little noise they have.
pub fn least_strength_for_approximate(slit: LocalSlit) -> f64 {
    PENALTY_AT_APPROXIMATE_NULL / roughness_penalty(slit.first_null().min(0.5))
}
