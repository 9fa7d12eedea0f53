//! The noise of counted photons, whose variance grows with the light.
//!
//! The top of a strong line is then far noisier than the ground beside it, over too few points for a profile to show.

use super::differences::{MEDIAN_OVER_RMS, fourth_difference};
use super::shared_noise::SharedNoise;
use crate::dsp::numerics::statistics::median_of_known;

/// It is measured on the points that reach this share of the highest line, if there are so many.
const BRIGHT_SHARE: f64 = 0.05;
const MIN_BRIGHT_POINTS: usize = 12;
/// Their differences show the curves of the lines, and not noise, if at twice the lag they are so many times as large.
const CURVES_SHOW: f64 = 4.0;
/// They show lines of a few points if they are above this share of the highest line.
const MAX_SHARE_OF_LINE: f64 = 0.12;
/// The ground is light too, and has at least this share of the noise that its photons would give.
const GROUND_AGREES: f64 = 0.5;
/// Even if a dark level was taken off it, it has this share of the noise of the highest line.
const LEAST_GROUND_NOISE: f64 = 0.03;

#[derive(Debug, Clone, Copy)]
pub struct PhotonNoise {
    /// The value that the lines stand on.
    ground: f64,
    /// The variance that one unit of light above that adds.
    variance_per_light: f64,
}

impl PhotonNoise {
    /// That which would make the bright points of a single beam as rough as they are, if they are rough with noise.
    /// `profile` is the noise that has been found at each point.
    pub fn of(values: &[f64], profile: &[f64], shared: &SharedNoise) -> Option<Self> {
        let ground = median_of_known(values.iter().copied())?;
        let highest = values.iter().fold(0.0, |highest, value| (value - ground).max(highest));
        let lag = shared.measuring_lag;
        let inner = 4 * lag..values.len().saturating_sub(4 * lag);
        let bright: Vec<usize> = inner.filter(|index| values[*index] - ground > BRIGHT_SHARE * highest).collect();
        if bright.len() < MIN_BRIGHT_POINTS * shared.independent_lag {
            return None;
        }
        let level_at = |lag: usize| {
            let relative =
                |index: &usize| fourth_difference(|i| values[i], *index, lag).abs() / (values[*index] - ground).sqrt();
            median_of_known(bright.iter().map(relative))
        };
        let level = level_at(lag)?;
        let noise =
            Self { ground, variance_per_light: (shared.rms_over_differences * level / MEDIAN_OVER_RMS).powi(2) };
        let at_top = noise.at(ground + highest);
        let is_noise = level_at(2 * lag)? < CURVES_SHOW * shared.growth * level && at_top < MAX_SHARE_OF_LINE * highest;
        let least_of_ground =
            (GROUND_AGREES * (noise.variance_per_light * ground.max(0.0)).sqrt()).max(LEAST_GROUND_NOISE * at_top);
        (is_noise && median_of_known(profile.iter().copied())? > least_of_ground).then_some(noise)
    }

    /// The RMS noise of a point with that `value`, less the ground's own.
    pub fn at(&self, value: f64) -> f64 {
        (self.variance_per_light * (value - self.ground).max(0.0)).sqrt()
    }
}
