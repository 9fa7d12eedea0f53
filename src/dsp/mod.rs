//! The mathematics: pure functions on slices, with no I/O, threads or settings.

pub mod align;
pub mod baseline;
pub mod brightness;
pub mod burst;
pub mod deconvolve;
pub mod extremes;
pub mod fft;
pub mod fit;
pub mod interpolate;
mod least_squares;
pub mod line_shape;
pub mod measure_slit;
pub mod narrow;
pub mod peaks;
pub mod phase;
pub mod ratio;
pub mod resample;
pub mod rotate;
pub mod slit;
pub mod spike;
pub mod symmetrize;
#[cfg(test)]
pub mod testing;
pub mod transform;
pub mod window;

/// Reorders `values`, which must not be empty.
pub fn median(values: &mut [f64]) -> f64 {
    quantile(values, 0.5)
}

/// The value that `share` of `values` lie below. Reorders them.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    let rank = ((values.len() as f64 * share) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// The first of the largest values; NaN is never the largest.
pub fn index_of_max(values: impl Iterator<Item = f64>) -> usize {
    let larger = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    values.enumerate().fold((0, f64::NEG_INFINITY), larger).0
}

/// Rises from 0 at t ≤ 0 to 1 at t ≥ 1, with three continuous derivatives.
pub fn smooth_step(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t.powi(4) * (35.0 + t * (-84.0 + t * (70.0 - 20.0 * t)))
}

/// The intercept and slope of the line that fits `(x, y, weight)` best.
pub fn fit_line(points: impl Iterator<Item = (f64, f64, f64)> + Clone) -> (f64, f64) {
    let (total, sum_x, sum_y) =
        points.clone().fold((0.0, 0.0, 0.0), |s, (x, y, w)| (s.0 + w, s.1 + w * x, s.2 + w * y));
    if total <= 0.0 {
        return (0.0, 0.0);
    }
    let (mean_x, mean_y) = (sum_x / total, sum_y / total);
    let moments = |s: (f64, f64), (x, y, w): (f64, f64, f64)| {
        (s.0 + w * (x - mean_x).powi(2), s.1 + w * (x - mean_x) * (y - mean_y))
    };
    let (xx, xy) = points.fold((0.0, 0.0), moments);
    let slope = if xx > 0.0 { xy / xx } else { 0.0 };
    (mean_y - slope * mean_x, slope)
}

/// The point between `low` and `high` at which `is_below` stops holding, after so many halvings.
pub fn bisect(mut low: f64, mut high: f64, steps: usize, is_below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..steps {
        let middle = low.midpoint(high);
        if is_below(middle) { low = middle } else { high = middle }
    }
    low.midpoint(high)
}

/// The place, from the middle one, and the value of the vertex of the parabola through three values.
pub fn vertex(before: f64, middle: f64, after: f64) -> (f64, f64) {
    let bend = before - 2.0 * middle + after;
    let shift = if bend == 0.0 { 0.0 } else { (0.5 * (before - after) / bend).clamp(-0.5, 0.5) };
    (shift, middle + 0.25 * (after - before) * shift)
}

/// Runs `work` compiled for the widest vector instructions that this processor has. Only what is inlined
/// into it gains, and its results are the same on every processor.
#[inline(always)]
fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
