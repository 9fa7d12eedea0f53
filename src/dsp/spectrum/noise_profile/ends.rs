//! The noise near the ends of a spectrum, where the light fades and the noise grows faster than blocks can follow.

use std::ops::Range;

use super::block::Block;
use crate::dsp::numerics::statistics::{WeightedPoint, fit_line};

/// Where the light fades, noise can double from one block to the next. Its growth is fitted to so many at each end.
const END_BLOCKS: usize = 4;
/// It counts if its logarithm grows by this much a block, which chance seldom gives, and by at most this much.
const END_GROWTH: Range<f64> = 0.2..1.5;
/// It grows ever faster, so the fit is raised by this factor at the end itself.
const END_MARGIN: f64 = 1.5;

/// Just before the light fails, all roughness is noise, however it looks. There is one of `levels` for each block.
pub fn raise_before_the_dark(blocks: &[Block], levels: &mut [f64]) {
    let outermost = [blocks.iter().position(Block::has_light), blocks.iter().rposition(Block::has_light)];
    for index in outermost.into_iter().flatten().filter(|index| (1..blocks.len() - 1).contains(index)) {
        levels[index] = levels[index].max(blocks[index].roughness);
    }
}

/// Raises the `noise` of the points near each end, if it grows toward there.
pub fn follow_growth(blocks: &[Block], noise: &mut [f64]) {
    let block_len = noise.len() as f64 / blocks.len() as f64;
    follow_growth_to_end(blocks.iter(), block_len, noise.iter_mut());
    follow_growth_to_end(blocks.iter().rev(), block_len, noise.iter_mut().rev());
}

/// The `blocks` and the `noise` go inward from that end.
fn follow_growth_to_end<'a>(
    blocks: impl Iterator<Item = &'a Block>,
    block_len: f64,
    noise: impl Iterator<Item = &'a mut f64>,
) {
    let outermost = blocks.enumerate().skip_while(|(_, block)| !block.has_light()).take(END_BLOCKS);
    let point_of = |(index, block): (usize, &Block)| WeightedPoint::plain(index as f64 + 0.5, block.roughness.ln());
    let points: Vec<WeightedPoint> = outermost.filter(|(_, block)| block.may_be_noise()).map(point_of).collect();
    let line = fit_line(points.iter().copied());
    let [first, .., last] = points[..] else { return };
    if points.len() < END_BLOCKS - 1 || !END_GROWTH.contains(&-line.slope) {
        return;
    }
    for (index, noise) in noise.enumerate().take((last.x * block_len) as usize) {
        let place = (index as f64 / block_len).max(first.x - 2.0);
        let margin = END_MARGIN.powf((last.x - place) / END_BLOCKS as f64);
        *noise = noise.max(margin * (line.intercept + line.slope * place).exp());
    }
}
