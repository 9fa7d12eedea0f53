//! The phase φ(σ), measured at low resolution, and its removal by multiplication (Mertz).

use std::f64::consts::TAU;

use super::fft::Complex;
use super::transform::{self, Record, Weights};

/// Phase and amplitude on an even grid from 0 to the Nyquist limit.
#[derive(Debug, Clone, PartialEq)]
pub struct Phase {
    /// Radians, unwrapped, and within ±π where the light is brightest.
    pub angles: Vec<f64>,
    pub amplitudes: Vec<f64>,
}

/// `angle` plus the whole turns that bring it nearest to `target`.
pub fn turned_toward(angle: f64, target: f64) -> f64 {
    angle + TAU * ((target - angle) / TAU).round()
}

impl Phase {
    /// From the double-sided stretch that `weights` selects, transformed in `size` points.
    pub fn measure(record: &Record, weights: &Weights, size: usize) -> Self {
        let bins = transform::spectrum(record, weights, size);
        let amplitudes: Vec<f64> = bins.iter().map(|bin| bin.norm_sqr().sqrt()).collect();
        let mut angles: Vec<f64> = bins.iter().map(|bin| bin.arg()).collect();
        let brightest = super::index_of_max(amplitudes.iter().copied());
        for i in brightest + 1..angles.len() {
            angles[i] = turned_toward(angles[i], angles[i - 1]);
        }
        for i in (0..brightest).rev() {
            angles[i] = turned_toward(angles[i], angles[i + 1]);
        }
        Self { angles, amplitudes }
    }

    /// The angle at a `fraction` of the Nyquist limit, on a straight line between its neighbours.
    pub fn at(&self, fraction: f64) -> f64 {
        let place = fraction * (self.angles.len() - 1) as f64;
        let left = (place as usize).min(self.angles.len() - 2);
        self.angles[left] + (self.angles[left + 1] - self.angles[left]) * (place - left as f64)
    }

    /// The real part of `bins`·e^(−iφ).
    pub fn remove_from(&self, bins: &[Complex]) -> Vec<f64> {
        let last = (bins.len() - 1) as f64;
        bins.iter().enumerate().map(|(k, bin)| (bin * Complex::cis(-self.at(k as f64 / last))).re).collect()
    }
}
