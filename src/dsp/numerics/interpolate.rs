//! Values between known points.

/// The natural cubic spline through points with rising x, straight beyond its ends.
#[derive(Debug, Clone)]
pub struct Spline {
    x: Vec<f64>,
    y: Vec<f64>,
    curvature: Vec<f64>,
}

impl Spline {
    /// Needs at least two points.
    pub fn new(x: Vec<f64>, y: Vec<f64>) -> Self {
        let len = x.len();
        let (mut curvature, mut upper) = (vec![0.0; len], vec![0.0; len]);
        for i in 1..len - 1 {
            let (before, after) = (x[i] - x[i - 1], x[i + 1] - x[i]);
            let bend = 6.0 * ((y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before);
            let pivot = 2.0 * (before + after) - before * upper[i - 1];
            upper[i] = after / pivot;
            curvature[i] = (bend - before * curvature[i - 1]) / pivot;
        }
        for i in (1..len - 1).rev() {
            curvature[i] -= upper[i] * curvature[i + 1];
        }
        Self { x, y, curvature }
    }

    pub fn at(&self, x: f64) -> f64 {
        let i = self.x.partition_point(|knot| *knot <= x).clamp(1, self.x.len() - 1) - 1;
        let span = self.x[i + 1] - self.x[i];
        let t = (x - self.x[i]) / span;
        let bow = |t: f64| if (0.0..=1.0).contains(&t) { t * t * t - t } else { 0.0 };
        let bend = bow(1.0 - t) * self.curvature[i] + bow(t) * self.curvature[i + 1];
        (1.0 - t) * self.y[i] + t * self.y[i + 1] + bend * span * span / 6.0
    }
}

/// The cubic through the four of `values` around the fractional index `place`.
pub fn cubic(values: &[f64], place: f64) -> f64 {
    let at = (place as usize).clamp(1, values.len() - 3);
    let (t, [a, b, c, d]) = (place - at as f64, [values[at - 1], values[at], values[at + 1], values[at + 2]]);
    b + t * (c - b) + t * (t - 1.0) * ((2.0 - t) * (a - 2.0 * b + c) + (1.0 + t) * (b - 2.0 * c + d)) / 6.0
}

/// `values` with every run of NaN replaced by a straight bridge, or `None` if all are NaN.
pub fn bridged(values: &[f64]) -> Option<Vec<f64>> {
    let mut known = values.iter().position(|value| value.is_finite())?;
    let mut whole = values.to_vec();
    whole[..known].fill(values[known]);
    for next in known + 1..values.len() {
        if values[next].is_finite() {
            for (i, value) in whole.iter_mut().enumerate().take(next).skip(known + 1) {
                *value = values[known] + (values[next] - values[known]) * (i - known) as f64 / (next - known) as f64;
            }
            known = next;
        }
    }
    whole[known..].fill(values[known]);
    Some(whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spline_follows_a_sine_between_uneven_points() {
        let x: Vec<f64> = (0..60).map(|i| 0.1 * f64::from(i) + 0.03 * f64::from(i % 3)).collect();
        let spline = Spline::new(x.clone(), x.iter().map(|x| x.sin()).collect());
        assert!((10..500).map(|i| f64::from(i) / 100.0).all(|x| (spline.at(x) - x.sin()).abs() < 1e-5));
    }

    #[test]
    fn gaps_are_bridged_and_ends_held() {
        let gap = f64::NAN;
        assert_eq!(bridged(&[gap, 1.0, gap, gap, 4.0, gap]), Some(vec![1.0, 1.0, 2.0, 3.0, 4.0, 4.0]));
        assert_eq!(bridged(&[gap, gap]), None);
    }
}
