//! The stretches of a spectrum in which every wiggle is a line, as in the bands of a gas.
//!
//! No noise shows there, so the size of the wiggles says nothing. Their form does. The tops of noise are as sharp as
//! its valleys, and come at uneven distances. Lines are sharper than the valleys between them, or evenly spaced.

use std::ops::Range;

use crate::dsp::numerics::curves::parabola_vertex;
use crate::dsp::numerics::statistics::{mean, peak_to_peak};

/// A top speaks for lines if the logarithm of its curvature, over that of its valleys, is above this.
const SHARPER: f64 = 0.25;
/// No top counts with a logarithm beyond this, so that a few lines in noise decide nothing.
const MAX_SHARPNESS: f64 = 1.25;
/// The sum of those logarithms, times this, is about the logarithm of the odds for lines.
const EVIDENCE_PER_SHARPNESS: f64 = 1.6;
/// A top is evenly spaced if its distances from its two neighbours differ by less than this share.
const EVEN_WITHIN: f64 = 0.12;
/// That is so for 9 in 10 lines of a rotational band, and at most 3 in 10 tops of noise. These are the logarithms of
/// the odds, less a little, since one distance belongs to two tops.
const EVIDENCE_OF_EVEN: f64 = 0.9;
const EVIDENCE_OF_UNEVEN: f64 = -1.6;
/// A stretch needs this much evidence, and more in a long spectrum, which gives noise more chances.
const LEAST_EVIDENCE: f64 = 6.0;
/// Its lines must be higher than this share of the whole spectrum. Smaller wiggles may be fringes or filtered noise.
const LEAST_SHARE: f64 = 0.03;
/// Lines are smooth at a lag if they are so many lags apart.
const SMOOTH_SPACING: f64 = 24.0;

/// A stretch that is filled with lines.
pub struct DenseLines {
    pub points: Range<usize>,
    /// The mean height of a line above its valleys.
    pub height: f64,
    /// The mean distance from one line to the next, in points.
    pub spacing: f64,
}

impl DenseLines {
    pub fn overlap(&self, points: &Range<usize>) -> bool {
        self.points.start < points.end && points.start < self.points.end
    }

    /// Whether differences at `lag` can take the lines for noise. At a far shorter one, the lines are smooth.
    pub fn are_rough_at(&self, lag: usize) -> bool {
        self.spacing < SMOOTH_SPACING * lag as f64
    }
}

/// A maximum, with the minima on its two sides.
struct Wiggle {
    points: Range<usize>,
    /// The fractional index of the top.
    place: f64,
    height: f64,
    /// The logarithm of the top's curvature over that of the valleys.
    sharpness: f64,
}

/// The stretches of dense lines among `values`, whose bands point up. Two of them can overlap.
pub fn dense_lines(values: &[f64]) -> Vec<DenseLines> {
    let wiggles = wiggles_of(values);
    let least_evidence = LEAST_EVIDENCE + (wiggles.len() as f64).ln_1p();
    let of_sharpness = wiggles.iter().map(evidence_of_sharpness);
    let of_spacing = (0..wiggles.len()).map(|index| evidence_of_spacing(&wiggles, index));
    let mut runs = runs_with_evidence(of_sharpness, least_evidence);
    runs.extend(runs_with_evidence(of_spacing, least_evidence));

    let least_height = LEAST_SHARE * peak_to_peak(values.iter().copied());
    runs.into_iter().map(|run| stretch_of(&wiggles[run])).filter(|lines| lines.height > least_height).collect()
}

fn stretch_of(wiggles: &[Wiggle]) -> DenseLines {
    let points = wiggles[0].points.start..wiggles[wiggles.len() - 1].points.end;
    let heights: Vec<f64> = wiggles.iter().map(|wiggle| wiggle.height).collect();
    DenseLines { spacing: points.len() as f64 / wiggles.len() as f64, height: mean(&heights), points }
}

fn wiggles_of(values: &[f64]) -> Vec<Wiggle> {
    let is_top = |index: usize| values[index] > values[index - 1] && values[index] >= values[index + 1];
    let is_valley = |index: usize| values[index] <= values[index - 1] && values[index] < values[index + 1];
    let curvature = |index: usize| (values[index - 1] - 2.0 * values[index] + values[index + 1]).abs();
    let turns: Vec<usize> = (1..values.len().saturating_sub(1)).filter(|i| is_top(*i) || is_valley(*i)).collect();
    let wiggle_of = |&[before, top, after]: &[usize; 3]| {
        (is_valley(before) && is_top(top) && is_valley(after)).then(|| Wiggle {
            points: before..after + 1,
            place: top as f64 + parabola_vertex(values[top - 1], values[top], values[top + 1]).offset,
            height: values[top] - values[before].midpoint(values[after]),
            sharpness: curvature(top).ln() - curvature(before).ln().midpoint(curvature(after).ln()),
        })
    };
    turns.array_windows().filter_map(wiggle_of).collect()
}

fn evidence_of_sharpness(wiggle: &Wiggle) -> f64 {
    EVIDENCE_PER_SHARPNESS * (wiggle.sharpness.clamp(-MAX_SHARPNESS, MAX_SHARPNESS) - SHARPER)
}

fn evidence_of_spacing(wiggles: &[Wiggle], index: usize) -> f64 {
    let Some([before, own, after]) = wiggles.get(index.saturating_sub(1)..).and_then(<[Wiggle]>::first_chunk) else {
        return 0.0;
    };
    let (one, other) = (own.place - before.place, after.place - own.place);
    if (one - other).abs() < EVEN_WITHIN * one.midpoint(other) { EVIDENCE_OF_EVEN } else { EVIDENCE_OF_UNEVEN }
}

/// The runs over which `evidence` adds up to more than `least`. A run ends at its greatest sum, once as much again has
/// spoken against it.
fn runs_with_evidence(evidence: impl Iterator<Item = f64>, least: f64) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut run = 0..0;
    let mut sum = 0.0;
    let mut greatest = 0.0;
    for (index, evidence) in evidence.chain([f64::NEG_INFINITY]).enumerate() {
        sum += evidence;
        if sum >= greatest {
            greatest = sum;
            run.end = index + 1;
        }
        if sum < 0.0 || sum < greatest - least {
            if greatest > least {
                runs.push(run);
            }
            run = index + 1..index + 1;
            sum = 0.0;
            greatest = 0.0;
        }
    }
    runs
}
