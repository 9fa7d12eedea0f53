//! The lag at which two signals agree best, to a fraction of a sample.
//!
//! With X their cross spectrum, the correlation at a lag is `Σₖ Re(X[k]·e^(iωₖ·lag))`.

use std::f64::consts::TAU;

use super::fft::{self, Complex};

/// Crests are first looked for on a grid of so many points to a sample.
const OVERSAMPLING: usize = 4;
/// A narrow band has fringes of nearly equal height, which the grid alone cannot rank. So every crest
/// that reaches this share of the highest is refined.
const CANDIDATE_HEIGHT: f64 = 0.9;
/// The most crests that are refined.
const MAX_CANDIDATES: usize = 9;
const NEWTON_STEPS: usize = 4;
/// A step of Newton's method goes at most one point of the grid, so that it stays on its crest.
const MAX_NEWTON_STEP: f64 = 1.0 / OVERSAMPLING as f64;

/// A local maximum of a correlation.
#[derive(Debug, Clone, Copy, Default)]
pub struct Crest {
    /// In samples.
    pub lag: f64,
    /// The correlation there.
    pub height: f64,
}

/// The highest crest within `max_lag` samples, or zeros if there is none.
pub fn highest_correlation(cross_spectrum: &[Complex], max_lag: usize) -> Crest {
    let size = fft::signal_len(cross_spectrum);
    let mut padded = cross_spectrum.to_vec();
    padded.resize(OVERSAMPLING * size / 2 + 1, Complex::ZERO);
    let correlation = fft::inverse(padded);
    let height_at = |point: isize| correlation[point.rem_euclid(correlation.len() as isize) as usize];

    let reach = (OVERSAMPLING * max_lag.min(size / 2 - 1)) as isize;
    let is_crest =
        |&point: &isize| height_at(point) >= height_at(point - 1) && height_at(point) >= height_at(point + 1);
    let mut crests: Vec<isize> = (-reach..=reach).filter(is_crest).collect();
    crests.sort_by(|one, other| height_at(*other).total_cmp(&height_at(*one)));

    let highest = crests.first().map_or(0.0, |&point| height_at(point));
    let candidates =
        crests.iter().take(MAX_CANDIDATES).filter(|&&point| height_at(point) >= CANDIDATE_HEIGHT * highest);
    let refined = candidates.map(|&point| refine_crest(cross_spectrum, point as f64 / OVERSAMPLING as f64));
    refined.max_by(|one, other| one.height.total_cmp(&other.height)).unwrap_or_default()
}

/// The correlation at one lag.
pub fn correlation_at(cross_spectrum: &[Complex], lag: f64) -> f64 {
    let turn_per_bin = Complex::cis(TAU * lag / fft::signal_len(cross_spectrum) as f64);
    let mut phasor = Complex::ONE;
    let mut height = 0.0;
    for bin in cross_spectrum {
        height += (bin * phasor).re;
        phasor *= turn_per_bin;
    }
    height
}

/// Newton's method on the correlation, from a `lag` near its crest.
fn refine_crest(cross_spectrum: &[Complex], mut lag: f64) -> Crest {
    let omega_step = TAU / fft::signal_len(cross_spectrum) as f64;
    let mut height = 0.0;
    for _ in 0..NEWTON_STEPS {
        let turn_per_bin = Complex::cis(omega_step * lag);
        let mut phasor = Complex::ONE;
        let mut slope = 0.0;
        let mut downward_curvature = 0.0;
        height = 0.0;
        for (k, bin) in cross_spectrum.iter().enumerate() {
            let term = bin * phasor;
            let omega = omega_step * k as f64;
            height += term.re;
            slope -= omega * term.im;
            downward_curvature += omega * omega * term.re;
            phasor *= turn_per_bin;
        }
        if downward_curvature > 0.0 {
            lag += (slope / downward_curvature).clamp(-MAX_NEWTON_STEP, MAX_NEWTON_STEP);
        }
    }
    Crest { lag, height }
}
