//! The rubber-band baseline: the lower convex hull of a spectrum.

use std::ops::Range;

use crate::dsp::numerics::curves::lower_hull;
use crate::model::Axis;

/// Beyond the points that it was fitted to, the band goes on with the slope that it has over this share of them.
/// Its very last piece follows the noise.
const END_SHARE: usize = 10;

/// `values` less the band stretched beneath the points `fitted`. NaN stays NaN, and holds nothing down.
pub fn above_rubber_band(axis: &Axis, values: &[f64], fitted: Range<usize>) -> Vec<f64> {
    let lies_below = |[left, middle, right]: [usize; 3]| values[middle] < chord_at(axis, values, left, right, middle);
    let hull = lower_hull(fitted.filter(|index| values[*index].is_finite()), lies_below);
    let (Some(&first), Some(&last)) = (hull.first(), hull.last()) else { return vec![f64::NAN; values.len()] };
    let mut band = values.to_vec();
    for &[left, right] in hull.array_windows() {
        for (index, level) in band.iter_mut().enumerate().take(right).skip(left + 1) {
            *level = chord_at(axis, values, left, right, index);
        }
    }
    let end_len = (last - first).div_ceil(END_SHARE);
    for index in (0..first).chain(last + 1..values.len()) {
        let left = if index < first { first } else { last - end_len };
        band[index] = if end_len > 0 { chord_at(axis, &band, left, left + end_len, index) } else { values[first] };
    }
    values.iter().zip(band).map(|(value, level)| value - level).collect()
}

/// The value at `index` of the straight line through the points `left` and `right`.
fn chord_at(axis: &Axis, values: &[f64], left: usize, right: usize, index: usize) -> f64 {
    let rise = values[right] - values[left];
    values[left] + rise * (axis.at(index) - axis.at(left)) / (axis.at(right) - axis.at(left))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_on_a_curved_baseline_keeps_its_height() {
        let axis = Axis::stepped(0.0, 1.0, 201);
        let band = |x: f64| (-((x - 80.0) / 3.0).powi(2)).exp();
        let baseline = |x: f64| 2.0 - 0.01 * x + 1e-5 * x * x;
        let mut values: Vec<f64> = axis.iter().map(|x| baseline(x) + band(x)).collect();
        values[150] = f64::NAN;
        let heights = above_rubber_band(&axis, &values, 0..201);
        assert!(heights[150].is_nan());
        for (x, height) in axis.iter().zip(heights) {
            assert!(x == 150.0 || (height - band(x)).abs() < 2e-3);
        }
    }
}
