//! How the noise within a band differs from that beside it, as the residuals of a first fit show.
//!
//! A ratio has the background's noise in proportion to its transmittance, beside the sample's own. Counted photons
//! are noisier where there are more. Errors that ignore this can be wrong by half.

use crate::dsp::spectrum::differences::fourth_difference;

/// For a ratio, the shares of the variance at full light that may go with the square of the transmittance.
const SHARES_FROM_BACKGROUND: [f64; 7] = [0.0, 0.25, 0.5, 0.75, 0.9, 0.99, 0.9999];
/// For an intensity, by how many times its own the variance may grow up to the top of the highest line.
const GROWTHS_WITH_LIGHT: [f64; 8] = [0.0, 1.0, 3.0, 10.0, 30.0, 100.0, 1e3, 1e4];
/// Most detectors show no such growth. This is the logarithm of the odds against each one.
const ODDS_AGAINST_GROWTH: f64 = 4.0;
/// Fourth differences overlap, so that only one in so many tells something new.
const DIFFERENCES_ALIKE: f64 = 2.0;

/// A way in which the variance may depend on the light.
struct Law {
    /// At each point, up to a factor.
    variances: Vec<f64>,
    /// The logarithm of its probability, up to a constant.
    support: f64,
}

/// What to multiply the noise at each point by. `light` is the model's, and `lag` one at which to take differences.
pub fn noise_factors(light: &[f64], is_transmittance: bool, residuals: &[f64], lag: usize) -> Vec<f64> {
    let brightest = light.iter().copied().fold(f64::MIN, f64::max);
    let darkest = light.iter().copied().fold(f64::MAX, f64::min);
    let centres = || (2 * lag..light.len().saturating_sub(2 * lag)).step_by(lag);
    let squares: Vec<f64> = centres().map(|centre| fourth_difference(|i| residuals[i], centre, lag).powi(2)).collect();
    let count = squares.len() as f64;

    let law_of = |variance_at: &dyn Fn(f64) -> f64, odds_against: f64| {
        let variances: Vec<f64> = light.iter().map(|light| variance_at(*light)).collect();
        let scale = centres().zip(&squares).map(|(centre, square)| square / variances[centre]).sum::<f64>() / count;
        let variances: Vec<f64> = variances.iter().map(|variance| variance * scale).collect();
        let log_likelihood = -0.5 * centres().map(|centre| variances[centre].ln()).sum::<f64>();
        Law { variances, support: log_likelihood / DIFFERENCES_ALIKE - odds_against }
    };
    let laws: Vec<Law> = if is_transmittance {
        let law_with = |share: f64| law_of(&|light| 1.0 - share + share * (light / brightest).powi(2), 0.0);
        SHARES_FROM_BACKGROUND.into_iter().map(law_with).collect()
    } else {
        let law_with = |growth: f64| {
            let odds_against = if growth > 0.0 { ODDS_AGAINST_GROWTH } else { 0.0 };
            law_of(&|light| 1.0 + growth * (light - darkest) / (brightest - darkest), odds_against)
        };
        GROWTHS_WITH_LIGHT.into_iter().map(law_with).collect()
    };

    // The mean of the laws by their probabilities, so that nothing jumps where two are about as likely.
    let best = laws.iter().map(|law| law.support).fold(f64::MIN, f64::max);
    let mut variances = vec![0.0; light.len()];
    for law in &laws {
        let probability = (law.support - best).exp();
        variances.iter_mut().zip(&law.variances).for_each(|(sum, variance)| *sum += probability * variance);
    }
    let mean = variances.iter().sum::<f64>() / light.len() as f64;
    let factors: Vec<f64> = variances.iter().map(|variance| (variance / mean).sqrt()).collect();
    if factors.iter().all(|factor| factor.is_normal()) { factors } else { vec![1.0; light.len()] }
}
