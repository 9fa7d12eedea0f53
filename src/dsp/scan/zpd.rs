//! Zero path difference to a fraction of a sample: the centre of the burst's energy, which is the
//! slope of the straight line that fits the phase best.

use super::burst::Excursion;

/// The energy is taken under a taper that reaches so many burst widths on each side.
const REACH_IN_WIDTHS: f64 = 3.0;
/// The taper reaches at least so many samples, where the scan has them.
const USUAL_REACH: f64 = 128.0;
/// It takes at most this share of the shorter side, which leaves it room to move.
const MAX_SHARE_OF_SIDE: f64 = 0.95;
/// With fewer samples than this on a side, the largest sample is as good an answer as any.
const MIN_REACH: f64 = 4.0;
const MAX_STEPS: usize = 8;
/// The search ends at a step of less than this, in samples.
const TOLERANCE: f64 = 1e-7;

/// The fractional index of the centre of `burst`.
pub fn centre_of_burst(samples: &[f64], burst: Excursion) -> f64 {
    let largest_sample = burst.index as f64;
    let short_side = burst.index.min(samples.len() - 1 - burst.index) as f64;
    let reach = (REACH_IN_WIDTHS * burst.width as f64).max(USUAL_REACH).min(short_side * MAX_SHARE_OF_SIDE);
    if reach < MIN_REACH {
        return largest_sample;
    }
    // The taper draws the estimate toward its own middle, so it is moved until the two agree. This is
    // the secant method; `response` is how much of the offset goes for each sample that the taper moves.
    let mut centre = largest_sample;
    let mut offset = offset_of_energy(samples, centre, reach);
    let mut response = 1.0;
    for _ in 0..MAX_STEPS {
        let step = offset / response;
        let leaves_the_burst = (centre + step - largest_sample).abs() > reach / 2.0;
        if step.abs() < TOLERANCE || leaves_the_burst {
            break;
        }
        centre += step;
        let next_offset = offset_of_energy(samples, centre, reach);
        response = ((offset - next_offset) / step).clamp(0.1, 1.0);
        offset = next_offset;
    }
    centre
}

/// How far the centre of the energy lies after `middle`, under the taper (1 − (distance/reach)²)³.
fn offset_of_energy(samples: &[f64], middle: f64, reach: f64) -> f64 {
    let first = (middle - reach).ceil().max(0.0) as usize;
    let last = ((middle + reach) as usize).min(samples.len() - 1);
    let stretch = &samples[first..=last];
    let first_distance = first as f64 - middle;
    let distance_of = |i: usize| first_distance + f64::from(i as i32);
    let per_reach = 1.0 / reach;
    let weights: Vec<f64> = (0..stretch.len()).map(|i| (1.0 - (distance_of(i) * per_reach).powi(2)).powi(3)).collect();

    let mut weighted_sum = 0.0;
    let mut total_weight = 0.0;
    for (sample, weight) in stretch.iter().zip(&weights) {
        weighted_sum += sample * weight;
        total_weight += weight;
    }
    let level = weighted_sum / total_weight;

    let mut moment = 0.0;
    let mut total_energy = 0.0;
    for (i, (sample, weight)) in stretch.iter().zip(&weights).enumerate() {
        let energy = (sample - level).powi(2) * weight;
        moment += distance_of(i) * energy;
        total_energy += energy;
    }
    if total_energy > 0.0 { moment / total_energy } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::scan::survey::Survey;
    use crate::dsp::testing::Bench;

    #[test]
    fn zpd_is_found_between_samples() {
        for offset in [-0.5, -0.2, 0.0, 0.37] {
            let scan = Bench { offset, ..Bench::default() }.scan(256, 1024);
            let burst = Survey::of(&scan).largest_excursion(&scan);
            assert!((centre_of_burst(&scan, burst) - 256.0 - offset).abs() < 1e-4);
        }
    }
}
