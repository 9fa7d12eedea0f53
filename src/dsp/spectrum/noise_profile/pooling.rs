//! The noise of each block, from its own roughness and that of the blocks around it.

use super::block::Block;
use crate::dsp::numerics::interpolate::bridged;
use crate::dsp::numerics::statistics::median_of_known;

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

/// The RMS noise of each block. Across those whose roughness is not noise, it is carried from both sides.
pub fn noise_of_blocks(blocks: &[Block]) -> Vec<f64> {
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
        let at_least = block.asymmetry.map_or(0.0, |shape| shape.noise_of_lowest.min(block.roughness));
        let is_noisier = block.may_be_noise() && at_least > OWN_NOISE * noise && !holds_weak_lines(blocks, index);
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
    if noise > usual && holds_weak_lines(blocks, index) { usual } else { noise }
}

/// Whether the roughness of a block lies above the ground around it, as that of a few weak lines does.
fn holds_weak_lines(blocks: &[Block], index: usize) -> bool {
    let block = &blocks[index];
    let around = index.checked_sub(GROUND_REACH).and_then(|first| blocks.get(first..=index + GROUND_REACH));
    let ground = around.and_then(|around| median_of_known(around.iter().map(Block::middle)));
    let (Some(shape), Some(ground)) = (block.asymmetry, ground) else { return false };
    let reaches_only_up = shape.shows_lines() || ground - shape.lowest < block.roughness;
    block.is_lifted_above(ground) && reaches_only_up
}
