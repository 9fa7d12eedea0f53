//! Dividing by a background, where it has light to divide by.

use crate::dsp::numerics::statistics::quantile;

/// The RMS noise of a spectrum, from differences `lag` points apart in its quieter stretches.
/// `None` if it is too short to tell noise from bands.
pub fn noise_level(values: &[f64], lag: usize) -> Option<f64> {
    let stretch = (values.len() / 32).max(8 * lag).max(16);
    let scatter = |run: &[f64]| {
        let starts = (0..run.len() - 2 * lag).step_by((run.len() / 256).max(1));
        let bends = starts.map(|i| (run[i] - 2.0 * run[i + lag] + run[i + 2 * lag]).powi(2));
        let (sum, count) = bends.fold((0.0, 0.0), |(sum, count), bend| (sum + bend, count + 1.0));
        (sum / count / 6.0).sqrt()
    };
    let mut levels: Vec<f64> = values.chunks_exact(stretch).map(scatter).filter(|level| level.is_finite()).collect();
    (levels.len() >= 4).then(|| quantile(&mut levels, 0.25))
}

/// The level up to which a single beam counts as dark: `share` of its peak, or five times its noise.
pub fn darkness(single_beam: &[f64], lag: usize, share: f64) -> f64 {
    let peak = single_beam.iter().copied().fold(0.0, f64::max);
    let noise = if share > 0.0 { noise_level(single_beam, lag).unwrap_or(0.0) } else { 0.0 };
    (share * peak).max((5.0 * noise).min(0.1 * peak))
}

/// `sample / background`, and NaN where the background is no brighter than `dark`.
pub fn ratio(sample: &[f64], background: &[f64], dark: f64) -> Vec<f64> {
    sample.iter().zip(background).map(|(s, b)| if *b > dark { s / b } else { f64::NAN }).collect()
}

/// −log₁₀ T, and NaN where nothing came through.
pub fn absorbance(transmittance: f64) -> f64 {
    if transmittance > 0.0 { 0.0 - transmittance.log10() } else { f64::NAN }
}

pub fn transmittance(absorbance: f64) -> f64 {
    10f64.powf(-absorbance)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{four_dips, noise};

    #[test]
    fn noise_is_measured_under_the_bands() {
        let spectrum: Vec<f64> =
            noise(2, 8000).iter().enumerate().map(|(i, n)| four_dips(i as f64) + 1e-3 * n).collect();
        assert!((noise_level(&spectrum, 1).unwrap() / 1e-3 - 1.0).abs() < 0.15);
    }

    #[test]
    fn points_without_light_are_marked() {
        let result = ratio(&[1.0, 1.0, 1.0], &[4.0, 1e-9, -1.0], 1e-3);
        assert!(result[0] == 0.25 && result[1].is_nan() && result[2].is_nan());
        assert!(absorbance(0.1) == 1.0 && absorbance(0.0).is_nan());
    }
}
