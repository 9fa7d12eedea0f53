//! The instrument function that a window gives, and the Legendre window that gives a wanted one.

use std::f64::consts::TAU;

use super::window::Window;
use crate::dsp::numerics::fft;
use crate::model::Taper;

/// Points of the instrument function to one 1/L.
pub const OVERSAMPLING: usize = 32;

/// The highest order that x₀ is solved for.
pub const MAX_SOLVED_ORDER: u32 = 256;

#[derive(Debug, Clone, PartialEq)]
pub struct LineShape {
    /// FWHM × L.
    pub width: f64,
    /// The largest side lobe of either sign, as a share of the peak.
    pub side_lobe: f64,
    /// RMS noise in the spectrum over that with the boxcar: √(mean of w²).
    pub noise: f64,
    /// ∫ w(u)·cos(2πsu) du from s = 0, with a peak of 1.
    pub profile: Vec<f64>,
}

impl LineShape {
    pub fn of(taper: &Taper) -> Self {
        let count =
            if let Taper::Cosines(terms) = taper { (8 * terms.len()).next_power_of_two().max(256) } else { 256 };
        let trapezoid = |i: usize| if i.is_multiple_of(count) { 0.5 } else { 1.0 };
        let window: Vec<f64> = (0..=count).map(|i| taper.at(i as f64 / count as f64)).collect();
        let mut weights: Vec<f64> = window.iter().enumerate().map(|(i, w)| w * trapezoid(i)).collect();
        let noise = (weights.iter().zip(&window).map(|(a, b)| a * b).sum::<f64>() / count as f64).sqrt();
        let peak: f64 = weights.iter().sum();
        let exact = |s: f64| {
            weights.iter().enumerate().map(|(i, w)| w * (TAU * s * i as f64 / count as f64).cos()).sum::<f64>() / peak
        };
        let half = crate::dsp::numerics::curves::bisect(
            0.0,
            (1..count).map(|k| k as f64 / 4.0).find(|s| exact(*s) < 0.5).unwrap_or(1.0),
            24,
            |s| exact(s) > 0.5,
        );

        weights.resize(OVERSAMPLING * count, 0.0);
        let profile: Vec<f64> = fft::forward(&mut weights).iter().map(|bin| bin.re / peak).collect();
        let crest = |[a, b, c]: &[f64; 3]| {
            (b.abs() >= a.abs() && b.abs() > c.abs()).then(|| crate::dsp::numerics::curves::vertex(*a, *b, *c).1.abs())
        };
        let side_lobe = profile.array_windows().filter_map(crest).fold(0.0, f64::max);
        Self { width: 2.0 * half, side_lobe, noise, profile }
    }
}

/// What is asked of a Legendre window in place of x₀.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Goal {
    /// The largest side lobe, as a share of the peak.
    Lobe(f64),
    /// FWHM × L.
    Width(f64),
    /// FWHM in cm⁻¹.
    Wavenumbers(f64),
}

/// The x₀ that meets `goal` with L = `length` cm, or else the least and most that can be had.
pub fn solve_legendre(order: u32, goal: Goal, length: f64) -> Result<f64, crate::model::Interval> {
    let figure = |exponent: f64| {
        let shape = LineShape::of(&Window::Legendre { order, x0: 1.0 + exponent.exp() }.taper());
        match goal {
            Goal::Lobe(_) => -shape.side_lobe,
            Goal::Width(_) => shape.width,
            Goal::Wavenumbers(_) => shape.width / length,
        }
    };
    let wanted = match goal {
        Goal::Lobe(lobe) => -lobe,
        Goal::Width(width) | Goal::Wavenumbers(width) => width,
    };
    let (low, high) = (-22.0, 4.0);
    let (least, most) = (figure(low), figure(high));
    if !(least..=most).contains(&wanted) {
        return Err(crate::model::Interval::between(least.abs(), most.abs()));
    }
    Ok(1.0
        + crate::model::text::round_to(
            crate::dsp::numerics::curves::bisect(low, high, 24, |exponent| figure(exponent) < wanted).exp(),
            5,
        ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn legendre(order: u32, x0: f64) -> Window {
        Window::Legendre { order, x0 }
    }

    #[test]
    fn windows_have_the_published_widths_and_side_lobes() {
        for (window, width, lobe) in [
            (Window::Boxcar, 0.6034, 0.2172),
            (legendre(16, 1.0059), 0.5602, 0.2174),
            (legendre(16, 1.0099), 0.6038, 0.1521),
            (legendre(16, 1.015), 0.6495, 0.1023),
            (legendre(18, 1.0045), 0.5586, 0.2202),
            (legendre(18, 1.02), 0.7228, 0.0508),
            (legendre(18, 1.045), 0.8622, 0.0110),
            (Window::Triangular, 0.8859, 0.0472),
            (Window::HappGenzel, 0.9076, 0.0074),
            (Window::Hann, 1.0, 0.0267),
            (Window::BlackmanHarris3, 1.137, 0.0003),
            (Window::BlackmanHarris4, 1.333, 0.00003),
            (Window::NortonBeerWeak, 0.7240, 0.0580),
            (Window::NortonBeerMedium, 0.8447, 0.0141),
            (Window::NortonBeerStrong, 0.9654, 0.0037),
        ] {
            let shape = LineShape::of(&window.taper());
            assert!((shape.width - width).abs() < 5e-4, "{window:?}: {}", shape.width);
            assert!((shape.side_lobe - lobe).abs() < f64::min(1.5e-4, 0.2 * lobe), "{window:?}: {}", shape.side_lobe);
        }
    }

    #[test]
    fn noise_factors_are_the_integrals_of_the_squared_windows() {
        for (window, square) in [(Window::Boxcar, 1.0), (Window::Triangular, 1.0 / 3.0), (Window::Hann, 3.0 / 8.0)] {
            assert!((LineShape::of(&window.taper()).noise.powi(2) - square).abs() < 1e-5);
        }
    }

    #[test]
    fn x0_is_solved_from_a_side_lobe_or_a_width() {
        assert!((solve_legendre(18, Goal::Lobe(0.0508), 1.0).unwrap() - 1.02).abs() < 5e-5);
        assert!((solve_legendre(16, Goal::Width(0.6495), 1.0).unwrap() - 1.015).abs() < 5e-5);
        assert!((solve_legendre(18, Goal::Wavenumbers(4.0 * 0.8622), 0.25).unwrap() - 1.045).abs() < 5e-5);
        assert!(solve_legendre(18, Goal::Width(0.1), 1.0).is_err());
        let x0 = solve_legendre(128, Goal::Lobe(0.01), 1.0).unwrap();
        assert!((LineShape::of(&legendre(128, x0).taper()).side_lobe - 0.01).abs() < 1e-5);
    }
}
