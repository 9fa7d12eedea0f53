//! The slow drift of a scan's level, as a polynomial that is fitted away from the burst.

use nalgebra::{SMatrix, SVector};

use super::survey::{BLOCK_LEN, Block, Survey, sum_of_samples};
use crate::dsp::numerics::simd::vectorized;
use crate::dsp::numerics::statistics::median;

/// Up to a quartic.
const MAX_TERMS: usize = 5;
/// The scan is cut into at least so many stretches, if it has the blocks, and their means are fitted.
const STRETCHES: usize = 48;
/// Each term of the polynomial needs so many stretches.
const STRETCHES_PER_TERM: usize = 3;
/// A drift is real if each of its terms accounts for so many times the variance of the stretches about it.
const SIGNIFICANCE: f64 = 5.0;

/// A polynomial in a position that runs from −1 to 1 along the scan.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Drift {
    /// From the constant up.
    coefficients: [f64; MAX_TERMS],
    /// Position for each sample.
    scale: f64,
    /// Whether it is more than noise and signal would give.
    pub is_significant: bool,
}

/// A stretch of the scan.
struct Level {
    position: f64,
    /// Less the scan's mean.
    mean: f64,
    /// The largest of its blocks'.
    range: f64,
}

impl Drift {
    /// Of the surveyed scan of `len` samples. A stretch counts less the more it swings, which keeps the burst,
    /// spikes and knocks out of the fit.
    pub fn of(survey: &Survey, len: usize) -> Self {
        let scale = 2.0 / len as f64;
        let mut drift = Self { coefficients: [survey.mean, 0.0, 0.0, 0.0, 0.0], scale, is_significant: false };
        let levels = levels_along(survey, len);
        let terms = (levels.len() / STRETCHES_PER_TERM).min(MAX_TERMS);
        if terms < 2 {
            return drift;
        }
        let mut ranges: Vec<f64> = levels.iter().map(|level| level.range).collect();
        let typical_range = median(&mut ranges).max(1e-9 * (survey.high - survey.low)).max(1e-150);
        let weight_of = |level: &Level| 1.0 / (1.0 + (level.range / typical_range).powi(2));
        let powers_at = |position: f64| {
            SVector::<f64, MAX_TERMS>::from_fn(|term, _| if term < terms { position.powi(term as i32) } else { 0.0 })
        };

        // The terms that are not fitted get an equation that makes them zero.
        let mut normal_matrix =
            SMatrix::<f64, MAX_TERMS, MAX_TERMS>::from_fn(|row, column| f64::from(row == column && row >= terms));
        let mut projections = SVector::<f64, MAX_TERMS>::zeros();
        for level in &levels {
            let powers = powers_at(level.position);
            normal_matrix += powers * powers.transpose() * weight_of(level);
            projections += powers * (level.mean * weight_of(level));
        }
        let Some(fitted) = normal_matrix.cholesky().map(|factors| factors.solve(&projections)) else { return drift };

        let total_weight: f64 = levels.iter().map(weight_of).sum();
        let mean_level = projections[0] / total_weight;
        let mut departure = 0.0;
        let mut misfit = 0.0;
        for level in &levels {
            let value = polynomial(&fitted.into(), level.position);
            departure += weight_of(level) * (value - mean_level).powi(2);
            misfit += weight_of(level) * (level.mean - value).powi(2);
        }
        let variance = misfit / (levels.len() - terms) as f64;
        drift.is_significant = departure / (terms - 1) as f64 > SIGNIFICANCE * variance;
        drift.coefficients = fitted.into();
        drift.coefficients[0] += survey.mean;
        drift
    }

    /// The level under the sample at `index`.
    pub fn at(&self, index: usize) -> f64 {
        polynomial(&self.coefficients, (index as f64 + 0.5) * self.scale - 1.0)
    }

    pub fn removed_from(&self, samples: &[f64]) -> Vec<f64> {
        let mut levelled = samples.to_vec();
        self.add_to(&mut levelled, -1.0);
        levelled
    }

    /// Adds `factor` times the drift to `samples`.
    pub fn add_to(&self, samples: &mut [f64], factor: f64) {
        let coefficients = self.coefficients.map(|coefficient| factor * coefficient);
        let scale = self.scale;
        vectorized(
            #[inline(always)]
            || {
                // A scan's indices fit an i32, which unlike a usize is converted by vector instructions.
                for (index, sample) in samples.iter_mut().enumerate() {
                    *sample += polynomial(&coefficients, (f64::from(index as i32) + 0.5) * scale - 1.0);
                }
            },
        );
    }

    /// Moves it toward `other` by `share` of the way, as for a running mean.
    pub fn blend(&mut self, other: &Self, share: f64) {
        for (ours, theirs) in self.coefficients.iter_mut().zip(other.coefficients) {
            *ours += share * (theirs - *ours);
        }
    }
}

#[inline(always)]
fn polynomial([c0, c1, c2, c3, c4]: &[f64; MAX_TERMS], x: f64) -> f64 {
    c0 + x * (c1 + x * (c2 + x * (c3 + x * c4)))
}

fn levels_along(survey: &Survey, len: usize) -> Vec<Level> {
    let whole_blocks = &survey.blocks[..len / BLOCK_LEN];
    let blocks_per_stretch = (whole_blocks.len() / STRETCHES).max(1);
    let level_of = |(index, stretch): (usize, &[Block])| {
        let samples = (stretch.len() * BLOCK_LEN) as f64;
        let middle = (index * blocks_per_stretch * BLOCK_LEN) as f64 + samples / 2.0;
        Level {
            position: 2.0 * middle / len as f64 - 1.0,
            mean: sum_of_samples(stretch) / samples - survey.mean,
            range: stretch.iter().map(Block::range).fold(0.0, f64::max),
        }
    };
    whole_blocks.chunks(blocks_per_stretch).enumerate().map(level_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{Bench, noise};

    #[test]
    fn a_curved_drift_is_found_under_a_burst_and_a_level_scan_has_none() {
        let scan = Bench::default().scan(300, 4000);
        let burst = scan[300];
        let level_at = |i: usize| burst * (3.0 + i as f64 / 4000.0 - 0.4 * (i as f64 / 4000.0).powi(2));
        let drifting: Vec<f64> = scan.iter().enumerate().map(|(i, y)| y + level_at(i)).collect();
        let drift = Drift::of(&Survey::of(&drifting), scan.len());
        assert!(drift.is_significant);
        assert!((0..scan.len()).all(|i| (drift.at(i) - level_at(i)).abs() < 2e-4 * burst));

        let level: Vec<f64> = scan.iter().zip(noise(1, scan.len())).map(|(y, noise)| y + noise).collect();
        assert!(!Drift::of(&Survey::of(&level), scan.len()).is_significant);
    }
}
