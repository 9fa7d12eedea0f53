//! Finding and mending samples that no light could have made: far larger than their neighbours.
//!
//! The burst of a band that reaches the Nyquist limit is as narrow as a spike, and so are the side bursts
//! that a film gives it. What is mirrored about ZPD, or has the shape of the burst, is therefore left alone.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::burst::{Excursion, find_burst};
use super::converter::converter_step;
use super::excerpt::Excerpt;
use super::survey::{BLOCK_LEN, Block, Survey};
use crate::dsp::numerics::statistics::{index_of_max, mean, median};

/// How many times larger than all its neighbours a spike is.
const CONTRAST: f64 = 5.0;
/// Neighbours compared on each side.
const NEIGHBOURS: usize = 8;
/// A spike is higher than so many times the range of a typical block.
const MIN_HEIGHT_IN_TYPICAL_RANGES: f64 = 2.0;
/// It is also higher than this share of the whole scan's range.
const MIN_SHARE_OF_SCAN_RANGE: f64 = 1e-4;
/// And it is higher than so many steps of the converter.
const MIN_HEIGHT_IN_CONVERTER_STEPS: f64 = 4.0;
/// A block is searched only if it has so many times the range of the quieter block beside it.
const BLOCK_CONTRAST: f64 = 1.5;
/// A pulse of light has skirts: its nearest samples have so many times the power of those further off.
const SKIRT_CONTRAST: f64 = 12.0;
/// The nearest samples reach so far, and those further off lie at these distances.
const SKIRT_REACH: usize = 4;
const BEYOND_SKIRTS: Range<usize> = 12..36;
/// A mirror image has at least this share of the height.
const MIRRORED_SHARE: f64 = 0.4;
/// It lies within so many samples of where it should.
const MIRROR_SLACK: usize = 3;
/// Samples on each side over which a spike's shape is compared with the burst's.
const SHAPE_REACH: usize = 16;
/// A spike must fit better than a side burst by so many times the variance of what surrounds it.
const SHAPE_SIGNIFICANCE: f64 = 9.0;
/// Examining a spike costs transforms, and mending it a fit. Those after so many are only flattened.
const MAX_EXAMINED: usize = 64;

/// A sample is predicted from so many on each side.
const TAPS: usize = 6;
/// Their weights are learned from so many samples on each side.
const LEARNING_REACH: usize = 96;
/// This share of the normal matrix's trace is added to its diagonal, since a narrow band does not fix every weight.
const RIDGE: f64 = 1e-12;

/// One sample. A wider glitch cannot be told from its neighbours, and is not mended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spike {
    pub index: usize,
    /// How far it goes from `level`, either way.
    height: f64,
    /// The median of the samples around it.
    level: f64,
}

/// The spikes of a scan, in order.
pub fn find_spikes(samples: &[f64], survey: &Survey) -> Vec<Spike> {
    let mut spikes = candidates(samples, survey);
    spikes.retain(|spike| !has_skirts(samples, spike));
    if spikes.is_empty() {
        return spikes;
    }
    let mut flattened = samples.to_vec();
    flatten(&mut flattened, &spikes);
    let min_height = MIN_HEIGHT_IN_CONVERTER_STEPS * converter_step(&flattened);
    spikes.retain(|spike| spike.height > min_height);

    let remainder_survey = Survey::of(&flattened);
    let remainder = find_burst(&flattened, &remainder_survey);
    let burst = burst_among(&spikes, &flattened, remainder).map_or(remainder.index, |place| spikes.remove(place).index);
    flattened[burst] = samples[burst];
    let burst_shape = Excerpt::around(&flattened, burst, SHAPE_REACH);
    let noise = remainder_survey.wing_rms();

    let mut confirmed = Vec::new();
    for spike in spikes {
        let is_signal =
            || is_mirrored(samples, spike.index, burst, spike.height) || is_echo(samples, &spike, &burst_shape, noise);
        if confirmed.len() >= MAX_EXAMINED || !is_signal() {
            confirmed.push(spike);
        }
    }
    confirmed
}

/// All that has the shape of a spike.
fn candidates(samples: &[f64], survey: &Survey) -> Vec<Spike> {
    // A block past either end is never the quieter neighbour.
    let range_of = |index: usize| survey.blocks.get(index).map_or(f64::INFINITY, Block::range);
    let scan_range = survey.high - survey.low;
    let min_height = (MIN_HEIGHT_IN_TYPICAL_RANGES * survey.typical_range()).max(MIN_SHARE_OF_SCAN_RANGE * scan_range);
    let quieter_neighbour = |block: usize| range_of(block.wrapping_sub(1)).min(range_of(block + 1));

    let mut spikes = Vec::new();
    for block in 0..survey.blocks.len() {
        let range = range_of(block);
        if range > min_height && range > BLOCK_CONTRAST * quieter_neighbour(block) {
            spikes.extend(spike_in_block(samples, block, min_height));
        }
    }
    spikes
}

/// The most outlying sample of a block, if it is a spike.
fn spike_in_block(samples: &[f64], block: usize, min_height: f64) -> Option<Spike> {
    let block_start = block * BLOCK_LEN;
    let block_samples = &samples[block_start..(block_start + BLOCK_LEN).min(samples.len())];
    let block_level = median(&mut block_samples.to_vec());
    let index = block_start + index_of_max(block_samples.iter().map(|sample| (sample - block_level).abs()));

    let neighbourhood = &samples[index.saturating_sub(NEIGHBOURS)..(index + NEIGHBOURS + 1).min(samples.len())];
    let level = median(&mut neighbourhood.to_vec());
    let height = (samples[index] - level).abs();
    let large_samples = neighbourhood.iter().filter(|sample| (*sample - level).abs() * CONTRAST > height).count();
    (height > min_height && large_samples == 1).then_some(Spike { index, height, level })
}

/// Whether the samples nearest to `spike` swing far more than those further off, on both sides.
fn has_skirts(samples: &[f64], spike: &Spike) -> bool {
    let variance_at = |distances: Range<usize>, direction: isize| {
        let indices = distances.filter_map(|distance| spike.index.checked_add_signed(direction * distance as isize));
        let values: Vec<f64> = indices.filter_map(|index| samples.get(index).copied()).collect();
        let level = mean(&values);
        values.iter().map(|value| (value - level).powi(2)).sum::<f64>() / values.len() as f64
    };
    [-1, 1]
        .into_iter()
        .all(|side| variance_at(1..SKIRT_REACH + 1, side) > SKIRT_CONTRAST * variance_at(BEYOND_SKIRTS, side))
}

/// Which of `spikes` is in truth the centre burst. What is left of a burst in the `flattened` scan, without
/// its middle, is still largest there, or else is its side bursts.
fn burst_among(spikes: &[Spike], flattened: &[f64], remainder: Excursion) -> Option<usize> {
    if !remainder.is_burst {
        return (!spikes.is_empty()).then(|| index_of_max(spikes.iter().map(|spike| spike.height)));
    }
    spikes.iter().position(|spike| {
        let distance = spike.index.abs_diff(remainder.index);
        let is_between_side_bursts = spike.height > remainder.amplitude
            && distance > remainder.width
            && is_mirrored(flattened, remainder.index, spike.index, remainder.amplitude);
        distance <= NEIGHBOURS || is_between_side_bursts
    })
}

/// Whether something like an excursion of `height` at `index` lies on the other side of `centre` too.
fn is_mirrored(samples: &[f64], index: usize, centre: usize, height: f64) -> bool {
    let is_apart = index.abs_diff(centre) > NEIGHBOURS;
    let Some(image) = (2 * centre).checked_sub(index).filter(|image| is_apart && *image < samples.len()) else {
        return false;
    };
    let near_image = &samples[image.saturating_sub(MIRROR_SLACK)..samples.len().min(image + MIRROR_SLACK + 1)];
    let range = Survey::of(near_image).blocks[0].range();
    (MIRRORED_SHARE * height..2.0 * height / MIRRORED_SHARE).contains(&range)
}

/// Whether a copy of the burst, scaled and shifted, accounts for the samples around `spike` as well as a spike does.
fn is_echo(samples: &[f64], spike: &Spike, burst: &Excerpt, noise: f64) -> bool {
    let around = Excerpt::around(samples, spike.index, SHAPE_REACH);
    let first = spike.index.saturating_sub(SHAPE_REACH);
    let mut without_spike = samples[first..samples.len().min(spike.index + SHAPE_REACH + 1)].to_vec();
    without_spike[spike.index - first] = spike.level;
    let left_by_spike = Excerpt::around(&without_spike, spike.index - first, SHAPE_REACH).energy();

    // The burst's own noise is no part of its shape.
    let shape_energy = (burst.energy() - SHAPE_REACH as f64 * noise.powi(2)).max(0.5 * burst.energy());
    let left_by_echo = around.energy() - around.best_correlation(burst, MIRROR_SLACK).powi(2) / shape_energy;
    left_by_echo - left_by_spike < SHAPE_SIGNIFICANCE * left_by_spike / (2 * SHAPE_REACH) as f64
}

/// Replaces each spike with the level around it.
fn flatten(samples: &mut [f64], spikes: &[Spike]) {
    for spike in spikes {
        samples[spike.index] = spike.level;
    }
}

/// Replaces each spike with what its neighbours predict.
pub fn mend(samples: &mut [f64], spikes: &[Spike]) {
    flatten(samples, spikes);
    for spike in spikes.iter().take(MAX_EXAMINED) {
        if let Some(predicted) = predict(samples, spike.index, spike.level) {
            samples[spike.index] = predicted;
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
    use crate::dsp::testing::{Bench, SAMPLES_PER_CM, noise};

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
            assert_eq!(spikes[0].index, index);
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
    fn the_side_bursts_of_a_film_are_not_spikes_on_one_side_or_two() {
        let film = |wavenumber: f64| {
            let fringes = 1.0 + 0.3 * (std::f64::consts::TAU * wavenumber * 200.5 / SAMPLES_PER_CM).cos();
            fringes / (1.0 + ((wavenumber - 7600.0) / 100.0).exp()) / (1.0 + ((300.0 - wavenumber) / 40.0).exp())
        };
        for before in [100, 1000] {
            for offset in [0.0, 0.25, 0.5] {
                let scan = Bench { band: film, offset, chirp: 0.0 }.scan(before, 1000);
                let unit_noise = noise(7, scan.len());
                let noisy: Vec<f64> = scan.iter().zip(unit_noise).map(|(y, noise)| y + 3.0 * noise).collect();
                assert_eq!(spikes_in(&noisy), [], "{before} {offset}");
            }
        }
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
