//! The instrument function that a window gives, and the Legendre window that gives a wanted one.
//!
//! The window is w(u) with u = |x|/L, and s is the distance from a line's centre in units of 1/L.

use std::f64::consts::TAU;

use super::window::Window;
use crate::dsp::numerics::curves::{bisect, parabola_vertex};
use crate::dsp::numerics::fft;
use crate::model::text::round_to;
use crate::model::{Interval, Taper};

/// Points of the instrument function to one 1/L.
pub const OVERSAMPLING: usize = 32;
/// The highest order that x₀ is solved for.
pub const MAX_SOLVED_ORDER: u32 = 256;

/// A window is integrated in at least so many steps.
const MIN_STEPS: usize = 256;
/// A long series of cosines gets so many steps for each term, to follow the fastest.
const STEPS_PER_COSINE: usize = 8;
/// So many halvings narrow a search to under a ten-millionth of its range.
const HALVINGS: usize = 24;
/// The range of ln(x₀ − 1) in which x₀ is looked for.
const LOG_EXCESS_RANGE: Interval = Interval { low: -22.0, high: 4.0 };

/// The shape that a window gives to a line that has no width of its own.
#[derive(Debug, Clone, PartialEq)]
pub struct LineShape {
    /// FWHM × L.
    pub fwhm_times_length: f64,
    /// The largest side lobe of either sign, as a share of the peak.
    pub side_lobe: f64,
    /// RMS noise in the spectrum over that with the boxcar: √(mean of w²).
    pub noise_factor: f64,
    /// ∫ w(u)·cos(2πsu) du from s = 0, with a peak of 1.
    pub profile: Vec<f64>,
}

impl LineShape {
    pub fn of(taper: &Taper) -> Self {
        let steps = match taper {
            Taper::Cosines(terms) => (STEPS_PER_COSINE * terms.len()).next_power_of_two().max(MIN_STEPS),
            _ => MIN_STEPS,
        };
        let window: Vec<f64> = (0..=steps).map(|i| taper.at(i as f64 / steps as f64)).collect();
        // The trapezoid rule counts each end by half.
        let mut weights = window.clone();
        weights[0] *= 0.5;
        weights[steps] *= 0.5;

        let sum_of_squares: f64 = weights.iter().zip(&window).map(|(weight, value)| weight * value).sum();
        let noise = (sum_of_squares / steps as f64).sqrt();
        let peak: f64 = weights.iter().sum();
        let width = 2.0 * half_width(&weights, peak);

        weights.resize(OVERSAMPLING * steps, 0.0);
        let profile: Vec<f64> = fft::forward(&mut weights).iter().map(|bin| bin.re / peak).collect();
        Self { fwhm_times_length: width, side_lobe: largest_side_lobe(&profile), noise_factor: noise, profile }
    }
}

/// The s at which the cosine transform of `weights`, which run from u = 0 to 1, falls to half of its `peak`.
fn half_width(weights: &[f64], peak: f64) -> f64 {
    let steps = weights.len() - 1;
    let profile_at = |s: f64| {
        let terms = weights.iter().enumerate().map(|(i, weight)| weight * (TAU * s * i as f64 / steps as f64).cos());
        terms.sum::<f64>() / peak
    };
    let mut quarter_steps = (1..steps).map(|i| i as f64 / 4.0);
    let past_half_height = quarter_steps.find(|s| profile_at(*s) < 0.5).unwrap_or(1.0);
    bisect(0.0, past_half_height, HALVINGS, |s| profile_at(s) > 0.5)
}

fn largest_side_lobe(profile: &[f64]) -> f64 {
    let mut largest: f64 = 0.0;
    for &[before, middle, after] in profile.array_windows() {
        let is_crest = middle.abs() >= before.abs() && middle.abs() > after.abs();
        if is_crest {
            largest = largest.max(parabola_vertex(before, middle, after).value.abs());
        }
    }
    largest
}

/// What is asked of a Legendre window in place of x₀.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LegendreGoal {
    /// The largest side lobe, as a share of the peak.
    SideLobe(f64),
    /// FWHM × L.
    FwhmTimesLength(f64),
    /// FWHM in cm⁻¹.
    FwhmInWavenumbers(f64),
}

/// The x₀ that meets `goal` with L = `length` cm, or else the least and most that can be had.
pub fn solve_legendre(order: u32, goal: LegendreGoal, length: f64) -> Result<f64, Interval> {
    // The search needs a figure that rises with x₀. A side lobe falls, so it is negated.
    let figure_at = |log_excess: f64| {
        let window = Window::Legendre { order, x0: 1.0 + log_excess.exp() };
        let shape = LineShape::of(&window.taper());
        match goal {
            LegendreGoal::SideLobe(_) => -shape.side_lobe,
            LegendreGoal::FwhmTimesLength(_) => shape.fwhm_times_length,
            LegendreGoal::FwhmInWavenumbers(_) => shape.fwhm_times_length / length,
        }
    };
    let wanted = match goal {
        LegendreGoal::SideLobe(side_lobe) => -side_lobe,
        LegendreGoal::FwhmTimesLength(width) | LegendreGoal::FwhmInWavenumbers(width) => width,
    };
    let Interval { low, high } = LOG_EXCESS_RANGE;
    let reachable = Interval { low: figure_at(low), high: figure_at(high) };
    if !reachable.contains(wanted) {
        return Err(Interval::between(reachable.low.abs(), reachable.high.abs()));
    }
    let log_excess = bisect(low, high, HALVINGS, |log_excess| figure_at(log_excess) < wanted);
    Ok(1.0 + round_to(log_excess.exp(), 5))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn legendre(order: u32, x0: f64) -> Window {
        Window::Legendre { order, x0 }
    }

    #[test]
    fn windows_have_the_published_widths_and_side_lobes() {
        for (window, width, side_lobe) in [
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
            assert!((shape.fwhm_times_length - width).abs() < 5e-4, "{window:?}: {}", shape.fwhm_times_length);
            let tolerance = f64::min(1.5e-4, 0.2 * side_lobe);
            assert!((shape.side_lobe - side_lobe).abs() < tolerance, "{window:?}: {}", shape.side_lobe);
        }
    }

    #[test]
    fn noise_factors_are_the_integrals_of_the_squared_windows() {
        let mean_squares = [(Window::Boxcar, 1.0), (Window::Triangular, 1.0 / 3.0), (Window::Hann, 3.0 / 8.0)];
        for (window, mean_square) in mean_squares {
            let noise_factor = LineShape::of(&window.taper()).noise_factor;
            assert!((noise_factor.powi(2) - mean_square).abs() < 1e-5);
        }
    }

    #[test]
    fn x0_is_solved_from_a_side_lobe_or_a_width() {
        for (order, goal, length, published_x0) in [
            (18, LegendreGoal::SideLobe(0.0508), 1.0, 1.02),
            (16, LegendreGoal::FwhmTimesLength(0.6495), 1.0, 1.015),
            (18, LegendreGoal::FwhmInWavenumbers(4.0 * 0.8622), 0.25, 1.045),
        ] {
            let x0 = solve_legendre(order, goal, length).unwrap();
            assert!((x0 - published_x0).abs() < 5e-5, "{goal:?}: {x0}");
        }
        assert!(solve_legendre(18, LegendreGoal::FwhmTimesLength(0.1), 1.0).is_err());

        let x0 = solve_legendre(128, LegendreGoal::SideLobe(0.01), 1.0).unwrap();
        let shape = LineShape::of(&legendre(128, x0).taper());
        assert!((shape.side_lobe - 0.01).abs() < 1e-5);
    }
}
