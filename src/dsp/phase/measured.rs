//! The phase φ(σ), measured at low resolution, and its removal by multiplication (Mertz).

use std::f64::consts::TAU;
use std::ops::Range;

use super::rotate;
use crate::dsp::numerics::correlation::highest_correlation;
use crate::dsp::numerics::fft::Complex;
use crate::dsp::numerics::interpolate::linear;
use crate::dsp::numerics::statistics::{StraightLine, WeightedPoint, fit_line, index_of_max, quantile};
use crate::model::{Interval, runs_where};

/// The amplitude that this share of the points lie below is taken to be noise. Of pure noise, it is
/// under half the RMS in each of the real and imaginary parts.
const NOISE_QUANTILE: f64 = 0.1;
/// A point has light if it is so many times that amplitude.
const LIGHT_OVER_NOISE: f64 = 12.0;
/// Whatever the noise, the level at which light begins is within these shares of the peak.
const DARK_LEVEL_LIMITS: Interval = Interval { low: 1e-3, high: 0.05 };
/// Fewer points with light in a row are passed over, unless the peak is among them.
const SHORTEST_RUN: usize = 4;
/// How many times a straight phase is refined after its first guess.
const STRAIGHTENING_PASSES: usize = 3;
/// How far apart, in samples, the origins of two scans are looked for.
const MAX_ORIGIN_SHIFT: usize = 32;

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
    /// From the transform of a short double-sided stretch.
    pub fn of(bins: &[Complex]) -> Self {
        let amplitudes: Vec<f64> = bins.iter().map(|bin| bin.norm_sqr().sqrt()).collect();
        let mut angles: Vec<f64> = bins.iter().map(|bin| bin.arg()).collect();
        // The angles are unwrapped outward from the point where they are surest.
        let brightest = index_of_max(amplitudes.iter().copied());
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
        linear(&self.angles, fraction * (self.angles.len() - 1) as f64)
    }

    /// The runs of points with enough light for their phase to mean something.
    pub fn runs_with_light(&self) -> Vec<Range<usize>> {
        let peak = self.amplitudes.iter().copied().fold(0.0, f64::max);
        let noise = quantile(&mut self.amplitudes.clone(), NOISE_QUANTILE);
        let dark_level = (LIGHT_OVER_NOISE * noise).clamp(DARK_LEVEL_LIMITS.low * peak, DARK_LEVEL_LIMITS.high * peak);
        let mut runs = runs_where(&self.amplitudes, |amplitude| amplitude > dark_level);
        runs.retain(|run| run.len() >= SHORTEST_RUN || self.amplitudes[run.clone()].contains(&peak));
        runs
    }

    /// Amplitude times e^(iφ), at each point.
    fn phasors(&self) -> impl Iterator<Item = Complex> + Clone {
        self.amplitudes.iter().zip(&self.angles).map(|(amplitude, angle)| Complex::from_polar(*amplitude, *angle))
    }

    /// a + bσ, fitted with the amplitudes as weights (Li and Chen). The fit is to what is left after a
    /// first guess, so a turn gained or lost in a dark gap does not tilt it.
    pub fn straightened(&self) -> Self {
        let StraightLine { mut intercept, mut slope } = self.guess_straight_line();
        let runs_with_light = self.runs_with_light();
        for _ in 0..STRAIGHTENING_PASSES {
            let residual_at = |k: usize| WeightedPoint {
                x: k as f64,
                y: turned_toward(self.angles[k] - intercept - slope * k as f64, 0.0),
                weight: self.amplitudes[k],
            };
            let points_with_light = runs_with_light.iter().cloned().flatten();
            let correction = fit_line(points_with_light.map(residual_at));
            intercept += correction.intercept;
            slope += correction.slope;
        }
        let angles = (0..self.angles.len()).map(|k| intercept + slope * k as f64).collect();
        Self { angles, amplitudes: self.amplitudes.clone() }
    }

    /// The angle against the point's index, from sums of phasors, which whole turns do not change.
    fn guess_straight_line(&self) -> StraightLine {
        let neighbours = self.phasors().zip(self.phasors().skip(1));
        let turns = neighbours.map(|(one, next)| next * one.conj());
        let slope = turns.sum::<Complex>().arg();
        let without_slope =
            self.phasors().enumerate().map(|(k, phasor)| phasor * phasor.norm() * Complex::cis(-slope * k as f64));
        StraightLine { intercept: without_slope.sum::<Complex>().arg(), slope }
    }

    /// This phase, moved to the origin of the scan whose own phase is `target`. The shift is found from
    /// doubled angles, so bands of either sign agree on it, and keep their signs.
    pub fn moved_to(&self, target: &Self) -> Self {
        let mut cross_spectrum = Vec::with_capacity(self.angles.len());
        for (ours, theirs) in self.phasors().zip(target.phasors()) {
            let angle_between = (theirs * ours.conj()).arg();
            cross_spectrum.push(Complex::from_polar((ours * theirs).norm(), 2.0 * angle_between));
        }
        let doubled_shift = highest_correlation(&cross_spectrum, 2 * MAX_ORIGIN_SHIFT).lag;
        // A shift of one sample is half a turn at the Nyquist limit, so a doubled one stands for a quarter.
        let slope = -0.25 * TAU * doubled_shift / (cross_spectrum.len() - 1) as f64;
        let angles = self.angles.iter().enumerate().map(|(k, angle)| angle + slope * k as f64).collect();
        Self { angles, amplitudes: self.amplitudes.clone() }
    }

    /// The real part of `factor`·`bins`·e^(−iφ).
    pub fn remove_from(&self, bins: &[Complex], factor: f64) -> Vec<f64> {
        let unit_phasors: Vec<Complex> = self.angles.iter().map(|angle| Complex::cis(*angle)).collect();
        rotate::real_part(bins, &unit_phasors, factor)
    }
}
