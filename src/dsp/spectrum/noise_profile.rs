//! The noise at each point of a spectrum, found from its values alone.
//!
//! The spectrum is cut into short blocks, and the roughness of each is measured. Roughness is noise unless it is
//! too smooth or too lopsided for that. Across the blocks where it is not, the noise is carried from both sides.

use std::ops::Range;

use super::differences::{Lopsidedness, difference_level, fourth_difference};
use super::shared_noise::SharedNoise;
use crate::dsp::numerics::interpolate::bridged;
use crate::dsp::numerics::statistics::{StraightLine, WeightedPoint, fit_line, median_of_known, quantile};

/// A block has about so many points that do not share their noise.
const INDEPENDENT_POINTS_PER_BLOCK: usize = 16;
/// Roughness that grows with the lag so many times faster than the noise's is that of smooth bands.
const SMOOTH_GROWTH: f64 = 2.8;
/// Roughness that is so many times what eighth differences suggest comes from the curves of bands.
const CURVES_SHOW: f64 = 1.5;
/// Among lines, the noise is at most so many times what their lowest points suggest.
const LOWEST_POINTS_MARGIN: f64 = 2.0;
/// Noise is never more lopsided than this.
const MAX_CHANCE_LOPSIDEDNESS: f64 = 3.5;

/// The quiet level is the roughness that this share of the blocks are under.
const QUIET_SHARE: f64 = 0.2;
/// A run of blocks that are so many times as rough may be a forest of lines.
const FOREST_ROUGHNESS: f64 = 3.0;
/// A forest stands on the ground beside it, and so lifts the middle of its values by so many times its roughness.
const FOREST_LIFT: Range<f64> = 0.5..8.0;
/// A block that is lifted by more holds lines if its roughness grows so many times faster than the noise's.
const CLUSTER_GROWTH: f64 = 1.2;
/// That must hold for this share of a run's roughness.
const FOREST_SHARE: f64 = 0.7;
/// At an end of the spectrum, a rising baseline can lift noise by as much. There a forest's lowest points must also
/// lie on the ground, to within so many times its roughness.
const END_FOREST_FLOOR: Range<f64> = -0.7..1.2;
/// And the logarithm of its lopsidedness must be above this, over the root of the number of blocks. For noise that is
/// two standard deviations.
const END_FOREST_LOPSIDEDNESS: f64 = 0.6;
/// The ground there is carried on from so many blocks.
const BLOCKS_FOR_SLOPE: usize = 8;

/// The noise of a block is the median over so many blocks on each side, for a start.
const WIDEST_POOL: usize = 12;

/// A narrower median, which takes over if it differs by more than chance allows.
struct Pool {
    blocks_each_side: usize,
    /// As a factor, either way.
    chance_difference: f64,
}

const NARROWER_POOLS: [Pool; 2] =
    [Pool { blocks_each_side: 4, chance_difference: 1.35 }, Pool { blocks_each_side: 1, chance_difference: 1.9 }];
/// A block that is so many times as rough as its pool has noise of its own.
const OWN_NOISE: f64 = 2.0;
/// The ground around a block is the median of so many on each side.
const GROUND_REACH: usize = 4;
/// The noise that is carried across a block is at most so many times what that block allows, whose figure scatters.
const ROUGHNESS_MARGIN: f64 = 1.25;
/// The lowest points scatter more, and count only where they allow so many times less.
const PLAINLY_LESS: f64 = 3.0;
/// Where the light fades, noise can double from one block to the next. Its growth is fitted to so many at each end.
const END_BLOCKS: usize = 4;
/// It counts if its logarithm grows by this much a block, which chance seldom gives, and by at most this much.
const END_GROWTH: Range<f64> = 0.2..1.5;
/// It grows ever faster, so the fit is raised by this factor at the end itself.
const END_MARGIN: f64 = 1.5;

/// Values are taken to be rounded to their smallest step if so many steps are of that size.
const MIN_ROUNDING_STEPS: usize = 20;

struct Block {
    /// The RMS noise, if all the roughness is noise. NaN if there is too little light to tell.
    roughness: f64,
    /// Of the block and half of each neighbour.
    lopsidedness: Option<Lopsidedness>,
    /// How many times faster than the noise's its roughness grows with the lag.
    smoothness: f64,
    is_in_forest: bool,
}

impl Block {
    fn of(values: &[f64], points: Range<usize>, shared: &SharedNoise) -> Self {
        let roughness = shared.level(values, points.clone());
        let at_twice_the_lag = difference_level(values, points.clone(), 2 * shared.measuring_lag);
        let smoothness = shared.understatement * at_twice_the_lag / (shared.growth * roughness);
        let margin = points.len() / 2;
        let around = points.start.saturating_sub(margin)..(points.end + margin).min(values.len());
        let lopsidedness = Lopsidedness::of(values, around, shared.measuring_lag);
        Self { roughness, lopsidedness, smoothness, is_in_forest: false }
    }

    fn is_smooth(&self) -> bool {
        self.smoothness > SMOOTH_GROWTH
    }

    /// Whether it lies above `ground` as lines of its roughness would. What lies higher is either a cluster of wider
    /// lines or the noisy top of a broad band.
    fn is_lifted_above(&self, ground: f64) -> bool {
        let lift = (self.middle() - ground) / self.roughness;
        FOREST_LIFT.contains(&lift) || lift > FOREST_LIFT.start && self.smoothness > CLUSTER_GROWTH
    }

    fn is_noise(&self) -> bool {
        let has_lines = self.lopsidedness.is_some_and(|shape| shape.shows_lines());
        self.roughness > 0.0 && !self.is_smooth() && !has_lines && !self.is_in_forest
    }

    /// Whether it is not plainly something else. Where noise grows fast, a block can be lopsided by chance.
    fn may_be_noise(&self) -> bool {
        let has_lines = self.lopsidedness.is_some_and(|shape| shape.ratio > MAX_CHANCE_LOPSIDEDNESS);
        self.roughness > 0.0 && !self.is_smooth() && !has_lines && !self.is_in_forest
    }

    /// The most noise that it can have, or NaN if that is not known.
    fn most_noise(&self) -> f64 {
        match self.lopsidedness.filter(Lopsidedness::shows_lines) {
            Some(lines) => self.roughness.min(LOWEST_POINTS_MARGIN * lines.noise_of_lowest),
            None => self.roughness,
        }
    }

    fn middle(&self) -> f64 {
        self.lopsidedness.map_or(f64::NAN, |shape| shape.middle)
    }
}

/// The RMS noise at each of `values`, whose bands point up. It is 0 if they are too few to tell, or noiseless.
pub fn noise_profile(values: &[f64], shared: &SharedNoise) -> Vec<f64> {
    let count = (values.len() / (INDEPENDENT_POINTS_PER_BLOCK * shared.independent_lag)).max(1);
    let points_of = |block: usize| block * values.len() / count..(block + 1) * values.len() / count;
    let mut blocks: Vec<Block> = (0..count).map(|block| Block::of(values, points_of(block), shared)).collect();
    let ripples = ripples_of(values, shared.measuring_lag);
    let ripple_level = |block: usize| difference_level(&ripples, points_of(block), shared.measuring_lag);
    leave_out_curves(&mut blocks, &Vec::from_iter((0..count).map(ripple_level)));
    for forest in forests(&blocks) {
        blocks[forest].iter_mut().for_each(|block| block.is_in_forest = true);
    }
    let mut levels = noise_of_blocks(&blocks);
    // Just before the light fails, all roughness is noise, however it looks.
    let has_light = |block: &Block| !block.roughness.is_nan();
    let outermost = [blocks.iter().position(has_light), blocks.iter().rposition(has_light)];
    for index in outermost.into_iter().flatten().filter(|index| (1..count - 1).contains(index)) {
        levels[index] = levels[index].max(blocks[index].roughness);
    }
    let least = rounding_noise(values);

    // A point takes the higher level of the two blocks whose middles it lies between.
    let level_at = |index: usize| {
        let after = (2 * index * count / values.len()).div_ceil(2);
        levels[after.saturating_sub(1)].max(levels[after.min(count - 1)]).max(least)
    };
    let mut noise: Vec<f64> = (0..values.len()).map(level_at).collect();

    let block_len = values.len() as f64 / count as f64;
    follow_growth_to_end(blocks.iter(), block_len, noise.iter_mut());
    follow_growth_to_end(blocks.iter().rev(), block_len, noise.iter_mut().rev());
    noise
}

/// Raises the `noise` near an end if it grows toward there. It and the `blocks` go inward from that end.
fn follow_growth_to_end<'a>(
    blocks: impl Iterator<Item = &'a Block>,
    block_len: f64,
    noise: impl Iterator<Item = &'a mut f64>,
) {
    let outermost = blocks.enumerate().skip_while(|(_, block)| block.roughness.is_nan()).take(END_BLOCKS);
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

/// The fourth differences of `values`, with NaN at the ends.
fn ripples_of(values: &[f64], lag: usize) -> Vec<f64> {
    let has_neighbours = |index: usize| index >= 2 * lag && index + 2 * lag < values.len();
    let ripple_at =
        |index: usize| if has_neighbours(index) { fourth_difference(|i| values[i], index, lag) } else { f64::NAN };
    (0..values.len()).map(ripple_at).collect()
}

/// Lowers the roughness of the blocks in which it comes from the curves of bands. The eighth differences, whose levels
/// are given, show far less of those, but scatter more.
fn leave_out_curves(blocks: &mut [Block], ripple_levels: &[f64]) {
    let ratios = blocks.iter().zip(ripple_levels).filter(|(block, _)| block.is_noise());
    let Some(usual) = median_of_known(ratios.map(|(block, level)| block.roughness / level)) else { return };
    // They lack the outer half of a block at an end.
    let inner = blocks.len().saturating_sub(2);
    for (block, level) in blocks.iter_mut().zip(ripple_levels).skip(1).take(inner) {
        if block.roughness > CURVES_SHOW * usual * level {
            block.roughness = usual * level;
        }
    }
}

/// The runs of blocks that are filled with lines, as of a gas, so close that each block alone looks like noise.
fn forests(blocks: &[Block]) -> Vec<Range<usize>> {
    let mut levels: Vec<f64> = blocks.iter().map(|block| block.roughness).filter(|level| !level.is_nan()).collect();
    if levels.is_empty() {
        return Vec::new();
    }
    let rough_from = FOREST_ROUGHNESS * quantile(&mut levels, QUIET_SHARE);
    let is_rough = |block: &Block| block.roughness > rough_from;
    let mut forests = Vec::new();
    let mut start = 0;
    for run in blocks.chunk_by(|one, next| is_rough(one) == is_rough(next)) {
        let indices = start..start + run.len();
        start = indices.end;
        if is_rough(&run[0]) && is_forest(blocks, indices.clone()) {
            forests.push(indices);
        }
    }
    // A few strong bands side by side can make one block look even.
    let has_bands = |block: &Block| is_rough(block) && !block.is_noise();
    for (before, [left, own, right]) in blocks.array_windows().enumerate() {
        if has_bands(left) && is_rough(own) && has_bands(right) {
            forests.push(before + 1..before + 2);
        }
    }
    forests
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

fn is_forest(blocks: &[Block], run: Range<usize>) -> bool {
    // Roughness that leads up to where the light fails is noise.
    let around = &blocks[run.start.saturating_sub(2)..(run.end + 2).min(blocks.len())];
    if around.iter().any(|block| block.roughness.is_nan()) {
        return false;
    }
    let ground = ground_under(blocks, &run);
    let is_at_an_end = run.start == 0 || run.end == blocks.len();
    let mut all_roughness = 0.0;
    let mut standing_roughness = 0.0;
    let mut lopsidedness = 0.0;
    for (index, block) in run.clone().zip(&blocks[run.clone()]) {
        let Some(shape) = block.lopsidedness else { continue };
        let ground = ground.intercept + ground.slope * index as f64;
        let is_lifted = block.is_lifted_above(ground);
        let is_on_ground = END_FOREST_FLOOR.contains(&((shape.lowest - ground) / block.roughness));
        all_roughness += block.roughness;
        if is_lifted && (is_on_ground || !is_at_an_end) {
            standing_roughness += block.roughness;
        }
        lopsidedness += shape.ratio.ln();
    }
    let is_lopsided = lopsidedness > END_FOREST_LOPSIDEDNESS * (run.len() as f64).sqrt();
    standing_roughness > FOREST_SHARE * all_roughness && (is_lopsided || !is_at_an_end)
}

fn noise_of_blocks(blocks: &[Block]) -> Vec<f64> {
    let logarithm_at =
        |index: usize| if blocks[index].is_noise() { pooled_noise(blocks, index).ln() } else { f64::NAN };
    let logarithms: Vec<f64> = (0..blocks.len()).map(logarithm_at).collect();
    let Some(carried) = bridged(&logarithms) else {
        return blocks.iter().map(|block| block.most_noise().max(0.0)).collect();
    };
    let noise_of = |(index, logarithm): (usize, f64)| {
        let block = &blocks[index];
        let noise = logarithm.exp();
        let is_far_less = PLAINLY_LESS * block.most_noise() < noise;
        let allowed = if is_far_less { block.most_noise() } else { block.roughness };
        let at_most = if block.is_noise() { f64::NAN } else { ROUGHNESS_MARGIN * allowed };
        let at_least = block.lopsidedness.map_or(0.0, |shape| shape.noise_of_lowest.min(block.roughness));
        let is_noisier = block.may_be_noise() && at_least > OWN_NOISE * noise && !stands_on_the_ground(blocks, index);
        if is_noisier { at_least } else { noise.min(at_most) }
    };
    carried.into_iter().enumerate().map(noise_of).collect()
}

/// The noise of the block at `index`, from as many of its neighbours as have the same.
fn pooled_noise(blocks: &[Block], index: usize) -> f64 {
    let own = blocks[index].roughness;
    let median_within = |reach: usize| {
        let pool = &blocks[index.saturating_sub(reach)..(index + reach + 1).min(blocks.len())];
        median_of_known(pool.iter().filter(|block| block.is_noise()).map(|block| block.roughness)).unwrap_or(own)
    };
    let usual = median_within(WIDEST_POOL);
    let mut noise = usual;
    for pool in NARROWER_POOLS {
        let narrower = median_within(pool.blocks_each_side);
        if (narrower / noise).max(noise / narrower) > pool.chance_difference {
            noise = narrower;
        }
    }
    if own > OWN_NOISE * noise {
        noise = own;
    }
    if noise > usual && stands_on_the_ground(blocks, index) { usual } else { noise }
}

/// Whether the roughness of a block lies above the ground around it, as that of a few weak lines does.
fn stands_on_the_ground(blocks: &[Block], index: usize) -> bool {
    let block = &blocks[index];
    let around = index.checked_sub(GROUND_REACH).and_then(|first| blocks.get(first..=index + GROUND_REACH));
    let ground = around.and_then(|around| median_of_known(around.iter().map(Block::middle)));
    let (Some(shape), Some(ground)) = (block.lopsidedness, ground) else { return false };
    let reaches_only_up = shape.shows_lines() || ground - shape.lowest < block.roughness;
    block.is_lifted_above(ground) && reaches_only_up
}

/// The noise of rounding, if the values go in steps; else 0.
fn rounding_noise(values: &[f64]) -> f64 {
    let steps = || values.array_windows().map(|[value, next]| (next - value).abs()).filter(|step| *step > 0.0);
    let smallest = steps().fold(f64::INFINITY, f64::min);
    let is_rounded = steps().filter(|step| *step < 1.3 * smallest).count() >= MIN_ROUNDING_STEPS;
    if is_rounded { smallest / 12f64.sqrt() } else { 0.0 }
}
