//! Finding where a converter went on giving one value.

use std::ops::Range;

use super::converter::converter_step;
use super::survey::{BLOCK_LEN, Survey};

/// So many blocks before a freeze show that the signal was alive.
const LIVELY_BLOCKS: usize = 3;
/// In a lively block at least this share of the samples differ from the one before. A whole block of equal
/// samples is then too unlikely to be chance.
const MIN_SHARE_CHANGING: f64 = 0.7;
/// A signal within so many steps of the converter may rest on one of them for a while.
const TOGGLING_STEPS: f64 = 3.5;
/// So many samples before a freeze show how the signal ended.
const LAST_SAMPLES: usize = 8;
/// A signal is dying away, and not cut off, if those have fallen so many times within a block.
const MAX_DECAY: f64 = 10.0;
/// They must also be faint: within as many steps of the converter, or this share of the scan's range.
const FAINT_SHARE: f64 = 1e-3;
/// A signal that has fallen to this share of the scan's range has died away, however slowly.
const NEGLIGIBLE_SHARE: f64 = 1e-6;

/// The first run of equal samples that fills a block, and that a lively signal leads up to.
pub fn frozen_samples(samples: &[f64], survey: &Survey) -> Option<Range<usize>> {
    let whole_blocks = &survey.blocks[..samples.len() / BLOCK_LEN];
    let begins_flat_run = |&block: &usize| whole_blocks[block].range() == 0.0 && whole_blocks[block - 1].range() > 0.0;
    let runs = (1..whole_blocks.len()).filter(begins_flat_run).map(|block| run_around(samples, block * BLOCK_LEN));
    runs.into_iter().find(|run| was_lively(&samples[..run.start], run.len(), survey.high - survey.low))
}

/// The samples next to the one at `index` that equal it.
pub fn run_around(samples: &[f64], index: usize) -> Range<usize> {
    let is_equal = |sample: &&f64| **sample == samples[index];
    index - samples[..index].iter().rev().take_while(is_equal).count()
        ..index + samples[index..].iter().take_while(is_equal).count()
}

/// Whether the `earlier` samples rule out that `run_len` equal ones follow by chance.
fn was_lively(earlier: &[f64], run_len: usize, scan_range: f64) -> bool {
    if earlier.len() < LAST_SAMPLES {
        return false;
    }
    let last = |count: usize| &earlier[earlier.len().saturating_sub(count)..];
    let range_of_last = |count: usize| Survey::of(last(count)).blocks[0].range();
    let lead_in = last(LIVELY_BLOCKS * BLOCK_LEN);
    let changes = lead_in.array_windows().filter(|[one, next]| one != next).count();
    let step = converter_step(lead_in);

    let last_range = range_of_last(LAST_SAMPLES);
    let is_faint = last_range < (FAINT_SHARE * scan_range).max(MAX_DECAY * step);
    let dies_away =
        is_faint && MAX_DECAY * last_range < range_of_last(BLOCK_LEN) || last_range < NEGLIGIBLE_SHARE * scan_range;
    let only_toggles = last_range < TOGGLING_STEPS * step && run_len < LIVELY_BLOCKS * BLOCK_LEN;
    changes as f64 > MIN_SHARE_CHANGING * lead_in.len() as f64 && !dies_away && !only_toggles
}
