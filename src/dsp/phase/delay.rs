//! Where in the burst the light of each wavenumber lies. Dispersion spreads it out, and a window or a ramp
//! that is meant for ZPD then gives it another weight.

use std::f64::consts::TAU;

use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::statistics::noise_from_darkest;

/// A bin has light if it is so many times the noise, and this share of the peak.
const LIGHT_OVER_NOISE: f64 = 4.0;
const LIGHT_SHARE: f64 = 0.01;

/// A bin that has light.
#[derive(Debug, Clone, Copy)]
pub struct DelayedLight {
    pub bin: usize,
    /// Over the peak.
    pub amplitude: f64,
    /// Samples after the origin of the transform.
    pub delay: f64,
}

#[derive(Debug, Clone)]
pub struct GroupDelay {
    pub light: Vec<DelayedLight>,
    /// The RMS of a bin without light, over the peak.
    pub noise: f64,
    /// Radians a sample, from one bin to the next.
    bin_width: f64,
}

impl GroupDelay {
    /// From the transform of a double-sided stretch, zero-filled to twice its length or more. The noise of a bin
    /// is at most `max_noise` RMS, which matters where the band leaves no bin dark.
    pub fn of(bins: &[Complex], max_noise: f64) -> Self {
        let amplitudes: Vec<f64> = bins.iter().map(|bin| bin.norm_sqr().sqrt()).collect();
        let peak = amplitudes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let noise = noise_from_darkest(&mut amplitudes.clone()).min(max_noise) / peak;
        let dark_level = peak * (LIGHT_OVER_NOISE * noise).max(LIGHT_SHARE);
        let bin_width = TAU / fft::signal_len(bins) as f64;
        let light_at = |bin: usize| {
            let delay = -(bins[bin + 1] * bins[bin].conj()).arg() / bin_width;
            DelayedLight { bin, amplitude: amplitudes[bin] / peak, delay }
        };
        let with_light = (0..bins.len() - 1).filter(|bin| amplitudes[*bin].min(amplitudes[bin + 1]) > dark_level);
        Self { light: with_light.map(light_at).collect(), noise, bin_width }
    }

    /// The RMS of a figure over the bins that have light.
    pub fn rms(&self, figure: impl Fn(&DelayedLight) -> f64) -> f64 {
        (self.light.iter().map(|light| figure(light).powi(2)).sum::<f64>() / self.light.len().max(1) as f64).sqrt()
    }

    /// The standard deviation of a figure, with the power of the light as its weight.
    fn spread(&self, figure: impl Fn(&DelayedLight) -> f64) -> f64 {
        let power: f64 = self.light.iter().map(|light| light.amplitude.powi(2)).sum();
        let mean_of = |term: &dyn Fn(f64) -> f64| {
            self.light.iter().map(|light| light.amplitude.powi(2) * term(figure(light))).sum::<f64>() / power
        };
        let mean = mean_of(&|value| value);
        mean_of(&|value| (value - mean).powi(2)).sqrt()
    }

    /// The spread of the delays times that of the frequencies: about how many radians the phase curves by.
    pub fn dispersion(&self) -> f64 {
        self.spread(|light| light.delay) * self.spread(|light| light.bin as f64 * self.bin_width)
    }
}
