//! The spectrum of a short stretch of a scan, by which bursts are compared.

use crate::dsp::numerics::correlation::highest_correlation;
use crate::dsp::numerics::curves::smooth_step;
use crate::dsp::numerics::fft::{self, Complex};

/// The transform of the samples near a place, less their level, with the outer half faded.
#[derive(Debug, Clone)]
pub struct Excerpt {
    /// Scaled so that their power is the sum of the squares of the samples.
    bins: Vec<Complex>,
    energy: f64,
    /// The sum of the squares of the weights.
    effective_len: f64,
}

impl Excerpt {
    /// Of the samples within `reach` of `centre`. Those beyond the ends of the scan count as level.
    pub fn around(samples: &[f64], centre: usize, reach: usize) -> Self {
        // Twice what is compared, so that a correlation does not wrap around.
        let size = (4 * reach).next_power_of_two();
        let indices = centre.saturating_sub(reach)..samples.len().min(centre + reach + 1);
        let weight_at = |i: usize| smooth_step(2.0 - 2.0 * i.abs_diff(centre) as f64 / (reach + 1) as f64);
        let weights: Vec<f64> = indices.clone().map(weight_at).collect();
        let weighted_sum: f64 = samples[indices.clone()].iter().zip(&weights).map(|(y, weight)| y * weight).sum();
        let level = weighted_sum / weights.iter().sum::<f64>();

        // Parseval's theorem, for bins that hold only the positive frequencies.
        let scale = (2.0 / size as f64).sqrt();
        let mut period = vec![0.0; size];
        for (i, weight) in indices.zip(&weights) {
            period[(size + i - centre) & (size - 1)] = (samples[i] - level) * weight * scale;
        }
        let mut bins = fft::forward(&mut period);
        bins[size / 2] *= std::f64::consts::FRAC_1_SQRT_2;
        let energy = bins.iter().map(Complex::norm_sqr).sum();
        Self { bins, energy, effective_len: weights.iter().map(|weight| weight * weight).sum() }
    }

    /// The sum of the squares of its samples.
    pub fn energy(&self) -> f64 {
        self.energy
    }

    /// The power at about every half resolution element, from 0 to the Nyquist limit. That of white noise is its variance.
    pub fn powers(&self) -> Vec<f64> {
        let size = fft::signal_len(&self.bins) as f64;
        let bins_per_element = (size / self.effective_len / 2.0).max(1.0) as usize;
        self.bins.iter().step_by(bins_per_element).map(|bin| bin.norm_sqr() * size / 2.0 / self.effective_len).collect()
    }

    /// How many samples count, with their fading allowed for.
    pub fn effective_len(&self) -> f64 {
        self.effective_len
    }

    /// With another of the same reach.
    pub fn cross_spectrum(&self, other: &Self) -> Vec<Complex> {
        self.bins.iter().zip(&other.bins).map(|(ours, theirs)| ours * theirs.conj()).collect()
    }

    /// The size of the largest correlation with `other`, of either sign, at up to `max_lag` samples.
    pub fn best_correlation(&self, other: &Self, max_lag: usize) -> f64 {
        let cross_spectrum = self.cross_spectrum(other);
        let inverted: Vec<Complex> = cross_spectrum.iter().map(|bin| -bin).collect();
        highest_correlation(&cross_spectrum, max_lag).height.max(highest_correlation(&inverted, max_lag).height)
    }

    /// 1 if both hold the same light, whatever its phase, direction and strength, and 0 if they share none.
    pub fn spectral_likeness(&self, other: &Self) -> f64 {
        let products =
            self.bins.iter().zip(&other.bins).map(|(ours, theirs)| (ours.norm_sqr() * theirs.norm_sqr()).sqrt());
        products.sum::<f64>() / (self.energy * other.energy).sqrt().max(f64::MIN_POSITIVE)
    }
}
