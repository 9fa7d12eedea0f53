//! The width of a peak, read off evenly spaced values.

/// The fractional indices at which a peak's two flanks fall to some level, where they do.
pub struct Flanks {
    pub left: Option<f64>,
    pub right: Option<f64>,
}

impl Flanks {
    /// Where `values` first fall to `level` on each side of the index `top`.
    pub fn at_level(values: &[f64], top: usize, level: f64) -> Self {
        let is_below = |i: &usize| values[*i] < level;
        // How far the level lies from the last point above it toward the first below.
        let fraction = |above: usize, below: usize| (values[above] - level) / (values[above] - values[below]);
        let below_on_left = (0..top).rev().find(is_below);
        let below_on_right = (top + 1..values.len()).find(is_below);
        Self {
            left: below_on_left.map(|below| (below + 1) as f64 - fraction(below + 1, below)),
            right: below_on_right.map(|below| (below - 1) as f64 + fraction(below - 1, below)),
        }
    }
}

/// The full width at half maximum, in points, of the peak at the index `top`.
/// `None` if it does not fall to half on both sides.
pub fn fwhm_in_points(values: &[f64], top: usize) -> Option<f64> {
    let flanks = Flanks::at_level(values, top, values[top] / 2.0);
    Some(flanks.right? - flanks.left?)
}
