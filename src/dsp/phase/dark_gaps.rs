//! Carrying a phase smoothly through the dark, where what was measured is noise that would fill a kernel.

use std::f64::consts::PI;
use std::ops::Range;

use super::measured::turned_toward;
use crate::dsp::numerics::statistics::{WeightedPoint, fit_line};

/// The slope at each end of a run with light is fitted to at most so many points.
const SLOPE_POINTS: usize = 12;

/// One end of a dark gap.
#[derive(Clone, Copy)]
struct GapEnd {
    /// The point at which the phase is fixed.
    index: usize,
    /// In radians.
    angle: f64,
    /// In radians a point.
    slope: f64,
}

/// `angles` in the `runs_with_light`, and a smooth path between those. An end of the axis that is dark
/// gets a multiple of π, as a real kernel's phase must be there.
pub fn bridge_dark_gaps(mut angles: Vec<f64>, runs_with_light: &[Range<usize>]) -> Vec<f64> {
    let mut previous_run_end: Option<GapEnd> = None;
    for run in runs_with_light {
        let slope_points = run.len().min(SLOPE_POINTS);
        let first_slope = slope_over(&angles, run.start..run.start + slope_points);
        if let Some(gap_start) = previous_run_end {
            // The whole turns made in the dark are not known, so they are chosen to suit the slopes beside it.
            let mean_slope = (gap_start.slope + first_slope) / 2.0;
            let expected = gap_start.angle + mean_slope * (run.start - gap_start.index) as f64;
            turn_to_start_near(&mut angles[run.clone()], expected);
            let gap_end = GapEnd { index: run.start, angle: angles[run.start], slope: first_slope };
            bridge(&mut angles, gap_start, gap_end);
        } else if run.start > 0 {
            let gap_end = GapEnd { index: run.start, angle: angles[run.start], slope: first_slope };
            let angle = nearest_multiple_of_pi(gap_end.angle - first_slope * run.start as f64);
            bridge(&mut angles, GapEnd { index: 0, angle, slope: first_slope }, gap_end);
        }
        let last_slope = slope_over(&angles, run.end - slope_points..run.end);
        previous_run_end = Some(GapEnd { index: run.end - 1, angle: angles[run.end - 1], slope: last_slope });
    }

    let last = angles.len() - 1;
    if let Some(gap_start) = previous_run_end.filter(|run_end| run_end.index < last) {
        let angle = nearest_multiple_of_pi(gap_start.angle + gap_start.slope * (last - gap_start.index) as f64);
        bridge(&mut angles, gap_start, GapEnd { index: last, angle, slope: gap_start.slope });
    }
    angles
}

fn slope_over(angles: &[f64], points: Range<usize>) -> f64 {
    fit_line(points.map(|i| WeightedPoint::plain(i as f64, angles[i]))).slope
}

fn nearest_multiple_of_pi(angle: f64) -> f64 {
    PI * (angle / PI).round()
}

/// Adds to all `angles` the whole turns that bring the first nearest to `target`.
fn turn_to_start_near(angles: &mut [f64], target: f64) {
    let whole_turns = turned_toward(angles[0], target) - angles[0];
    for angle in angles {
        *angle += whole_turns;
    }
}

/// Writes Hermite's cubic, which has the given angle and slope at each end, over the gap and its ends.
fn bridge(angles: &mut [f64], start: GapEnd, end: GapEnd) {
    let span = (end.index - start.index) as f64;
    for (i, angle) in angles[start.index..=end.index].iter_mut().enumerate() {
        let fraction = i as f64 / span;
        let remainder = 1.0 - fraction;
        let from_angles = (end.angle - start.angle) * fraction * fraction * (3.0 - 2.0 * fraction);
        let from_slopes = span * fraction * remainder * (start.slope * remainder - end.slope * fraction);
        *angle = start.angle + from_angles + from_slopes;
    }
}
