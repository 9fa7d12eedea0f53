//! Finding and mending samples that no light could have made: far larger than their neighbours.

use nalgebra::{DMatrix, DVector};

use super::burst::{BLOCK_LEN, Survey};
use super::zpd::centre_of_burst;
use crate::dsp::numerics::statistics::{index_of_max, median};

/// How many times larger than all its neighbours a spike is.
const CONTRAST: f64 = 5.0;
/// Neighbours compared on each side.
const NEIGHBOURS: usize = 8;
/// The widest run of samples that counts as a spike.
const MAX_WIDTH: usize = 3;
/// A spike is higher than so many times the range of a typical block.
const MIN_HEIGHT_IN_TYPICAL_RANGES: f64 = 2.0;
/// It is also higher than this share of the whole scan's range.
const MIN_SHARE_OF_SCAN_RANGE: f64 = 1e-4;
/// And it is higher than so many steps of the converter.
const MIN_HEIGHT_IN_CONVERTER_STEPS: f64 = 4.0;
/// A block is searched only if it has so many times the range of the quieter block beside it.
const BLOCK_CONTRAST: f64 = 1.5;
/// What looks like a spike is the burst if it lies within so many samples of the largest that remains without it.
const NEAR_LARGEST_SAMPLE: f64 = 3.0;
/// Or within so many of the centre of the burst that remains.
const NEAR_CENTRE: f64 = 1.5;

/// Each prediction costs a fit, so spikes after so many are only flattened.
const MAX_PREDICTED: usize = 64;
/// A sample is predicted from so many on each side.
const TAPS: usize = 6;
/// Their weights are learned from so many samples on each side.
const LEARNING_REACH: usize = 96;
/// This share of the normal matrix's trace is added to its diagonal, since a narrow band does not fix every weight.
const RIDGE: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spike {
    /// The index of its first sample.
    pub start: usize,
    /// In samples.
    pub width: usize,
    /// How far it goes from `level`, either way.
    height: f64,
    /// The median of the samples around it.
    level: f64,
}

impl Spike {
    fn middle(&self) -> f64 {
        self.start as f64 + (self.width - 1) as f64 / 2.0
    }
}

/// The spikes of a scan, in order. A very broad band's burst looks like one, and is not among them.
pub fn find_spikes(samples: &[f64], survey: &Survey) -> Vec<Spike> {
    let mut spikes = candidates(samples, survey);
    if spikes.is_empty() {
        return spikes;
    }
    let mut flattened = samples.to_vec();
    flatten(&mut flattened, &spikes);
    let min_height = MIN_HEIGHT_IN_CONVERTER_STEPS * converter_step(&flattened);
    spikes.retain(|spike| spike.height > min_height);
    if let Some(burst) = burst_among(&spikes, &flattened) {
        // Its echoes have its shape.
        spikes.retain(|spike| spike.height > burst.height || spike.width < burst.width);
    }
    spikes
}

/// All that has the shape of a spike.
fn candidates(samples: &[f64], survey: &Survey) -> Vec<Spike> {
    // A block past either end is never the quieter neighbour.
    let range_of = |index: usize| survey.blocks.get(index).map_or(f64::INFINITY, |block| block.high - block.low);
    let typical_range = survey.median_over_blocks(range_of);
    let scan_range = survey.high - survey.low;
    let min_height = (MIN_HEIGHT_IN_TYPICAL_RANGES * typical_range).max(MIN_SHARE_OF_SCAN_RANGE * scan_range);
    let quieter_neighbour = |block: usize| range_of(block.wrapping_sub(1)).min(range_of(block + 1));

    let mut spikes = Vec::new();
    for block in 0..survey.blocks.len() {
        let range = range_of(block);
        if range > min_height && range > BLOCK_CONTRAST * quieter_neighbour(block) {
            spikes.extend(spike_in_block(samples, block, min_height));
        }
    }
    // One that straddles two blocks is found in both.
    spikes.dedup_by_key(|spike| spike.start);
    spikes
}

/// The most outlying sample of a block, if it is a spike.
fn spike_in_block(samples: &[f64], block: usize, min_height: f64) -> Option<Spike> {
    let block_start = block * BLOCK_LEN;
    let block_samples = &samples[block_start..(block_start + BLOCK_LEN).min(samples.len())];
    let block_level = median(&mut block_samples.to_vec());
    let peak = block_start + index_of_max(block_samples.iter().map(|sample| (sample - block_level).abs()));

    let neighbourhood = peak.saturating_sub(NEIGHBOURS)..(peak + NEIGHBOURS + 1).min(samples.len());
    let level = median(&mut samples[neighbourhood.clone()].to_vec());
    let height_at = |i: usize| (samples[i] - level).abs();
    let height = height_at(peak);
    let mut large_samples = neighbourhood.filter(|&i| height_at(i) * CONTRAST > height);
    let start = large_samples.next()?;
    let last = large_samples.next_back().unwrap_or(start);
    let width = last + 1 - start;
    (height > min_height && width <= MAX_WIDTH).then_some(Spike { start, width, height, level })
}

/// The smallest difference between neighbours: the converter's step, if the noise is small.
fn converter_step(samples: &[f64]) -> f64 {
    let differences = samples.array_windows().map(|[one, next]| (next - one).abs());
    differences.filter(|difference| *difference > 0.0).fold(f64::INFINITY, f64::min)
}

/// The one of `spikes` that is in truth the burst. What is left of a burst in the `flattened` scan,
/// without its middle, is still largest there, and centred on it.
fn burst_among(spikes: &[Spike], flattened: &[f64]) -> Option<Spike> {
    let remainder = Survey::of(flattened).largest_excursion(flattened);
    let centre = centre_of_burst(flattened, remainder);
    spikes.iter().copied().find(|spike| {
        let is_at_largest = (spike.middle() - remainder.index as f64).abs() <= NEAR_LARGEST_SAMPLE;
        let is_at_centre = remainder.is_burst && (spike.middle() - centre).abs() <= NEAR_CENTRE;
        is_at_largest || is_at_centre
    })
}

/// Replaces each spike with the level around it.
fn flatten(samples: &mut [f64], spikes: &[Spike]) {
    for spike in spikes {
        samples[spike.start..spike.start + spike.width].fill(spike.level);
    }
}

/// Replaces each spike of one sample with what its neighbours predict, and flattens the wider ones.
pub fn mend(samples: &mut [f64], spikes: &[Spike]) {
    flatten(samples, spikes);
    for spike in spikes.iter().filter(|spike| spike.width == 1).take(MAX_PREDICTED) {
        if let Some(predicted) = predict(samples, spike.start, spike.level) {
            samples[spike.start] = predicted;
        }
    }
}

/// Learns from the samples nearby how each follows from its neighbours, which holds for any band,
/// where a polynomial through the neighbours fails above half the Nyquist limit.
fn predict(samples: &[f64], index: usize, level: f64) -> Option<f64> {
    if index < TAPS || index + TAPS >= samples.len() {
        return None;
    }
    // The weights are the same on both sides, so each tap takes the sum of a pair.
    let pair_around = |i: usize, tap: usize| samples[i - tap - 1] + samples[i + tap + 1] - 2.0 * level;
    let nearby = index.saturating_sub(LEARNING_REACH).max(TAPS)..(index + LEARNING_REACH).min(samples.len() - TAPS);
    let examples: Vec<usize> = nearby.filter(|i| i.abs_diff(index) > TAPS).collect();

    let design = DMatrix::from_fn(examples.len(), TAPS, |row, tap| pair_around(examples[row], tap));
    let known = DVector::from_iterator(examples.len(), examples.iter().map(|&i| samples[i] - level));
    let mut normal_matrix = design.tr_mul(&design);
    normal_matrix += DMatrix::identity(TAPS, TAPS) * (RIDGE * normal_matrix.trace());
    let weights = normal_matrix.cholesky()?.solve(&design.tr_mul(&known));
    let above_level: f64 = (0..TAPS).map(|tap| weights[tap] * pair_around(index, tap)).sum();
    Some(level + above_level)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{Bench, noise};

    fn spikes_in(samples: &[f64]) -> Vec<Spike> {
        find_spikes(samples, &Survey::of(samples))
    }

    #[test]
    fn a_spike_of_any_size_is_found_and_mended() {
        let clean = Bench::default().scan(1000, 1000);
        let burst_height = clean[1000];
        for (index, size) in [(300, 0.05), (1500, -3.0), (1030, 2.0), (0, 50.0), (2000, 1.5)] {
            let mut scan = clean.clone();
            scan[index] += size * burst_height;
            let spikes = spikes_in(&scan);
            assert_eq!(spikes.len(), 1, "{index}");
            assert_eq!(spikes[0].start, index);
            assert_eq!(spikes[0].width, 1);
            mend(&mut scan, &spikes);
            assert!((scan[index] - clean[index]).abs() < 1e-3 * burst_height, "{index}");
        }
    }

    #[test]
    fn noise_and_converter_steps_are_not_spikes() {
        assert_eq!(spikes_in(&noise(5, 500_000)), []);

        let scan = Bench::default().scan(2000, 2000);
        let unit_noise = noise(6, scan.len());
        let digitized = |i: usize| (100.0 * scan[i] / scan[2000] + 0.15 * unit_noise[i]).round();
        let coarse: Vec<f64> = (0..scan.len()).map(digitized).collect();
        assert_eq!(spikes_in(&coarse), []);
    }

    #[test]
    fn the_narrow_burst_of_a_band_that_fills_the_range_is_not_a_spike() {
        let white = |wavenumber: f64| if wavenumber > 100.0 && wavenumber < 7800.0 { 1.0 } else { 0.0 };
        let scan = Bench { band: white, offset: 0.0, ..Bench::default() }.scan(500, 500);
        assert_eq!(spikes_in(&scan), []);

        let mut impulse = vec![0.0; 512];
        impulse[200] = 1.0;
        assert_eq!(spikes_in(&impulse), []);
    }
}
