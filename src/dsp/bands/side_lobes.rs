//! Telling the side lobes that a window or a deconvolution leaves beside a narrow line from lines.
//!
//! Lobes are a little narrower than their line, follow it without a pause, die away, and are the same on both sides.

use std::ops::Range;

use super::tops::Top;
use super::trace::UprightTrace;
use crate::dsp::numerics::statistics::{index_of_max, median};

/// A lobe's width over its line's. The boxcar's have 0.83, and those of the soft windows about 0.5.
const LOBE_WIDTH: Range<f64> = 0.33..1.15;
/// The first lobe lies within so many of the line's widths of the line, and a later one within so many of the last.
const MAX_SPACING: f64 = 3.1;
const MAX_LATER_SPACING: f64 = 5.5;
/// At d widths from the line, a lobe's prominence is less than this over d, of the line's. The boxcar's reach 0.45,
/// and more in absorbance beside a strong line.
const ENVELOPE: f64 = 0.7;
/// The place across the line must stand out by so many times what the lobe does.
const MIRRORED: Range<f64> = 0.55..1.8;
/// A lobe that has no negative lobe before it is at most this share of its line. The triangular window's has 0.047.
const MAX_WITHOUT_UNDERSHOOT: f64 = 0.06;
/// The ground is the median within so many of the line's widths.
const GROUND_REACH: f64 = 12.0;

/// `tops`, which are in order, less those that are side lobes of others.
pub fn without_side_lobes(trace: &UprightTrace, tops: &[Top]) -> Vec<Top> {
    let mut is_lobe = vec![false; tops.len()];
    for (place, line) in tops.iter().enumerate() {
        mark_lobes(trace, line, tops, (0..place).rev(), &mut is_lobe);
        mark_lobes(trace, line, tops, place + 1..tops.len(), &mut is_lobe);
    }
    tops.iter().zip(is_lobe).filter(|(_, is_lobe)| !is_lobe).map(|(top, _)| *top).collect()
}

/// Marks the lobes of `line` among the tops that lie `outward` from it.
fn mark_lobes(
    trace: &UprightTrace,
    line: &Top,
    tops: &[Top],
    outward: impl Iterator<Item = usize>,
    is_lobe: &mut [bool],
) {
    let line_x = trace.x[line.index];
    let mut last_distance = 0.0;
    for place in outward {
        let lobe = &tops[place];
        let distance = (trace.x[lobe.index] - line_x).abs() / line.width;
        // Farther out, the lobes of several lines mix, and some are lost in the noise.
        let is_first = last_distance == 0.0;
        let fits = distance - last_distance < if is_first { MAX_SPACING } else { MAX_LATER_SPACING }
            && LOBE_WIDTH.contains(&(lobe.width / line.width))
            && lobe.prominence * distance < ENVELOPE * line.prominence;
        let is_low =
            || lobe.prominence < MAX_WITHOUT_UNDERSHOOT * line.prominence || has_undershoots(trace, line, lobe);
        if !fits || is_first && !(is_mirrored(trace, line, lobe) && is_low()) {
            return;
        }
        is_lobe[place] = true;
        last_distance = distance;
    }
}

fn is_mirrored(trace: &UprightTrace, line: &Top, lobe: &Top) -> bool {
    let reach = ((lobe.width / trace.step_at(lobe.index)).round() as usize).max(1);
    let bump_at = |index: usize| {
        let sides = [*trace.y.get(index.checked_sub(reach)?)?, *trace.y.get(index + reach)?];
        Some(trace.y[index] - sides[0].midpoint(sides[1]))
    };
    let Some(across) = (2 * line.index).checked_sub(lobe.index) else { return false };
    // The line's own middle lies between points, which moves the mirror image by up to one.
    let slack = 1 + reach / 3;
    let mirrored = (across.saturating_sub(slack)..=across + slack).filter_map(bump_at).fold(f64::MIN, f64::max);
    let is_about_a_top = |index: usize| {
        let around = trace.y.get(index.saturating_sub(reach / 2 + 1)..=index + reach / 2 + 1);
        around.is_some_and(|around| (1..around.len() - 1).contains(&index_of_max(around.iter().copied())))
    };
    let is_level = trace.y.get(across).is_some_and(|value| (value - lobe.level).abs() < 2.0 * lobe.prominence);
    is_level
        && is_about_a_top(across)
        && bump_at(lobe.index).is_some_and(|own| own > 0.0 && MIRRORED.contains(&(mirrored / own)))
}

/// Whether `lobe` is above the ground, and the spectrum dips well below that on both sides of `line`, nearer to it.
fn has_undershoots(trace: &UprightTrace, line: &Top, lobe: &Top) -> bool {
    let line_x = trace.x[line.index];
    let distance = (trace.x[lobe.index] - line_x).abs();
    let around = trace.between(line_x - GROUND_REACH * line.width, line_x + GROUND_REACH * line.width);
    let ground = median(&mut trace.y[around].to_vec());
    let deep = ground - lobe.prominence / 3.0;
    let dips = |from: f64, to: f64| trace.y[trace.between(from, to)].iter().any(|value| *value < deep);
    lobe.level > ground && dips(line_x - distance, line_x) && dips(line_x, line_x + distance)
}
