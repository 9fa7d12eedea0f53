//! Padding values for a Fourier filter, which takes them to be one period of something that repeats.

use super::curves::smooth_step;

/// `values` in a period of `size`, continued past both ends by their mirror images, which are
/// blended in the middle of the gap. Nothing wraps around, and there is no jump.
pub fn mirror_padded(values: &[f64], size: usize) -> Vec<f64> {
    let len = values.len();
    let gap = size - len;
    // The values laid out forward and backward by turns, without end.
    let reflected = |i: usize| {
        let runs_forward = (i / len).is_multiple_of(2);
        values[if runs_forward { i % len } else { len - 1 - i % len }]
    };
    let padding = (0..gap).map(|i| {
        let image_of_end = reflected(len + i);
        let image_of_start = reflected(gap - 1 - i);
        let share_of_start = smooth_step((i as f64 + 0.5) / gap as f64);
        (1.0 - share_of_start) * image_of_end + share_of_start * image_of_start
    });
    let mut period = Vec::with_capacity(size);
    period.extend_from_slice(values);
    period.extend(padding);
    period
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twice_the_length_gives_the_plain_mirror_image() {
        let period = mirror_padded(&[1.0, 2.0, 4.0], 6);
        for (value, expected) in period.iter().zip([1.0, 2.0, 4.0, 4.0, 2.0, 1.0]) {
            assert!((value - expected).abs() < 1e-15);
        }
    }
}
