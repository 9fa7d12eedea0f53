//! The noise of a spectrum in which it is the same everywhere, from differences that smooth bands hardly show in.
//!
//! The differences are between points `lag` apart, which must be too far apart to share their noise.

use crate::dsp::numerics::statistics::quantile;

/// A spectrum is cut into about so many stretches, whose noise is compared.
const STRETCHES: usize = 32;
/// With fewer stretches than this, none can be trusted to be free of bands.
const MIN_STRETCHES: usize = 4;
/// The fewest points in a stretch.
const MIN_STRETCH_POINTS: usize = 16;
/// The fewest lags in a stretch.
const MIN_STRETCH_LAGS: usize = 8;
/// The share of the stretches that are quieter than the one that is believed.
const QUIET_SHARE: f64 = 0.25;
/// About so many differences are enough for one stretch, however long it is.
const DIFFERENCES_PER_STRETCH: usize = 256;
/// The variance of a second difference over that of one point: 1² + 2² + 1².
const SECOND_DIFFERENCE_VARIANCE: f64 = 6.0;

/// The RMS noise of a spectrum, from second differences in its quieter stretches.
/// `None` if it is too short to tell noise from bands.
pub fn noise_in_quiet_stretches(values: &[f64], lag: usize) -> Option<f64> {
    let stretch_len = (values.len() / STRETCHES).max(MIN_STRETCH_LAGS * lag).max(MIN_STRETCH_POINTS);
    let mut levels: Vec<f64> = values
        .chunks_exact(stretch_len)
        .map(|stretch| noise_from_second_differences(stretch, lag))
        .filter(|level| level.is_finite())
        .collect();
    (levels.len() >= MIN_STRETCHES).then(|| quantile(&mut levels, QUIET_SHARE))
}

fn noise_from_second_differences(values: &[f64], lag: usize) -> f64 {
    let stride = (values.len() / DIFFERENCES_PER_STRETCH).max(1);
    let mut sum_of_squares = 0.0;
    let mut count = 0.0;
    for i in (0..values.len() - 2 * lag).step_by(stride) {
        let difference = values[i] - 2.0 * values[i + lag] + values[i + 2 * lag];
        sum_of_squares += difference.powi(2);
        count += 1.0;
    }
    (sum_of_squares / count / SECOND_DIFFERENCE_VARIANCE).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{four_dips, noise};

    #[test]
    fn noise_is_measured_under_the_bands() {
        let unit_noise = noise(2, 8000);
        let spectrum: Vec<f64> = (0..8000).map(|i| four_dips(i as f64) + 1e-3 * unit_noise[i]).collect();
        let measured = noise_in_quiet_stretches(&spectrum, 1).unwrap();
        assert!((measured / 1e-3 - 1.0).abs() < 0.15);
    }
}
