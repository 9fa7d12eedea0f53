//! The rubber-band baseline: the lower convex hull of a spectrum.

use crate::model::Axis;

/// `values` less the band stretched beneath them. NaN stays NaN, and holds nothing down.
pub fn above_rubber_band(axis: &Axis, values: &[f64]) -> Vec<f64> {
    let mut heights: Vec<f64> = values.iter().map(|value| if value.is_finite() { 0.0 } else { f64::NAN }).collect();
    for &[left, right] in lower_hull(axis, values).array_windows() {
        for i in left + 1..right {
            heights[i] = values[i] - chord_at(axis, values, left, right, i);
        }
    }
    heights
}

/// The indices of the points that the band touches.
fn lower_hull(axis: &Axis, values: &[f64]) -> Vec<usize> {
    let mut hull: Vec<usize> = Vec::new();
    for next in (0..values.len()).filter(|i| values[*i].is_finite()) {
        while let Some(&[second_last, last]) = hull.last_chunk()
            && values[last] >= chord_at(axis, values, second_last, next, last)
        {
            hull.pop();
        }
        hull.push(next);
    }
    hull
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
        let heights = above_rubber_band(&axis, &values);
        assert!(heights[150].is_nan());
        for (x, height) in axis.iter().zip(heights) {
            assert!(x == 150.0 || (height - band(x)).abs() < 2e-3);
        }
    }
}
