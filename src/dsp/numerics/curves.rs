//! The sinc, a smooth step, a lower hull, and finding a crossing or a crest between known points.

use std::f64::consts::PI;

/// sin(πx)/(πx)
pub fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// Rises from 0 at t ≤ 0 to 1 at t ≥ 1, with three continuous derivatives.
pub fn smooth_step(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t.powi(4) * (35.0 + t * (-84.0 + t * (70.0 - 20.0 * t)))
}

/// The first and the last of `points`, which are in order, and those between that a string stretched beneath them
/// touches. `lies_below` says of three points whether the middle one is below the chord of the others.
pub fn lower_hull<P: Copy>(points: impl IntoIterator<Item = P>, lies_below: impl Fn([P; 3]) -> bool) -> Vec<P> {
    let mut hull: Vec<P> = Vec::new();
    for next in points {
        while hull.last_chunk().is_some_and(|&[second_last, last]| !lies_below([second_last, last, next])) {
            hull.pop();
        }
        hull.push(next);
    }
    hull
}

/// The point between `low` and `high` at which `is_below` stops holding, after so many `halvings`.
pub fn bisect(mut low: f64, mut high: f64, halvings: usize, is_below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..halvings {
        let middle = low.midpoint(high);
        if is_below(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low.midpoint(high)
}

/// The top or the bottom of a parabola.
#[derive(Debug, Clone, Copy)]
pub struct Vertex {
    /// How far it lies after the middle point. Of three points, that is at most half a point either way.
    pub offset: f64,
    /// The parabola's value there.
    pub value: f64,
}

/// The vertex of the parabola through three evenly spaced values.
pub fn parabola_vertex(before: f64, middle: f64, after: f64) -> Vertex {
    let curvature = before - 2.0 * middle + after;
    let offset = if curvature == 0.0 { 0.0 } else { (0.5 * (before - after) / curvature).clamp(-0.5, 0.5) };
    Vertex { offset, value: middle + 0.25 * (after - before) * offset }
}
