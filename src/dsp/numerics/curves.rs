//! A smooth step, and finding a crossing or a crest between known points.

/// Rises from 0 at t ≤ 0 to 1 at t ≥ 1, with three continuous derivatives.
pub fn smooth_step(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t.powi(4) * (35.0 + t * (-84.0 + t * (70.0 - 20.0 * t)))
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
