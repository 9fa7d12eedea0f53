//! The Fourier filters of self-deconvolution. Every one is 1 at zero frequency, so area is kept.

use std::f64::consts::{LN_2, TAU};

use super::slit::LocalSlit;

/// FWHM × L of the window (1 − u²)², which Kauppinen's method apodizes with.
const KAUPPINEN_WIDTH: f64 = 0.952;

/// A way to narrow lines.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Operator {
    /// Fang and Wang's series of even derivatives, up to twice the `order`.
    EvenDerivatives { order: u32 },
    /// For a Lorentzian, the whole series up to the `order`, odd terms too.
    FullSeries { order: u32 },
    /// Kauppinen's: divide by the line shape, and apodize so that lines become `narrowing` times narrower.
    Fourier { narrowing: f64 },
}

impl Operator {
    /// Its gain at `frequency` cycles a point, for lines of the shape `line`.
    ///
    /// Each series is the start of the Taylor series of a function of y = 2π·frequency·FWHM.
    pub(super) fn gain(self, line: LocalSlit, frequency: f64) -> f64 {
        let y = TAU * frequency * line.width();
        match (self, line) {
            (Self::Fourier { narrowing }, _) => {
                let u = frequency * line.width() / (KAUPPINEN_WIDTH * narrowing);
                if u < 1.0 { (1.0 - u * u).powi(2) / line.transfer(frequency).re } else { 0.0 }
            }
            // exp(y²/(16 ln 2)), the inverse of a Gaussian's transform.
            (Self::EvenDerivatives { order } | Self::FullSeries { order }, LocalSlit::Gaussian(_)) => {
                series(order, |k| y * y / (16.0 * LN_2) / k)
            }
            // cosh(y/2), the even part of the inverse of a Lorentzian's.
            (Self::EvenDerivatives { order }, _) => series(order, |k| y * y / 4.0 / (2.0 * k * (2.0 * k - 1.0))),
            // exp(y/2), the whole of that inverse.
            (Self::FullSeries { order }, _) => series(order, |k| y / 2.0 / k),
        }
    }
}

/// 1 and so many `terms` more, of which the k-th is `ratio(k)` times the one before.
fn series(terms: u32, ratio: impl Fn(f64) -> f64) -> f64 {
    let mut sum = 1.0;
    for k in (1..=terms).rev() {
        sum = 1.0 + sum * ratio(f64::from(k));
    }
    sum
}

/// The gain of a smoother that halves the detail whose period is twice its `width`.
/// It falls faster than any series rises.
pub(super) fn smoother_gain(width: f64, frequency: f64) -> f64 {
    (-LN_2 * (2.0 * width * frequency).powi(8)).exp()
}
