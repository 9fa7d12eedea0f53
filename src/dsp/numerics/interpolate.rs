//! Values between known points.

/// The natural cubic spline through points with rising x, straight beyond its ends.
#[derive(Debug, Clone)]
pub struct Spline {
    x: Vec<f64>,
    y: Vec<f64>,
    /// The second derivative at each point. It is zero at both ends.
    curvature: Vec<f64>,
}

impl Spline {
    /// Needs at least two points.
    pub fn new(x: Vec<f64>, y: Vec<f64>) -> Self {
        // The curvatures solve a tridiagonal system, by elimination forward and substitution back.
        let len = x.len();
        let mut curvature = vec![0.0; len];
        let mut upper_diagonal = vec![0.0; len];
        for i in 1..len - 1 {
            let step_before = x[i] - x[i - 1];
            let step_after = x[i + 1] - x[i];
            let slope_change = (y[i + 1] - y[i]) / step_after - (y[i] - y[i - 1]) / step_before;
            let pivot = 2.0 * (step_before + step_after) - step_before * upper_diagonal[i - 1];
            upper_diagonal[i] = step_after / pivot;
            curvature[i] = (6.0 * slope_change - step_before * curvature[i - 1]) / pivot;
        }
        for i in (1..len - 1).rev() {
            curvature[i] -= upper_diagonal[i] * curvature[i + 1];
        }
        Self { x, y, curvature }
    }

    pub fn at(&self, x: f64) -> f64 {
        let right = self.x.partition_point(|knot| *knot <= x).clamp(1, self.x.len() - 1);
        let left = right - 1;
        let step = self.x[right] - self.x[left];
        let fraction = (x - self.x[left]) / step;
        let straight = (1.0 - fraction) * self.y[left] + fraction * self.y[right];
        let bend = cubic_term(1.0 - fraction) * self.curvature[left] + cubic_term(fraction) * self.curvature[right];
        straight + bend * step * step / 6.0
    }
}

/// t³ − t between two points of a spline, and 0 beyond its ends.
fn cubic_term(t: f64) -> f64 {
    if (0.0..=1.0).contains(&t) { t * t * t - t } else { 0.0 }
}

/// The straight line through the two of `values` around the fractional index `place`, or through the last two.
pub fn linear(values: &[f64], place: f64) -> f64 {
    let left = (place as usize).min(values.len() - 2);
    values[left] + (values[left + 1] - values[left]) * (place - left as f64)
}

/// The cubic through the four of `values` around the fractional index `place`.
pub fn cubic(values: &[f64], place: f64) -> f64 {
    let index = (place as usize).clamp(1, values.len() - 3);
    let fraction = place - index as f64;
    let [far_left, left, right, far_right] = [values[index - 1], values[index], values[index + 1], values[index + 2]];
    let straight = left + fraction * (right - left);
    let curvature_left = far_left - 2.0 * left + right;
    let curvature_right = left - 2.0 * right + far_right;
    let bend = (2.0 - fraction) * curvature_left + (1.0 + fraction) * curvature_right;
    straight + fraction * (fraction - 1.0) * bend / 6.0
}

/// `values` with every run of NaN replaced by a straight bridge, or `None` if all are NaN.
/// A run at either end takes the value beside it.
pub fn bridged(values: &[f64]) -> Option<Vec<f64>> {
    let mut last_known = values.iter().position(|value| value.is_finite())?;
    let mut filled = values.to_vec();
    filled[..last_known].fill(values[last_known]);
    for next in last_known + 1..values.len() {
        if !values[next].is_finite() {
            continue;
        }
        let rise = values[next] - values[last_known];
        let steps = next - last_known;
        for step in 1..steps {
            filled[last_known + step] = values[last_known] + rise * step as f64 / steps as f64;
        }
        last_known = next;
    }
    filled[last_known..].fill(values[last_known]);
    Some(filled)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spline_follows_a_sine_between_uneven_points() {
        let knots: Vec<f64> = (0..60).map(|i| 0.1 * f64::from(i) + 0.03 * f64::from(i % 3)).collect();
        let sines = knots.iter().map(|x| x.sin()).collect();
        let spline = Spline::new(knots, sines);
        for i in 10..500 {
            let x = f64::from(i) / 100.0;
            assert!((spline.at(x) - x.sin()).abs() < 1e-5);
        }
    }

    #[test]
    fn gaps_are_bridged_and_the_ends_take_the_nearest_value() {
        let gap = f64::NAN;
        assert_eq!(bridged(&[gap, 1.0, gap, gap, 4.0, gap]), Some(vec![1.0, 1.0, 2.0, 3.0, 4.0, 4.0]));
        assert_eq!(bridged(&[gap, gap]), None);
    }
}
