//! The runs of blocks that are filled with lines, as of a gas, so close that each block alone looks like noise.
//!
//! Such a run is far rougher than the quiet parts of the spectrum, and lies above the ground beside it. Noise would
//! reach as far below.

use std::ops::Range;

use super::block::Block;
use crate::dsp::numerics::statistics::{StraightLine, WeightedPoint, fit_line, quantile};

/// The quiet level is the roughness that this share of the blocks are under.
const QUIET_SHARE: f64 = 0.2;
/// A run of blocks that are so many times as rough may be lines.
const ROUGH_OVER_QUIET: f64 = 3.0;
/// It is if this share of its roughness is in blocks that are lifted above the ground.
const LIFTED_SHARE: f64 = 0.7;
/// At an end of the spectrum, a rising baseline can lift noise by as much. There a block's lowest points must also
/// lie on the ground, to within so many times its roughness.
const FLOOR_AT_AN_END: Range<f64> = -0.7..1.2;
/// And the logarithms of the blocks' asymmetries must add up to this, times the root of their number. For noise that
/// is two standard deviations.
const ASYMMETRY_AT_AN_END: f64 = 0.6;
/// The ground there is carried on from so many blocks.
const BLOCKS_FOR_SLOPE: usize = 8;
/// Roughness is noise if the light fails for good within so many blocks of it.
const NEAR_THE_DARK: usize = 2;

pub fn runs_of_lines(blocks: &[Block]) -> Vec<Range<usize>> {
    let mut levels: Vec<f64> = blocks.iter().filter(|block| block.has_light()).map(|block| block.roughness).collect();
    if levels.is_empty() {
        return Vec::new();
    }
    let rough_from = ROUGH_OVER_QUIET * quantile(&mut levels, QUIET_SHARE);
    let is_rough = |block: &Block| block.roughness > rough_from;
    let mut runs = Vec::new();
    let mut start = 0;
    for alike in blocks.chunk_by(|one, next| is_rough(one) == is_rough(next)) {
        let run = start..start + alike.len();
        start = run.end;
        if is_rough(&alike[0]) && !leads_into_the_dark(blocks, &run) && stands_on_the_ground(blocks, &run) {
            runs.push(run);
        }
    }
    // A few strong bands side by side can make one block look even.
    let has_bands = |block: &Block| is_rough(block) && !block.is_noise();
    for (before, [left, own, right]) in blocks.array_windows().enumerate() {
        if has_bands(left) && is_rough(own) && has_bands(right) {
            runs.push(before + 1..before + 2);
        }
    }
    runs
}

/// The gap of an opaque line does not count, since there is light beyond it.
fn leads_into_the_dark(blocks: &[Block], run: &Range<usize>) -> bool {
    let dark_before = blocks.iter().take_while(|block| !block.has_light()).count();
    let dark_after = blocks.iter().rev().take_while(|block| !block.has_light()).count();
    let is_near = |dark: usize, from_the_end: usize| dark > 0 && from_the_end < dark + NEAR_THE_DARK;
    is_near(dark_before, run.start) || is_near(dark_after, blocks.len() - run.end)
}

fn stands_on_the_ground(blocks: &[Block], run: &Range<usize>) -> bool {
    let ground = ground_under(blocks, run);
    let is_at_an_end = run.start == 0 || run.end == blocks.len();
    let mut all_roughness = 0.0;
    let mut lifted_roughness = 0.0;
    let mut asymmetry = 0.0;
    for (index, block) in run.clone().zip(&blocks[run.clone()]) {
        let Some(shape) = block.asymmetry else { continue };
        let ground = ground.intercept + ground.slope * index as f64;
        let is_lifted = block.is_lifted_above(ground);
        let is_on_ground = FLOOR_AT_AN_END.contains(&((shape.lowest - ground) / block.roughness));
        all_roughness += block.roughness;
        if is_lifted && (is_on_ground || !is_at_an_end) {
            lifted_roughness += block.roughness;
        }
        asymmetry += shape.ratio.ln();
    }
    let is_one_sided = asymmetry > ASYMMETRY_AT_AN_END * (run.len() as f64).sqrt();
    lifted_roughness > LIFTED_SHARE * all_roughness && (is_one_sided || !is_at_an_end)
}

/// The ground under `run`, against the index of a block: the line between the blocks beside it, or else the line that
/// leads up to it from its one side.
fn ground_under(blocks: &[Block], run: &Range<usize>) -> StraightLine {
    let beside: Vec<usize> = match (run.start > 0, run.end < blocks.len()) {
        (true, true) => vec![run.start - 1, run.end],
        (true, false) => (run.start.saturating_sub(BLOCKS_FOR_SLOPE)..run.start).collect(),
        (false, _) => (run.end..(run.end + BLOCKS_FOR_SLOPE).min(blocks.len())).collect(),
    };
    let points = beside.into_iter().map(|index| WeightedPoint::plain(index as f64, blocks[index].middle()));
    fit_line(points.filter(|point| !point.y.is_nan()))
}
