//! The weight of each sample of an interferogram: the window, its edge at L, and the ramp of single-sided data.
//!
//! x is the distance after ZPD, in samples. A weight costs a cosine or a long series, so it is computed
//! at six places in a run of samples, and a quintic through those gives the rest.

use crate::dsp::numerics::simd::vectorized;
use crate::model::Taper;

/// OPUS fades its window over one part in so many of L.
const OPUS_FADE_PARTS: f64 = 64.0;

/// A run shorter than this is weighted sample by sample, since a quintic would save nothing.
const SHORTEST_RUN: usize = 12;
const LONGEST_RUN: usize = 1024;
/// A quintic follows a window over one part in so many of L.
const RUNS_PER_WINDOW: f64 = 64.0;
/// A series of cosines needs so many runs for each of its terms but the constant instead.
const RUNS_PER_COSINE: usize = 10;
/// Where in a run the weight is computed. These are Chebyshev's nodes, which keep the largest error small.
const QUINTIC_NODES: [f64; 6] = [0.017, 0.146, 0.371, 0.629, 0.854, 0.983];

/// 0, 1, 2 …, since converting an index would keep the loop from being vectorized.
static INDICES: [f64; LONGEST_RUN] = {
    let mut indices = [0.0; LONGEST_RUN];
    let mut i = 0;
    while i < LONGEST_RUN {
        indices[i] = i as f64;
        i += 1;
    }
    indices
};

/// How a window meets its end at L.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    /// The sample at u = 1 takes half weight, as in the trapezoid rule.
    HalfWeight,
    /// OPUS's: u = n/(L−1), and a straight fade to nothing over the last L/64 samples.
    Fade,
}

/// Weights for single-sided data, such that each path difference counts twice in all.
/// A ramp rises from 0 to 2 over `reach` samples on each side of ZPD.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ramp {
    /// Both sides are there.
    None,
    /// 1 + v, with v = x/reach.
    Straight { reach: f64 },
    /// OPUS's: 1 + 2.5v³ − 1.5v⁵.
    Quintic { reach: f64 },
}

impl Ramp {
    fn at(self, x: f64) -> f64 {
        match self {
            Self::None => 1.0,
            Self::Straight { reach } => 1.0 + (x / reach).clamp(-1.0, 1.0),
            Self::Quintic { reach } => {
                let v = (x / reach).clamp(-1.0, 1.0);
                1.0 + 2.5 * v.powi(3) - 1.5 * v.powi(5)
            }
        }
    }

    fn reach(self) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Straight { reach } | Self::Quintic { reach } => reach,
        }
    }
}

/// The weight of each sample.
#[derive(Debug, Clone, Copy)]
pub struct Weights<'a> {
    pub taper: &'a Taper,
    /// L, in samples.
    pub reach: usize,
    pub edge: Edge,
    pub ramp: Ramp,
}

impl Weights<'_> {
    /// The weight at `x` samples after ZPD.
    pub fn at(&self, x: f64) -> f64 {
        let reach = self.reach as f64;
        let distance = x.abs();
        let (window_end, edge_weight) = match self.edge {
            Edge::HalfWeight => (reach, reach + 0.5 - distance),
            Edge::Fade => (reach - 1.0, (reach - 1.0 - distance) / (reach / OPUS_FADE_PARTS)),
        };
        let window = self.taper.at((distance / window_end).min(1.0));
        window * edge_weight.clamp(0.0, 1.0) * self.ramp.at(x)
    }

    /// Fills `weighted` with the weighted `samples`, less `dc_level`. The first is `x` samples after ZPD.
    pub fn apply(&self, mut samples: &[f64], dc_level: f64, mut x: f64, mut weighted: &mut [f64]) {
        while !samples.is_empty() {
            let smooth_len = self.smooth_run_from(x).min(samples.len());
            let interpolates = smooth_len >= SHORTEST_RUN;
            let run_len = if interpolates { smooth_len } else { samples.len().min(SHORTEST_RUN) };
            let (run, later_samples) = samples.split_at(run_len);
            let (weighted_run, unfilled) = weighted.split_at_mut(run_len);
            if interpolates {
                self.apply_interpolated(run, dc_level, x, weighted_run);
            } else {
                self.apply_exactly(run, dc_level, x, weighted_run);
            }
            samples = later_samples;
            weighted = unfilled;
            x += run_len as f64;
        }
    }

    fn apply_exactly(&self, run: &[f64], dc_level: f64, x: f64, weighted: &mut [f64]) {
        for ((weighted, sample), i) in weighted.iter_mut().zip(run).zip(&INDICES) {
            *weighted = (sample - dc_level) * self.at(x + i);
        }
    }

    fn apply_interpolated(&self, run: &[f64], dc_level: f64, x: f64, weighted: &mut [f64]) {
        let [c0, c1, c2, c3, c4, c5] = quintic_through(|i| self.at(x + i), (run.len() - 1) as f64);
        vectorized(
            #[inline(always)]
            || {
                for ((weighted, sample), i) in weighted.iter_mut().zip(run).zip(&INDICES) {
                    let weight = c0 + i * (c1 + i * (c2 + i * (c3 + i * (c4 + i * c5))));
                    *weighted = (sample - dc_level) * weight;
                }
            },
        );
    }

    /// How many samples from `x` on a quintic follows the weight over, to 1e-9.
    fn smooth_run_from(&self, x: f64) -> usize {
        let longest_for_shape = match (self.taper, self.ramp) {
            (Taper::FlatTop, _) => 0.0,
            (_, Ramp::Quintic { reach }) if x.abs() <= reach => 0.0,
            (Taper::Cosines(terms), _) => self.reach as f64 / (RUNS_PER_COSINE * (terms.len() - 1).max(1)) as f64,
            _ => self.reach as f64 / RUNS_PER_WINDOW,
        };
        let corners_on_both_sides = self.corners().into_iter().flat_map(|corner| [corner, -corner]);
        let distances_ahead = corners_on_both_sides.map(|corner| corner - x).filter(|distance| *distance >= 0.0);
        let run_len = distances_ahead.fold(longest_for_shape, f64::min);
        (run_len as usize).min(LONGEST_RUN)
    }

    /// The distances from ZPD at which the weight has a corner. Places that are not needed hold 0.
    fn corners(&self) -> [f64; 5] {
        let reach = self.reach as f64;
        let ramp_end = self.ramp.reach();
        match self.edge {
            Edge::HalfWeight => [0.0, ramp_end, reach - 0.5, reach, reach + 0.5],
            Edge::Fade => [0.0, ramp_end, reach - 1.0 - reach / OPUS_FADE_PARTS, reach - 1.0, 0.0],
        }
    }
}

/// The coefficients, from the constant up, of the polynomial that meets `curve` at six places from 0 to `end`.
fn quintic_through(curve: impl Fn(f64) -> f64, end: f64) -> [f64; 6] {
    let nodes: [f64; 6] = std::array::from_fn(|i| QUINTIC_NODES[i] * end);
    let mut coefficients: [f64; 6] = std::array::from_fn(|i| curve(nodes[i]));
    // Newton's divided differences.
    for order in 1..6 {
        for i in (order..6).rev() {
            coefficients[i] = (coefficients[i] - coefficients[i - 1]) / (nodes[i] - nodes[i - order]);
        }
    }
    // Newton's form is multiplied out into plain powers.
    for node in (0..5).rev() {
        for i in node..5 {
            coefficients[i] -= nodes[node] * coefficients[i + 1];
        }
    }
    coefficients
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::fourier::window::Window;

    /// The largest difference between the interpolated and the exact weights, from past one end to past the other.
    fn largest_interpolation_error(weights: Weights) -> f64 {
        let first_x = -(weights.reach as f64) - 2.37;
        let ones = vec![1.0; 2 * weights.reach + 6];
        let mut interpolated = vec![0.0; ones.len()];
        weights.apply(&ones, 0.0, first_x, &mut interpolated);
        let error_at = |i: usize| (interpolated[i] - weights.at(first_x + i as f64)).abs();
        (0..ones.len()).map(error_at).fold(0.0, f64::max)
    }

    #[test]
    fn interpolated_weights_are_the_exact_ones() {
        for (name, window) in Window::NAMES {
            for (reach, edge, ramp) in [
                (888, Edge::HalfWeight, Ramp::None),
                (9000, Edge::Fade, Ramp::Quintic { reach: 300.0 }),
                (70_000, Edge::HalfWeight, Ramp::Straight { reach: 5000.5 }),
            ] {
                let error = largest_interpolation_error(Weights { taper: &window.taper(), reach, edge, ramp });
                assert!(error < 1e-9, "{name} {reach}: {error}");
            }
        }
    }
}
