//! Finding and mending samples that no light could have made: far larger than their neighbours.

use nalgebra::{DMatrix, DVector};

use super::burst::{BLOCK, Survey, centre_of_burst};
use crate::dsp::numerics::statistics::median;

/// How many times larger than all its neighbours a spike is.
const CONTRAST: f64 = 5.0;
/// Neighbours compared on each side.
const NEIGHBOURS: usize = 7;
/// The widest run of samples that counts as a spike.
const WIDEST: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spike {
    pub start: usize,
    pub width: usize,
    height: f64,
    level: f64,
}

impl Spike {
    fn flatten(&self, samples: &mut [f64]) {
        samples[self.start..self.start + self.width].fill(self.level);
    }
}

fn spike_in(samples: &[f64], block: usize, floor: f64) -> Option<Spike> {
    let start = block * BLOCK;
    let inside = &samples[start..(start + BLOCK).min(samples.len())];
    let middle = median(&mut inside.to_vec());
    let peak = start + crate::dsp::numerics::statistics::index_of_max(inside.iter().map(|y| (y - middle).abs()));
    let around = peak.saturating_sub(NEIGHBOURS + 1)..(peak + NEIGHBOURS + 2).min(samples.len());
    let level = median(&mut samples[around.clone()].to_vec());
    let distance = |i: usize| (samples[i] - level).abs();
    let height = distance(peak);
    let mut large = around.filter(|&i| distance(i) * CONTRAST > height);
    let first = large.next()?;
    let width = large.next_back().unwrap_or(first) + 1 - first;
    (height > floor && width <= WIDEST).then_some(Spike { start: first, width, height, level })
}

/// The smallest difference between neighbours: the converter's step, if the noise is small.
fn quantum(samples: &[f64]) -> f64 {
    let differences = samples.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    differences.filter(|difference| *difference > 0.0).fold(f64::INFINITY, f64::min)
}

/// The spikes of a scan, in order. A very broad band's burst looks like one, and is not among them.
pub fn find_spikes(samples: &[f64], survey: &Survey) -> Vec<Spike> {
    let range = |block: usize| survey.blocks.get(block).map_or(f64::INFINITY, |block| block.high - block.low);
    let floor = (2.0 * survey.typical(range)).max(1e-4 * (survey.high - survey.low));
    let stands_out = |&block: &usize| {
        range(block) > floor && range(block) > 1.5 * range(block.wrapping_sub(1)).min(range(block + 1))
    };
    let blocks = (0..survey.blocks.len()).filter(stands_out);
    let mut spikes: Vec<Spike> = blocks.filter_map(|block| spike_in(samples, block, floor)).collect();
    spikes.dedup_by_key(|spike| spike.start);
    if spikes.is_empty() {
        return spikes;
    }
    let mut rest = samples.to_vec();
    spikes.iter().for_each(|spike| spike.flatten(&mut rest));
    let quantum = quantum(&rest);
    spikes.retain(|spike| spike.height > 4.0 * quantum);
    // What is left of a burst without its middle is still largest there, and centred on it.
    let left = Survey::of(&rest).largest_excursion(&rest);
    let centre = centre_of_burst(&rest, left.index, left.width);
    let is_burst = |spike: &Spike| {
        let middle = spike.start as f64 + (spike.width - 1) as f64 / 2.0;
        (middle - left.index as f64).abs() <= 3.0 || left.is_burst && (middle - centre).abs() <= 1.5
    };
    if let Some(burst) = spikes.iter().copied().find(is_burst) {
        // Its echoes have its shape.
        spikes.retain(|spike| spike.height > burst.height || spike.width < burst.width);
    }
    spikes
}

/// Replaces each spike with what its neighbours predict.
pub fn mend(samples: &mut [f64], spikes: &[Spike]) {
    spikes.iter().for_each(|spike| spike.flatten(samples));
    for spike in spikes.iter().filter(|spike| spike.width == 1).take(64) {
        if let Some(value) = predict(samples, spike.start, spike.level) {
            samples[spike.start] = value;
        }
    }
}

/// Learns from the samples nearby how each follows from its neighbours, which holds for any band,
/// where a polynomial through the neighbours fails above half the Nyquist limit.
fn predict(samples: &[f64], index: usize, level: f64) -> Option<f64> {
    const TAPS: usize = 6;
    if index < TAPS || index + TAPS >= samples.len() {
        return None;
    }
    let nearby = index.saturating_sub(96).max(TAPS)..(index + 96).min(samples.len() - TAPS);
    let rows: Vec<usize> = nearby.filter(|i| i.abs_diff(index) > TAPS).collect();
    let pair = |i: usize, tap: usize| samples[i - tap - 1] + samples[i + tap + 1] - 2.0 * level;
    let design = DMatrix::from_fn(rows.len(), TAPS, |row, tap| pair(rows[row], tap));
    let known = DVector::from_iterator(rows.len(), rows.iter().map(|&i| samples[i] - level));
    let mut normal = design.tr_mul(&design);
    normal += DMatrix::identity(TAPS, TAPS) * (1e-12 * normal.trace());
    let weights = normal.cholesky()?.solve(&design.tr_mul(&known));
    Some(level + (0..TAPS).map(|tap| weights[tap] * pair(index, tap)).sum::<f64>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{Bench, noise};

    fn found(samples: &[f64]) -> Vec<(usize, usize)> {
        find_spikes(samples, &Survey::of(samples)).iter().map(|spike| (spike.start, spike.width)).collect()
    }

    #[test]
    fn a_spike_of_any_size_is_found_and_mended() {
        let clean = Bench::default().scan(1000, 1000);
        for (index, size) in [(300, 0.05), (1500, -3.0), (1030, 2.0), (0, 50.0), (2000, 1.5)] {
            let mut scan = clean.clone();
            scan[index] += size * clean[1000];
            assert_eq!(found(&scan), [(index, 1)]);
            let spikes = find_spikes(&scan, &Survey::of(&scan));
            mend(&mut scan, &spikes);
            assert!((scan[index] - clean[index]).abs() < 1e-3 * clean[1000], "{index}");
        }
    }

    #[test]
    fn noise_and_converter_steps_are_not_spikes() {
        assert_eq!(found(&noise(5, 500_000)), []);
        let scan = Bench::default().scan(2000, 2000);
        let coarse: Vec<f64> =
            scan.iter().zip(noise(6, 4001)).map(|(y, n)| (100.0 * y / scan[2000] + 0.15 * n).round()).collect();
        assert_eq!(found(&coarse), []);
    }

    #[test]
    fn the_narrow_burst_of_a_band_that_fills_the_range_is_not_a_spike() {
        let white =
            Bench { band: |x| if x > 100.0 && x < 7800.0 { 1.0 } else { 0.0 }, offset: 0.0, ..Bench::default() };
        assert_eq!(found(&white.scan(500, 500)), []);
        let mut impulse = vec![0.0; 512];
        impulse[200] = 1.0;
        assert_eq!(found(&impulse), []);
    }
}
