//! One fast pass that summarises a scan in blocks. Most of what is asked of a single scan is worked out from those.

use std::sync::OnceLock;

use crate::dsp::numerics::simd::vectorized;
use crate::dsp::numerics::statistics::median;

/// Samples summarised together.
pub const BLOCK_LEN: usize = 32;
/// Samples summarised side by side.
const LANES: usize = 4;
/// About so many blocks are enough for a median, however long the scan is.
const BLOCKS_FOR_MEDIAN: usize = 128;
/// The range of a block of Gaussian noise, in standard deviations.
const RANGE_OF_NOISE: f64 = 4.1;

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

    /// From its lowest sample to its highest.
    pub fn range(&self) -> f64 {
        self.high - self.low
    }

    /// How far its samples go from `level`, either way.
    pub fn swing_about(&self, level: f64) -> f64 {
        (self.high - level).max(level - self.low)
    }
}

pub fn sum_of_samples(blocks: &[Block]) -> f64 {
    blocks.iter().map(|block| block.sum).sum()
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
    typical_range: OnceLock<f64>,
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
            typical_range: OnceLock::new(),
        }
    }

    /// The median of a figure over blocks from all along the scan. `figure_of` is given a block's index.
    pub fn median_over_blocks(&self, figure_of: impl Fn(usize) -> f64) -> f64 {
        let stride = (self.blocks.len() / BLOCKS_FOR_MEDIAN).max(1);
        let mut figures: Vec<f64> = (0..self.blocks.len()).step_by(stride).map(figure_of).collect();
        median(&mut figures)
    }

    pub fn typical_range(&self) -> f64 {
        *self.typical_range.get_or_init(|| self.median_over_blocks(|block| self.blocks[block].range()))
    }

    /// The RMS of the wings, which is an upper bound on the noise.
    pub fn wing_rms(&self) -> f64 {
        self.typical_range() / RANGE_OF_NOISE
    }

    /// The largest range of the blocks within `reach` samples of the sample at `index`.
    pub fn range_near(&self, index: usize, reach: usize) -> f64 {
        let near =
            self.blocks.iter().take((index + reach) / BLOCK_LEN + 1).skip(index.saturating_sub(reach) / BLOCK_LEN);
        near.map(Block::range).fold(0.0, f64::max)
    }
}
