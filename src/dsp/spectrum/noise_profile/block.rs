//! One short stretch of a spectrum: how rough it is, and whether that looks like noise.

use std::ops::Range;

use crate::dsp::numerics::statistics::median_of_known;
use crate::dsp::spectrum::differences::{Asymmetry, difference_level, fourth_difference};
use crate::dsp::spectrum::shared_noise::SharedNoise;

/// A block has about so many points that do not share their noise.
const INDEPENDENT_POINTS_PER_BLOCK: usize = 16;
/// Roughness that grows with the lag so many times faster than the noise's is that of smooth bands.
const SMOOTH_GROWTH: f64 = 2.8;
/// Roughness that is so many times what eighth differences suggest comes from the curves of bands.
const CURVES_SHOW: f64 = 1.5;
/// Among lines, the noise is at most so many times what their lowest points suggest.
const LOWEST_POINTS_MARGIN: f64 = 2.0;
/// Noise is never more one-sided than this.
const MAX_CHANCE_ASYMMETRY: f64 = 3.5;
/// Lines stand on the ground, and so lift the middle of a block's values by so many times its roughness.
const LIFT_OF_LINES: Range<f64> = 0.5..8.0;
/// A block that is lifted by more holds lines if its roughness grows so many times faster than the noise's.
const CLUSTER_GROWTH: f64 = 1.2;

pub struct Block {
    /// The RMS noise, if all the roughness is noise. NaN if there is too little light to tell.
    pub roughness: f64,
    /// Of the block and half of each neighbour.
    pub asymmetry: Option<Asymmetry>,
    /// How many times faster than the noise's its roughness grows with the lag.
    smoothness: f64,
    /// Whether the blocks around it have shown that its roughness is lines.
    pub is_among_lines: bool,
}

impl Block {
    fn of(values: &[f64], points: Range<usize>, shared: &SharedNoise) -> Self {
        let roughness = shared.level(values, points.clone());
        let at_twice_the_lag = difference_level(values, points.clone(), 2 * shared.measuring_lag);
        let smoothness = shared.rms_over_differences * at_twice_the_lag / (shared.growth * roughness);
        let margin = points.len() / 2;
        let around = points.start.saturating_sub(margin)..(points.end + margin).min(values.len());
        let asymmetry = Asymmetry::of(values, around, shared.measuring_lag);
        Self { roughness, asymmetry, smoothness, is_among_lines: false }
    }

    fn is_smooth(&self) -> bool {
        self.smoothness > SMOOTH_GROWTH
    }

    /// Whether it lies above `ground` as lines of its roughness would. What lies higher is either a cluster of wider
    /// lines or the noisy top of a broad band.
    pub fn is_lifted_above(&self, ground: f64) -> bool {
        let lift = (self.middle() - ground) / self.roughness;
        LIFT_OF_LINES.contains(&lift) || lift > LIFT_OF_LINES.start && self.smoothness > CLUSTER_GROWTH
    }

    pub fn is_noise(&self) -> bool {
        self.may_be_noise() && !self.asymmetry.is_some_and(|shape| shape.shows_lines())
    }

    /// Whether it is not plainly something else. Where noise grows fast, a block can be one-sided by chance.
    pub fn may_be_noise(&self) -> bool {
        let is_one_sided = self.asymmetry.is_some_and(|shape| shape.ratio > MAX_CHANCE_ASYMMETRY);
        self.roughness > 0.0 && !self.is_smooth() && !is_one_sided && !self.is_among_lines
    }

    pub fn has_light(&self) -> bool {
        !self.roughness.is_nan()
    }

    /// The most noise that it can have, or NaN if that is not known.
    pub fn most_noise(&self) -> f64 {
        match self.asymmetry.filter(Asymmetry::shows_lines) {
            Some(lines) => self.roughness.min(LOWEST_POINTS_MARGIN * lines.noise_of_lowest),
            None => self.roughness,
        }
    }

    pub fn middle(&self) -> f64 {
        self.asymmetry.map_or(f64::NAN, |shape| shape.middle)
    }
}

/// `values` in blocks of equal length; at least one.
pub fn blocks_of(values: &[f64], shared: &SharedNoise) -> Vec<Block> {
    let count = (values.len() / (INDEPENDENT_POINTS_PER_BLOCK * shared.independent_lag)).max(1);
    let points_of = |block: usize| block * values.len() / count..(block + 1) * values.len() / count;
    let mut blocks: Vec<Block> = (0..count).map(|block| Block::of(values, points_of(block), shared)).collect();
    let ripples = ripples_of(values, shared.measuring_lag);
    let ripple_level = |block: usize| difference_level(&ripples, points_of(block), shared.measuring_lag);
    leave_out_curves(&mut blocks, &Vec::from_iter((0..count).map(ripple_level)));
    blocks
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
