//! The noise at each point of a spectrum, found from its values alone.
//!
//! The spectrum is cut into short blocks, and the roughness of each is measured. Roughness is noise unless it is
//! too smooth or too one-sided for that. Across the blocks where it is not, the noise is carried from both sides.

mod block;
mod crowded;
mod ends;
mod pooling;

use super::dense_lines::dense_lines;
use super::shared_noise::SharedNoise;
use block::blocks_of;

/// No noise shows among dense lines. It is taken to be at most this share of their height.
const MAX_NOISE_OVER_LINES: f64 = 0.025;
/// Values are taken to be rounded to their smallest step if so many steps are within this factor of it.
const MIN_ROUNDING_STEPS: usize = 20;
const SAME_STEP: f64 = 1.3;

/// The RMS noise at each of `values`, whose bands point up. It is 0 if they are too few to tell, or noiseless.
pub fn noise_profile(values: &[f64], shared: &SharedNoise) -> Vec<f64> {
    let mut blocks = blocks_of(values, shared);
    let count = blocks.len();
    for run in crowded::runs_of_lines(&blocks) {
        blocks[run].iter_mut().for_each(|block| block.is_among_lines = true);
    }
    let mut ceilings = vec![f64::INFINITY; count];
    for lines in dense_lines(values).iter().filter(|lines| lines.are_rough_at(shared.measuring_lag)) {
        let block_of = |point: usize| point * count / values.len();
        for index in block_of(lines.points.start)..=block_of(lines.points.end - 1) {
            blocks[index].is_among_lines = true;
            ceilings[index] = MAX_NOISE_OVER_LINES * lines.height;
        }
    }

    let mut levels = pooling::noise_of_blocks(&blocks);
    levels.iter_mut().zip(ceilings).for_each(|(level, ceiling)| *level = level.min(ceiling));
    ends::raise_before_the_dark(&blocks, &mut levels);

    // A point takes the higher level of the two blocks whose middles it lies between.
    let least = rounding_noise(values);
    let level_at = |index: usize| {
        let after = (2 * index * count / values.len()).div_ceil(2);
        levels[after.saturating_sub(1)].max(levels[after.min(count - 1)]).max(least)
    };
    let mut noise: Vec<f64> = (0..values.len()).map(level_at).collect();
    ends::follow_growth(&blocks, &mut noise);
    noise
}

/// The noise of rounding, if the values go in steps; else 0.
fn rounding_noise(values: &[f64]) -> f64 {
    let steps = || values.array_windows().map(|[value, next]| (next - value).abs()).filter(|step| *step > 0.0);
    let smallest = steps().fold(f64::INFINITY, f64::min);
    let is_rounded = steps().filter(|step| *step < SAME_STEP * smallest).count() >= MIN_ROUNDING_STEPS;
    if is_rounded { smallest / 12f64.sqrt() } else { 0.0 }
}
