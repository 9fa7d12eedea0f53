//! Telling the zeros that pad the ends of a file from zeros that were measured.

use crate::dsp::numerics::statistics::median_of_known;

/// The data's own steps are judged from so many of them.
const STEPS: usize = 8;
/// Padding ends in a jump of more than so many of those steps.
const JUMP_IN_STEPS: f64 = 8.0;
/// So many equal values in a row need no such jump. It is enough that the data do not leave them as a band's foot
/// would, by rising steadily with a first step of at most so many times the next.
const LONG_RUN: usize = 6;
const FIRST_OVER_NEXT_STEP: f64 = 1.5;
/// Nor by a first step that is under this share of the usual one.
const FAINT_STEP: f64 = 0.2;

/// How many of `values`, from the first, are padding with the value `blank`.
/// A band's wing that has fallen to `blank` is not: it leaves it by ever larger steps.
pub fn padding_len(values: impl Iterator<Item = f64> + Clone, blank: f64) -> usize {
    let run = values.clone().take_while(|value| *value == blank).count();
    let data: Vec<f64> = values.clone().skip(run).take(STEPS + 1).map(|value| value - blank).collect();
    if run == 0 || data.len() <= STEPS {
        return 0;
    }
    // A line of a few points, or a count of one, falls back to the blank value.
    if data.contains(&0.0) {
        return 0;
    }
    let steps: Vec<f64> = data.array_windows().map(|[value, next]| next - value).collect();
    let usual_step = median_of_known(steps.iter().map(|step| step.abs())).unwrap_or(f64::NAN);
    let first_step = data[0].abs();
    let jumps = first_step > JUMP_IN_STEPS * usual_step;
    let is_noise = data.iter().any(|value| *value > 0.0) && data.iter().any(|value| *value < 0.0);
    let turns = steps.iter().any(|step| step * data[0] < 0.0);
    if !turns && is_one_rounding_step(first_step, values.skip(run)) {
        return 0;
    }
    let is_no_foot =
        first_step > FAINT_STEP * usual_step && (turns || first_step > FIRST_OVER_NEXT_STEP * steps[0].abs());
    if jumps || run >= LONG_RUN && (is_noise || is_no_foot) { run } else { 0 }
}

/// Whether `step` is as small as any between `values`. In a file with few decimals, a band's foot begins with one such
/// step and can then stay level for many points.
fn is_one_rounding_step(step: f64, values: impl Iterator<Item = f64> + Clone) -> bool {
    let steps = values.clone().zip(values.skip(1)).map(|(value, next)| (next - value).abs());
    let smallest = steps.filter(|step| *step > 0.0).reduce(f64::min);
    smallest.is_some_and(|smallest| (step / smallest).round() == 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{gaussian, noise};

    fn after_zeros(zeros: usize, data: impl IntoIterator<Item = f64>) -> usize {
        let values: Vec<f64> = std::iter::repeat_n(0.0, zeros).chain(data).collect();
        padding_len(values.iter().copied(), 0.0)
    }

    #[test]
    fn zeros_before_a_baseline_or_before_noise_are_padding() {
        assert_eq!(after_zeros(1, [0.2; 20]), 1);
        assert_eq!(after_zeros(20, noise(1, 20).into_iter().map(|noise| 0.2 + 1e-3 * noise)), 20);
        assert_eq!(after_zeros(20, noise(1, 20)), 20);
        assert_eq!(after_zeros(20, [0.1, 0.3, 0.1, 0.2, 0.5].repeat(4)), 20);
    }

    #[test]
    fn a_baseline_that_is_rounded_to_zero_is_data() {
        for fwhm in (4..100).map(f64::from) {
            for unit in [1e-3, 1e-4, 1e-6] {
                let band = (0..1000).map(|x| (0.3 * gaussian(f64::from(x), 500.3, fwhm) / unit).round() * unit);
                assert_eq!(after_zeros(0, band), 0, "{fwhm} {unit}");
            }
        }
    }

    #[test]
    fn the_foot_of_a_band_and_counts_of_zero_are_data() {
        assert_eq!(after_zeros(20, (1..20).map(f64::from)), 0);
        assert_eq!(after_zeros(20, [0.5, 1.0, 0.5].into_iter().chain([0.0; 20])), 0);
        assert_eq!(after_zeros(1, noise(1, 20)), 0);
        assert_eq!(after_zeros(20, []), 0);
    }
}
