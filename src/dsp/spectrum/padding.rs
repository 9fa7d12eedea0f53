//! Telling the zeros that pad the ends of a file from zeros that were measured.

use crate::dsp::numerics::statistics::median_of_known;

/// The data's own steps are judged from so many of them.
const STEPS: usize = 8;
/// Padding ends in a jump of more than so many of those steps.
const JUMP_IN_STEPS: f64 = 8.0;
/// So many equal values in a row, and then noise on both sides of them, are padding even without a jump.
const LONG_RUN: usize = 6;

/// How many of `values`, from the first, are padding with the value `blank`.
/// A band's wing that has fallen to `blank` is not: it leaves it by ever larger steps.
pub fn padding_len(values: impl Iterator<Item = f64> + Clone, blank: f64) -> usize {
    let run = values.clone().take_while(|value| *value == blank).count();
    let data: Vec<f64> = values.skip(run).take(STEPS + 1).map(|value| value - blank).collect();
    if run == 0 || data.len() <= STEPS {
        return 0;
    }
    let usual_step = median_of_known(data.array_windows().map(|[value, next]| (next - value).abs()));
    // A line of a few points, or a count of one, falls back to the blank value.
    let stays_away = !data.contains(&0.0);
    let jumps = usual_step.is_some_and(|step| data[0].abs() > JUMP_IN_STEPS * step);
    let is_noise = data.iter().any(|value| *value > 0.0) && data.iter().any(|value| *value < 0.0);
    if stays_away && (jumps || run >= LONG_RUN && is_noise) { run } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::noise;

    fn after_zeros(zeros: usize, data: impl IntoIterator<Item = f64>) -> usize {
        let values: Vec<f64> = std::iter::repeat_n(0.0, zeros).chain(data).collect();
        padding_len(values.iter().copied(), 0.0)
    }

    #[test]
    fn zeros_before_a_baseline_or_before_noise_are_padding() {
        assert_eq!(after_zeros(1, [0.2; 20]), 1);
        assert_eq!(after_zeros(20, noise(1, 20).into_iter().map(|noise| 0.2 + 1e-3 * noise)), 20);
        assert_eq!(after_zeros(20, noise(1, 20)), 20);
    }

    #[test]
    fn the_foot_of_a_band_and_counts_of_zero_are_data() {
        assert_eq!(after_zeros(20, (1..20).map(f64::from)), 0);
        assert_eq!(after_zeros(20, [0.5, 1.0, 0.5].into_iter().chain([0.0; 20])), 0);
        assert_eq!(after_zeros(1, noise(1, 20)), 0);
        assert_eq!(after_zeros(20, []), 0);
    }
}
