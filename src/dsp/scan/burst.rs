//! Finding the centre burst, whatever its sign, the DC level under it and any slow drift.
//!
//! One fast pass summarises the scan in blocks, and all the rest is worked out from those.

use crate::dsp::numerics::interpolate::linear;
use crate::dsp::numerics::simd::vectorized;
use crate::dsp::numerics::statistics::{index_of_max, median};

/// Samples summarised together.
pub const BLOCK_LEN: usize = 32;
/// Samples summarised side by side.
const LANES: usize = 4;

/// How far a burst stands above the typical swing. Noise reaches 3 in a long scan, and beats 2.
const BURST_CONTRAST: f64 = 4.0;
/// A swing below this share of the DC level is the rounding of the arithmetic.
const ROUNDING: f64 = 1e-13;
/// About so many blocks are enough for a median, however long the scan is.
const BLOCKS_FOR_MEDIAN: usize = 128;
/// A shorter scan has too few blocks for a median of them.
const MIN_BLOCKS_FOR_MEDIAN: usize = 8;
/// A drifting level is followed through the means of so many stretches.
const DRIFT_STRETCHES: usize = 16;
/// If those would have fewer blocks than this, the level is taken to be constant.
const MIN_BLOCKS_PER_STRETCH: usize = 8;

/// The summary of [`BLOCK_LEN`] samples, or of fewer at the end of a scan.
#[derive(Debug, Clone, Copy)]
pub struct Block {
    /// The lowest sample.
    pub low: f64,
    /// The highest sample.
    pub high: f64,
    /// The sum of the samples.
    pub sum: f64,
}

// Unlike `f64::min` and `f64::max`, these two are single vector instructions. They pass over a `value` of NaN.
#[inline(always)]
fn lower(lowest: f64, value: f64) -> f64 {
    if value < lowest { value } else { lowest }
}

#[inline(always)]
fn higher(highest: f64, value: f64) -> f64 {
    if value > highest { value } else { highest }
}

impl Block {
    #[inline(always)]
    fn of(samples: &[f64]) -> Self {
        // Independent lanes are what the compiler can vectorize.
        let mut lows = [f64::INFINITY; LANES];
        let mut highs = [f64::NEG_INFINITY; LANES];
        let mut sums = [0.0; LANES];
        let mut add_to_lane = |lane: usize, sample: f64| {
            lows[lane] = lower(lows[lane], sample);
            highs[lane] = higher(highs[lane], sample);
            sums[lane] += sample;
        };
        let (groups, spare_samples) = samples.as_chunks::<LANES>();
        for group in groups {
            (0..LANES).for_each(|lane| add_to_lane(lane, group[lane]));
        }
        for sample in spare_samples {
            add_to_lane(0, *sample);
        }
        Self {
            low: lows.into_iter().fold(f64::INFINITY, lower),
            high: highs.into_iter().fold(f64::NEG_INFINITY, higher),
            sum: sums.iter().sum(),
        }
    }

    /// How far its samples go from `level`, either way.
    fn swing_about(&self, level: f64) -> f64 {
        (self.high - level).max(level - self.low)
    }
}

fn sum_of_samples(blocks: &[Block]) -> f64 {
    blocks.iter().map(|block| block.sum).sum()
}

/// The largest excursion from the local level.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Excursion {
    /// The sample that is farthest from the level.
    pub index: usize,
    /// How far that is.
    pub amplitude: f64,
    /// Whether it stands out from the rest. A laser or a lamp of a few lines gives no burst.
    pub is_burst: bool,
    /// Samples over which the swing is at least a quarter as large.
    pub width: usize,
}

/// What one pass over a scan tells.
#[derive(Debug, Clone)]
pub struct Survey {
    pub blocks: Vec<Block>,
    /// It is not finite if any sample is not.
    pub mean: f64,
    /// The lowest sample.
    pub low: f64,
    /// The highest sample.
    pub high: f64,
}

impl Survey {
    pub fn of(samples: &[f64]) -> Self {
        let (whole_blocks, spare_samples) = samples.as_chunks::<BLOCK_LEN>();
        let mut blocks = Vec::with_capacity(samples.len().div_ceil(BLOCK_LEN));
        vectorized(
            #[inline(always)]
            || {
                for block in whole_blocks {
                    blocks.push(Block::of(block));
                }
            },
        );
        if !spare_samples.is_empty() {
            blocks.push(Block::of(spare_samples));
        }
        Self {
            mean: sum_of_samples(&blocks) / samples.len() as f64,
            low: blocks.iter().map(|block| block.low).fold(f64::INFINITY, lower),
            high: blocks.iter().map(|block| block.high).fold(f64::NEG_INFINITY, higher),
            blocks,
        }
    }

    /// The median of a figure over blocks from all along the scan. `figure_of` is given a block's index.
    pub fn median_over_blocks(&self, figure_of: impl Fn(usize) -> f64) -> f64 {
        let stride = (self.blocks.len() / BLOCKS_FOR_MEDIAN).max(1);
        let mut figures: Vec<f64> = (0..self.blocks.len()).step_by(stride).map(figure_of).collect();
        median(&mut figures)
    }

    /// `samples` are those that were surveyed.
    pub fn largest_excursion(&self, samples: &[f64]) -> Excursion {
        let levels = self.levels(samples.len());
        let swings: Vec<f64> =
            self.blocks.iter().zip(&levels).map(|(block, level)| block.swing_about(*level)).collect();
        let peak_block = index_of_max(swings.iter().copied());
        let amplitude = swings[peak_block];

        let block_start = peak_block * BLOCK_LEN;
        let block_samples = samples[block_start..].iter().take(BLOCK_LEN);
        let index_in_block = index_of_max(block_samples.map(|sample| (sample - levels[peak_block]).abs()));

        let is_strong = |swing: f64| swing >= amplitude / 4.0;
        let strong_from_peak = swings[peak_block..].iter().take_while(|swing| is_strong(**swing)).count();
        let strong_before_peak = swings[..peak_block].iter().rev().take_while(|swing| is_strong(**swing)).count();

        let stands_out = amplitude > BURST_CONTRAST * self.typical_swing(samples, &swings);
        Excursion {
            index: block_start + index_in_block,
            amplitude,
            is_burst: stands_out && amplitude > ROUNDING * self.mean.abs(),
            width: (strong_from_peak + strong_before_peak) * BLOCK_LEN,
        }
    }

    /// The level under each block: straight lines through the means of long stretches.
    fn levels(&self, sample_count: usize) -> Vec<f64> {
        let whole_blocks = &self.blocks[..sample_count / BLOCK_LEN];
        let blocks_per_stretch = whole_blocks.len() / DRIFT_STRETCHES;
        if blocks_per_stretch < MIN_BLOCKS_PER_STRETCH {
            return vec![self.mean; self.blocks.len()];
        }
        let samples_per_stretch = (blocks_per_stretch * BLOCK_LEN) as f64;
        let stretches = whole_blocks.chunks_exact(blocks_per_stretch);
        let means: Vec<f64> = stretches.map(|stretch| sum_of_samples(stretch) / samples_per_stretch).collect();
        // Each mean belongs to the middle of its stretch.
        let level_under = |block: usize| linear(&means, (block as f64 + 0.5) / blocks_per_stretch as f64 - 0.5);
        (0..self.blocks.len()).map(level_under).collect()
    }

    /// The median of the blocks' `swings`. In a short scan, twice the samples' median distance from
    /// their mean stands in for it.
    fn typical_swing(&self, samples: &[f64], swings: &[f64]) -> f64 {
        if samples.len() >= MIN_BLOCKS_FOR_MEDIAN * BLOCK_LEN {
            return self.median_over_blocks(|block| swings[block]);
        }
        let mut distances: Vec<f64> = samples.iter().map(|sample| (sample - self.mean).abs()).collect();
        2.0 * median(&mut distances)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{Bench, noise};

    fn excursion(samples: &[f64]) -> Excursion {
        Survey::of(samples).largest_excursion(samples)
    }

    #[test]
    fn the_burst_is_found_upside_down_on_a_drifting_level() {
        let scan = Bench { offset: 0.0, ..Bench::default() }.scan(3000, 5000);
        let level_at = |i: usize| scan[3000] * (50.0 + i as f64 / 2000.0);
        let drifting: Vec<f64> = (0..scan.len()).map(|i| level_at(i) - scan[i]).collect();
        let found = excursion(&drifting);
        assert_eq!(found.index, 3000);
        assert!(found.is_burst);
    }

    #[test]
    fn a_laser_noise_and_a_flat_line_have_no_burst() {
        for len in [100, 300, 50_000] {
            let laser: Vec<f64> = (0..len).map(|i| (0.4 * i as f64).cos()).collect();
            for samples in [laser, noise(3, len), vec![0.1; len]] {
                assert!(!excursion(&samples).is_burst, "{len}");
            }
        }
    }
}
