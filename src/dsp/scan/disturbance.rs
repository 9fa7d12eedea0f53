//! What one scan shows by itself of a knock or a discharge.
//!
//! Light is the same on both sides of ZPD, and sets in over several samples. So an excursion is not light if
//! the other side is quiet, or if it starts from one sample to the next and is no echo of the burst.

use super::burst::{Excursion, find_burst};
use super::converter::converter_step;
use super::excerpt::Excerpt;
use super::roughness::sharp_glitch;
use super::survey::{BLOCK_LEN, Block, Survey};
use crate::dsp::numerics::statistics::{index_of_max, mean};

/// An excursion has so many times the range of a typical block, and of what lies before or after it.
const CONTRAST: f64 = 4.0;
/// It also has this share of the burst's range. Real instruments have one-sided ghosts below that.
const MIN_SHARE_OF_BURST: f64 = 0.004;
/// It is the largest within so many blocks, and its surroundings are the same number beyond those.
const OWN_BLOCKS: usize = 3;
/// A slope moves the level by twice a block's range from the block before to the one after, and a jump by over this.
const JUMP_CONTRAST: f64 = 5.0;
/// Only so many of the largest are examined.
const MAX_EXAMINED: usize = 12;
/// At a sudden start, the change between samples is so many times the largest of the [`QUIET_SAMPLES`] before.
const SUDDENNESS: f64 = 8.0;
/// So many times are enough in what is not the burst. A real burst can start as suddenly as that.
const SUDDENNESS_BESIDE_BURST: f64 = 5.0;
/// No burst starts as suddenly as this.
const CERTAIN_SUDDENNESS: f64 = 150.0;
const QUIET_SAMPLES: usize = 24;
/// A burst that starts so suddenly is over after so many samples.
const OWN_SAMPLES: usize = 6;
/// A one-signed excursion gives way only to a burst of this share of its height. The lines of a gas give less.
const MIN_SHARE_OF_GLITCH: f64 = 0.05;
/// The least [`Excerpt::spectral_likeness`] of an echo and the burst.
const MIN_LIKENESS: f64 = 0.9;
/// No side burst of a film reaches this share of the centre burst.
const MAX_ECHO_SHARE: f64 = 0.7;
/// Nor does the recurring signal of a gas's lines, which is no echo, reach this.
const MAX_RECURRENCE_SHARE: f64 = 0.15;

/// An excursion that light did not make.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Disturbance {
    /// Its largest sample.
    pub index: usize,
    /// Whether it is a second centre burst, as from another sweep.
    pub is_second_burst: bool,
}

/// A scan with its true burst.
#[derive(Debug, Clone, Copy)]
pub struct Inspection {
    /// It is not the largest excursion, if that proves to be a glitch.
    pub burst: Excursion,
    /// The largest, if there are several.
    pub disturbance: Option<Disturbance>,
}

/// `largest` is the excursion that would be taken for the burst.
pub fn inspect(samples: &[f64], survey: &Survey, largest: Excursion) -> Inspection {
    if !largest.is_burst {
        return Inspection { burst: largest, disturbance: None };
    }
    let is_lopsided = is_lopsided(samples, largest.index, SUDDENNESS);
    let is_one_signed = is_one_signed(samples, survey, largest);
    if is_lopsided || is_one_signed {
        let disturbance = Some(Disturbance { index: largest.index, is_second_burst: false });
        let without_largest = without_glitch(samples, survey, largest);
        let remainder = Survey::of(&without_largest);
        let other = find_burst(&without_largest, &remainder);
        // The electronics of a real instrument make its burst somewhat lopsided too.
        let is_beyond_doubt =
            is_lopsided && (is_one_signed || sudden_start(samples, largest.index, CERTAIN_SUDDENNESS).is_some());
        let is_large_enough = is_beyond_doubt || other.amplitude > MIN_SHARE_OF_GLITCH * largest.amplitude;
        if is_large_enough && is_true_burst(samples, survey, &remainder, other, largest) {
            return Inspection { burst: other, disturbance };
        }
        if is_beyond_doubt {
            return Inspection { burst: largest, disturbance };
        }
    }
    let disturbance = excursions(samples, survey, largest).find_map(|index| judge(samples, survey, index, largest));
    let least_height = MIN_SHARE_OF_BURST * largest.amplitude;
    let glitch = || {
        jump_in_level(samples, survey, least_height).or_else(|| sharp_glitch(samples, survey, largest, least_height))
    };
    let disturbance = disturbance.or_else(|| glitch().map(|index| Disturbance { index, is_second_burst: false }));
    Inspection { burst: largest, disturbance }
}

/// The middle of a block across which the level moves far more than the signal on either side does.
fn jump_in_level(samples: &[f64], survey: &Survey, least_height: f64) -> Option<usize> {
    let least_height = least_height.max(JUMP_CONTRAST * survey.typical_range());
    let is_jump = |[before, _, after]: &[Block; 3]| {
        let jump = (after.sum - before.sum).abs() / BLOCK_LEN as f64;
        jump > least_height
            && jump > JUMP_CONTRAST * before.range().max(after.range())
            && jump > JUMP_CONTRAST * converter_step(samples)
    };
    let block = survey.blocks[..samples.len() / BLOCK_LEN].array_windows().position(is_jump)?;
    Some(block * BLOCK_LEN + 3 * BLOCK_LEN / 2)
}

/// The largest samples of the excursions that stand apart from the burst, the largest first.
fn excursions<'a>(samples: &'a [f64], survey: &Survey, burst: Excursion) -> impl Iterator<Item = usize> + 'a {
    let blocks = &survey.blocks;
    let least_range = (CONTRAST * survey.typical_range()).max(MIN_SHARE_OF_BURST * burst.amplitude);
    let largest_in =
        |first: usize, end: usize| blocks.iter().take(end).skip(first).map(|block| block.range()).fold(0.0, f64::max);
    let is_peak = |&block: &usize| {
        let range = blocks[block].range();
        let is_clear_of_burst = (block * BLOCK_LEN).abs_diff(burst.index) > burst.width + BLOCK_LEN;
        range > least_range && is_clear_of_burst && range >= largest_in(block.saturating_sub(1), block + 2)
    };
    let stands_apart = |block: usize| {
        let range = blocks[block].range();
        let before =
            (block > OWN_BLOCKS).then(|| largest_in(block.saturating_sub(2 * OWN_BLOCKS), block + 1 - OWN_BLOCKS));
        let after = (block + OWN_BLOCKS < blocks.len()).then(|| largest_in(block + OWN_BLOCKS, block + 2 * OWN_BLOCKS));
        range >= largest_in(block.saturating_sub(OWN_BLOCKS), block + OWN_BLOCKS + 1)
            && before.into_iter().chain(after).any(|beside| range > CONTRAST * beside)
    };
    let largest_sample = move |block: usize| {
        let block_samples = &samples[block * BLOCK_LEN..samples.len().min((block + 1) * BLOCK_LEN)];
        let level = mean(block_samples);
        block * BLOCK_LEN + index_of_max(block_samples.iter().map(|sample| (sample - level).abs()))
    };
    // A knock just after the burst has that on one side, and its own tail on the other.
    let is_large_and_sudden = |block: usize| {
        blocks[block].range() > MIN_SHARE_OF_GLITCH * burst.amplitude
            && is_lopsided(samples, largest_sample(block), SUDDENNESS_BESIDE_BURST)
    };
    let peaks = (0..blocks.len()).filter(is_peak);
    let mut found: Vec<usize> = peaks.filter(|block| stands_apart(*block) || is_large_and_sudden(*block)).collect();
    found.sort_by(|one, other| blocks[*other].range().total_cmp(&blocks[*one].range()));
    found.into_iter().take(MAX_EXAMINED).map(largest_sample)
}

fn judge(samples: &[f64], survey: &Survey, index: usize, burst: Excursion) -> Option<Disturbance> {
    if is_mirrored(survey, samples.len(), index, burst) {
        return None;
    }
    let reach = burst.width.min(4096);
    let share = (Excerpt::around(samples, index, reach).energy()
        / Excerpt::around(samples, burst.index, reach).energy())
    .sqrt();
    let has_other_side = image_of(index, burst.index, samples.len()).is_some();
    let is_echo = is_echo(samples, index, burst);
    let is_second_burst = is_echo && share > MAX_ECHO_SHARE;
    let is_foreign = !is_echo && (share > MAX_RECURRENCE_SHARE || starts_suddenly(samples, index));
    (has_other_side || is_second_burst || is_foreign).then_some(Disturbance { index, is_second_burst })
}

/// The sample on the other side of `centre`, if the scan reaches well past it.
fn image_of(index: usize, centre: usize, len: usize) -> Option<usize> {
    (2 * centre).checked_sub(index).filter(|image| (BLOCK_LEN..len.saturating_sub(BLOCK_LEN)).contains(image))
}

fn is_mirrored(survey: &Survey, len: usize, index: usize, burst: Excursion) -> bool {
    // Dispersion moves the largest sample of a burst off its centre, by up to its width.
    let slack = BLOCK_LEN + burst.width;
    let above_typical = |index: usize, reach: usize| survey.range_near(index, reach) - survey.typical_range();
    image_of(index, burst.index, len)
        .is_some_and(|image| CONTRAST * above_typical(image, slack) > above_typical(index, 0))
}

/// Whether the excursion at `index` holds the same light as the burst.
fn is_echo(samples: &[f64], index: usize, burst: Excursion) -> bool {
    let reach = (burst.width / 2).min(4096);
    Excerpt::around(samples, index, reach).spectral_likeness(&Excerpt::around(samples, burst.index, reach))
        > MIN_LIKENESS
}

/// The first sample of the excursion whose largest is at `peak`, if it starts from one sample to the next.
fn sudden_start(samples: &[f64], peak: usize, suddenness: f64) -> Option<usize> {
    let change_at = |i: usize| (samples[i] - samples[i - 1]).abs();
    let first_possible = peak.saturating_sub(2 * BLOCK_LEN).max(QUIET_SAMPLES + 1);
    let largest_change = (first_possible..samples.len().min(peak + 4)).map(change_at).fold(0.0, f64::max);
    let start = (first_possible..=peak).find(|i| change_at(*i) > largest_change / 3.0)?;
    // An oscillation that sets in near its zero takes one sample more to reach its pace.
    let largest_before = (start - QUIET_SAMPLES..start - 1).map(change_at).fold(0.0, f64::max);
    (largest_change > suddenness * largest_before).then_some(start)
}

pub fn starts_suddenly(samples: &[f64], peak: usize) -> bool {
    sudden_start(samples, peak, SUDDENNESS).is_some()
}

/// Whether the excursion starts suddenly and dies away slowly. The burst of a wide band may start as suddenly,
/// but then ends so too.
fn is_lopsided(samples: &[f64], peak: usize, suddenness: f64) -> bool {
    let Some(start) = sudden_start(samples, peak, suddenness) else { return false };
    let before = &samples[start - QUIET_SAMPLES..start - 1];
    let Some(after) = samples.get(start + OWN_SAMPLES..start + OWN_SAMPLES + before.len()) else { return false };
    let level = mean(before);
    let energy = |stretch: &[f64]| stretch.iter().map(|sample| (sample - level).powi(2)).sum::<f64>();
    energy(after) > suddenness.powi(2) * energy(before)
}

/// Whether `other` is the centre burst, and not what belongs to `largest` or another glitch. `remainder` is the
/// survey of the scan without `largest`, whose tail could pass for a mirror image.
fn is_true_burst(samples: &[f64], survey: &Survey, remainder: &Survey, other: Excursion, largest: Excursion) -> bool {
    // What follows a real burst dies away, and leaves no quiet place between.
    let between =
        &survey.blocks[other.index.min(largest.index) / BLOCK_LEN..other.index.max(largest.index) / BLOCK_LEN];
    let is_apart = between.iter().filter(|block| 2.0 * block.range() < other.amplitude).count() > 1;
    let belongs_to_largest = match image_of(other.index, largest.index, samples.len()) {
        Some(_) => is_mirrored(remainder, samples.len(), other.index, largest),
        None => is_echo(samples, other.index, largest) && is_one_signed(samples, survey, other),
    };
    other.is_burst && is_apart && !belongs_to_largest && !is_lopsided(samples, other.index, SUDDENNESS)
}

/// Whether the excursion keeps to one side of the level, as only light that reaches down to 0 cm⁻¹ does.
fn is_one_signed(samples: &[f64], survey: &Survey, excursion: Excursion) -> bool {
    let reach = excursion.width.max(BLOCK_LEN);
    let around = &samples[excursion.index.saturating_sub(reach)..samples.len().min(excursion.index + reach)];
    let extremes = Survey::of(around);
    extremes.high - extremes.low < 1.1 * excursion.amplitude + survey.typical_range() / 2.0
}

/// The samples with a straight line in place of `glitch` and all of its tail.
fn without_glitch(samples: &[f64], survey: &Survey, glitch: Excursion) -> Vec<f64> {
    let ranges: Vec<f64> = survey.blocks.iter().map(|block| block.range()).collect();
    let peak_block = glitch.index / BLOCK_LEN;
    let own_blocks = glitch.width.div_ceil(2 * BLOCK_LEN);
    let falls = |from: usize, to: usize| to.abs_diff(peak_block) <= own_blocks || ranges[to] < ranges[from];
    let first_block = (1..=peak_block).rev().find(|block| !falls(*block, block - 1)).unwrap_or(0);
    let last_block = (peak_block..ranges.len() - 1).find(|block| !falls(*block, block + 1)).unwrap_or(ranges.len() - 1);

    let first = first_block * BLOCK_LEN;
    let last = samples.len().min((last_block + 1) * BLOCK_LEN) - 1;
    let mut without_glitch = samples.to_vec();
    for (i, sample) in without_glitch[first..=last].iter_mut().enumerate() {
        *sample = samples[first] + (samples[last] - samples[first]) * i as f64 / (last - first).max(1) as f64;
    }
    without_glitch
}
