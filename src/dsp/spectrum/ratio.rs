//! Dividing by a background, where it has light to divide by.

use super::noise::noise_in_quiet_stretches;

/// A single beam has light only where it is so many times its noise.
const MIN_SIGNAL_TO_NOISE: f64 = 5.0;
/// Noise never makes more than this share of the peak count as dark.
const MAX_DARK_FROM_NOISE: f64 = 0.1;

/// The level up to which a single beam counts as dark: `share_of_peak`, or five times its noise.
/// With a share of 0 the noise is not considered either.
pub fn dark_level(single_beam: &[f64], points_per_resolution: usize, share_of_peak: f64) -> f64 {
    let peak = single_beam.iter().copied().fold(0.0, f64::max);
    let noise = if share_of_peak > 0.0 {
        noise_in_quiet_stretches(single_beam, points_per_resolution).unwrap_or(0.0)
    } else {
        0.0
    };
    let lost_in_noise = (MIN_SIGNAL_TO_NOISE * noise).min(MAX_DARK_FROM_NOISE * peak);
    (share_of_peak * peak).max(lost_in_noise)
}

/// `sample / background`, and NaN where the background is no brighter than `dark_level`.
pub fn ratio(sample: &[f64], background: &[f64], dark_level: f64) -> Vec<f64> {
    let pairs = sample.iter().zip(background);
    pairs.map(|(sample, &background)| if background > dark_level { sample / background } else { f64::NAN }).collect()
}

/// −log₁₀ T, and NaN where nothing came through.
pub fn absorbance(transmittance: f64) -> f64 {
    // Subtracting from zero gives 0 for T = 1, where negating would give −0.
    if transmittance > 0.0 { 0.0 - transmittance.log10() } else { f64::NAN }
}

/// 10^(−A)
pub fn transmittance(absorbance: f64) -> f64 {
    10f64.powf(-absorbance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_without_light_are_marked() {
        let result = ratio(&[1.0, 1.0, 1.0], &[4.0, 1e-9, -1.0], 1e-3);
        assert_eq!(result[0], 0.25);
        assert!(result[1].is_nan());
        assert!(result[2].is_nan());
        assert_eq!(absorbance(0.1), 1.0);
        assert!(absorbance(0.0).is_nan());
    }
}
