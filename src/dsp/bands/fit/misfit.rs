//! Finding where the residuals of a fit are more than noise.

use crate::dsp::numerics::statistics::RunningSums;

/// Residuals are averaged over runs of these shares of a line's width.
const RUN_SHARES: [f64; 3] = [0.4, 1.0, 2.5];

/// A run of residuals that lie to one side.
#[derive(Debug, Clone, Copy, Default)]
pub struct Excursion {
    /// The index of its middle.
    pub middle: usize,
    pub mean: f64,
    /// The standard deviations by which that mean is off zero, if each residual has a noise of 1.
    pub deviations: f64,
}

/// The most significant run of `residuals` among those whose mean passes `counts`.
pub fn largest_excursion(
    residuals: &[f64],
    points_per_width: f64,
    points_sharing_noise: f64,
    counts: impl Fn(f64) -> bool,
) -> Excursion {
    let sums = RunningSums::of(residuals);
    let mut largest = Excursion::default();
    for share in RUN_SHARES {
        let len = ((share * points_per_width) as usize).clamp(1, residuals.len());
        let noise = (points_sharing_noise / (len as f64 + points_sharing_noise - 1.0)).sqrt();
        for start in 0..=residuals.len() - len {
            let mean = sums.mean(start..start + len);
            if counts(mean) && mean.abs() / noise > largest.deviations {
                largest = Excursion { middle: start + len / 2, mean, deviations: mean.abs() / noise };
            }
        }
    }
    largest
}
