//! Apodization windows, as functions of u = |x|/L with w(0) = 1.

use std::f64::consts::PI;
use std::fmt;

use crate::dsp::numerics::curves::smooth_step;
use crate::model::Taper;

/// The highest Legendre order. Its coefficients cost the square of the order.
pub const MAX_LEGENDRE_ORDER: u32 = 4096;
/// The cosine terms of the three-term Blackman-Harris window.
pub const BLACKMAN_HARRIS_3: [f64; 3] = [0.42323, 0.49755, 0.07922];

/// An apodization window, as the user names it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Window {
    Boxcar,
    Triangular,
    HappGenzel,
    Hann,
    BlackmanHarris3,
    BlackmanHarris4,
    NortonBeerWeak,
    NortonBeerMedium,
    NortonBeerStrong,
    /// Dong and Li's window of even `order`; a larger `x0` (from 1) buys lower side lobes with width.
    Legendre {
        order: u32,
        x0: f64,
    },
}

impl Window {
    /// Every window by name, with the parameters that a bare `legendre` stands for.
    pub const NAMES: [(&'static str, Self); 10] = [
        ("boxcar", Self::Boxcar),
        ("triangular", Self::Triangular),
        ("happ-genzel", Self::HappGenzel),
        ("hann", Self::Hann),
        ("blackman-harris-3", Self::BlackmanHarris3),
        ("blackman-harris-4", Self::BlackmanHarris4),
        ("norton-beer-weak", Self::NortonBeerWeak),
        ("norton-beer-medium", Self::NortonBeerMedium),
        ("norton-beer-strong", Self::NortonBeerStrong),
        ("legendre", Self::Legendre { order: 18, x0: 1.02 }),
    ];

    /// Its formula, with the coefficients worked out.
    pub fn taper(self) -> Taper {
        match self {
            Self::Boxcar => Taper::Parabolas(&[1.0]),
            Self::Triangular => Taper::Straight,
            Self::HappGenzel => Taper::Cosines(vec![0.54, 0.46]),
            Self::Hann => Taper::Cosines(vec![0.5, 0.5]),
            Self::BlackmanHarris3 => Taper::Cosines(BLACKMAN_HARRIS_3.into()),
            Self::BlackmanHarris4 => Taper::Cosines(vec![0.35875, 0.48829, 0.14128, 0.01168]),
            Self::NortonBeerWeak => Taper::Parabolas(&[0.384093, -0.087577, 0.703484]),
            Self::NortonBeerMedium => Taper::Parabolas(&[0.152442, -0.136176, 0.983734]),
            Self::NortonBeerStrong => Taper::Parabolas(&[0.045335, 0.0, 0.554883, 0.0, 0.399782]),
            Self::Legendre { order, x0 } => Taper::Cosines(legendre_cosines(order, x0)),
        }
    }
}

impl fmt::Display for Window {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Legendre { order, x0 } = self {
            return write!(formatter, "legendre:{order},{x0}");
        }
        let name = Self::NAMES.iter().find_map(|(name, window)| (window == self).then_some(*name));
        formatter.write_str(name.unwrap_or(""))
    }
}

impl Taper {
    /// w(u), for u from 0 to 1.
    pub fn at(&self, u: f64) -> f64 {
        match self {
            Self::Straight => 1.0 - u,
            Self::FlatTop => smooth_step(2.0 - 2.0 * u),
            Self::Parabolas(coefficients) => power_series(coefficients, 1.0 - u * u),
            Self::Cosines(coefficients) => cosine_series(coefficients, PI * u),
        }
    }
}

/// Σ cₖ·xᵏ, by Horner's rule.
fn power_series(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// Σ cₖ·cos(k·angle), by Clenshaw's recurrence, which needs one cosine however many terms there are.
fn cosine_series(coefficients: &[f64], angle: f64) -> f64 {
    let cosine = angle.cos();
    let mut latest = 0.0;
    let mut previous = 0.0;
    for coefficient in coefficients[1..].iter().rev() {
        let next = coefficient + 2.0 * cosine * latest - previous;
        previous = latest;
        latest = next;
    }
    coefficients[0] + cosine * latest - previous
}

/// cₖ ∝ εₖ·P_N(x₀·cos(πk/N)) for k from 0 to N/2, with ε = ½ at both ends, summing to 1.
fn legendre_cosines(order: u32, x0: f64) -> Vec<f64> {
    // P_N(x₀) grows as this to the power N. Dividing by it at each step keeps any order in range.
    let growth = x0 + (x0 * x0 - 1.0).sqrt();
    let scale = 1.0 / growth;
    let coefficient = |k: u32| {
        let end_weight = if k == 0 || k == order / 2 { 0.5 } else { 1.0 };
        let x = x0 * (PI * f64::from(k) / f64::from(order)).cos();
        end_weight * scaled_legendre_polynomial(order, x, scale)
    };
    let coefficients: Vec<f64> = (0..=order / 2).map(coefficient).collect();
    let sum: f64 = coefficients.iter().sum();
    coefficients.iter().map(|coefficient| coefficient / sum).collect()
}

/// P_N(x) times `scale` to the power N, by the recurrence (n + 1)·Pₙ₊₁ = (2n + 1)·x·Pₙ − n·Pₙ₋₁.
fn scaled_legendre_polynomial(order: u32, x: f64, scale: f64) -> f64 {
    let mut latest = 1.0;
    let mut previous = 0.0;
    for n in (0..order).map(f64::from) {
        let next = ((2.0 * n + 1.0) * x * latest - n * scale * previous) * scale / (n + 1.0);
        previous = latest;
        latest = next;
    }
    latest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn legendre_windows_have_the_published_values() {
        let table = [
            (16, 1.015, [1.0, 0.947672, 0.803754, 0.607494, 0.516213, 1.063919]),
            (18, 1.02, [1.0, 0.928175, 0.736604, 0.487941, 0.310656, 0.549939]),
        ];
        for (order, x0, values) in table {
            let taper = Window::Legendre { order, x0 }.taper();
            for (u, expected) in [0.0, 0.25, 0.5, 0.75, 0.875, 1.0].into_iter().zip(values) {
                assert!((taper.at(u) - expected).abs() < 1e-6, "{order} at {u}");
            }
        }
    }

    #[test]
    fn every_window_is_one_at_zero_path_difference() {
        for (name, window) in Window::NAMES {
            assert!((window.taper().at(0.0) - 1.0).abs() < 1e-12, "{name}");
        }
    }

    #[test]
    fn legendre_stays_finite_where_its_polynomial_overflows() {
        for (order, x0) in [(2, 1.0), (200, 1.0), (2000, 1.5), (MAX_LEGENDRE_ORDER, 10.0)] {
            let taper = Window::Legendre { order, x0 }.taper();
            assert!((taper.at(0.0) - 1.0).abs() < 1e-9);
            assert!((0..=50).all(|i| taper.at(f64::from(i) / 50.0).is_finite()));
        }
    }
}
