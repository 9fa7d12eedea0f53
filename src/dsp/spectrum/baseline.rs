//! The rubber-band baseline: the lower convex hull of a spectrum.

use crate::model::Axis;

/// `values` less the band stretched beneath them. NaN stays NaN, and holds nothing down.
pub fn above_rubber_band(axis: &Axis, values: &[f64]) -> Vec<f64> {
    let between = |a: usize, b: usize, i: usize| {
        values[a] + (values[b] - values[a]) * (axis.at(i) - axis.at(a)) / (axis.at(b) - axis.at(a))
    };
    let mut hull: Vec<usize> = Vec::new();
    for next in (0..values.len()).filter(|i| values[*i].is_finite()) {
        while hull.last_chunk().is_some_and(|&[a, b]| values[b] >= between(a, next, b)) {
            hull.pop();
        }
        hull.push(next);
    }
    let mut result: Vec<f64> = values.iter().map(|value| if value.is_finite() { 0.0 } else { f64::NAN }).collect();
    for &[a, b] in hull.array_windows() {
        (a + 1..b).for_each(|i| result[i] = values[i] - between(a, b, i));
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_on_a_curved_baseline_keeps_its_height() {
        let axis = Axis::stepped(0.0, 1.0, 201);
        let band = |x: f64| (-((x - 80.0) / 3.0).powi(2)).exp();
        let mut values: Vec<f64> = axis.iter().map(|x| 2.0 - 0.01 * x + 1e-5 * x * x + band(x)).collect();
        values[150] = f64::NAN;
        let level = above_rubber_band(&axis, &values);
        assert!(level[150].is_nan());
        assert!(axis.iter().zip(level).all(|(x, y)| x == 150.0 || (y - band(x)).abs() < 2e-3));
    }
}
