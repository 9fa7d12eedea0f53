//! The phase φ(σ), measured at low resolution, and its removal by multiplication (Mertz).

use std::f64::consts::TAU;
use std::ops::Range;

use crate::dsp::numerics::fft::Complex;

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
        let brightest = crate::dsp::numerics::statistics::index_of_max(amplitudes.iter().copied());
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

    /// The runs of points with enough light for their phase to mean something.
    pub fn runs_with_light(&self) -> Vec<Range<usize>> {
        let peak = self.amplitudes.iter().copied().fold(0.0, f64::max);
        // Of pure noise, the amplitude that a tenth lie below is under half its RMS in each part.
        let floor = (12.0 * crate::dsp::numerics::statistics::quantile(&mut self.amplitudes.clone(), 0.1))
            .clamp(1e-3 * peak, 0.05 * peak);
        let (mut start, mut runs) = (0, Vec::new());
        for run in self.amplitudes.chunk_by(|a, b| (*a > floor) == (*b > floor)) {
            runs.extend((run[0] > floor && (run.len() >= 4 || run.contains(&peak))).then(|| start..start + run.len()));
            start += run.len();
        }
        runs
    }

    fn phasors(&self) -> impl Iterator<Item = Complex> + Clone {
        self.amplitudes.iter().zip(&self.angles).map(|(amplitude, angle)| Complex::from_polar(*amplitude, *angle))
    }

    /// a + bσ, fitted with the amplitudes as weights (Li and Chen). The fit is to what is left after a
    /// first guess, so a turn gained or lost in a dark gap does not tilt it.
    pub fn straightened(&self) -> Self {
        let mut slope = self.phasors().zip(self.phasors().skip(1)).map(|(a, b)| b * a.conj()).sum::<Complex>().arg();
        let mut level = self
            .phasors()
            .enumerate()
            .map(|(k, z)| z * z.norm() * Complex::cis(-slope * k as f64))
            .sum::<Complex>()
            .arg();
        let lit = self.runs_with_light();
        for _ in 0..3 {
            let left = |k: usize| crate::dsp::numerics::statistics::WeightedPoint {
                x: k as f64,
                y: turned_toward(self.angles[k] - level - slope * k as f64, 0.0),
                weight: self.amplitudes[k],
            };
            let crate::dsp::numerics::statistics::StraightLine { intercept: more_level, slope: more_slope } =
                crate::dsp::numerics::statistics::fit_line(lit.iter().cloned().flatten().map(left));
            (level, slope) = (level + more_level, slope + more_slope);
        }
        Self {
            angles: (0..self.angles.len()).map(|k| level + slope * k as f64).collect(),
            amplitudes: self.amplitudes.clone(),
        }
    }

    /// This phase, moved to the origin of the scan whose own phase is `other`. The shift is found from
    /// doubled angles, so bands of either sign agree on it, and keep their signs.
    pub fn moved_to(&self, other: &Self) -> Self {
        let doubled = |(ours, theirs): (Complex, Complex)| {
            Complex::from_polar((ours * theirs).norm(), 2.0 * (theirs * ours.conj()).arg())
        };
        let cross: Vec<Complex> = self.phasors().zip(other.phasors()).map(doubled).collect();
        let slope = -0.25 * TAU * crate::dsp::scan::align::best_lag(&cross, 64).0 / (cross.len() - 1) as f64;
        Self {
            angles: self.angles.iter().enumerate().map(|(k, angle)| angle + slope * k as f64).collect(),
            amplitudes: self.amplitudes.clone(),
        }
    }

    /// The real part of `factor`·`bins`·e^(−iφ).
    pub fn remove_from(&self, bins: &[Complex], factor: f64) -> Vec<f64> {
        super::rotate::real_part(
            bins,
            &self.angles.iter().map(|angle| Complex::cis(*angle)).collect::<Vec<_>>(),
            factor,
        )
    }
}
