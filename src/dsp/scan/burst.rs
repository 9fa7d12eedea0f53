//! Finding the centre burst, whatever its sign, the DC level under it and any slow drift.

use super::drift::Drift;
use super::survey::{BLOCK_LEN, Survey, sum_of_samples};
use super::weak_burst;
use crate::dsp::numerics::interpolate::linear;
use crate::dsp::numerics::statistics::{index_of_max, median};

/// How far a burst stands above the typical swing. Noise reaches 3 in a long scan, and beats 2.
const BURST_CONTRAST: f64 = 4.0;
/// A block is part of the burst only if it swings so many times as far as a typical one.
const EDGE_CONTRAST: f64 = 1.5;
/// A swing below this share of the DC level is the rounding of the arithmetic.
const ROUNDING: f64 = 1e-13;
/// A shorter scan has too few blocks for a median of them.
const MIN_BLOCKS_FOR_MEDIAN: usize = 8;
/// A wandering level is followed through the means of so many stretches.
const DRIFT_STRETCHES: usize = 16;
/// If those would have fewer blocks than this, a polynomial follows the level.
const MIN_BLOCKS_PER_STRETCH: usize = 8;

/// The largest excursion from the local level.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Excursion {
    /// The sample that is farthest from the level.
    pub index: usize,
    /// How far that is.
    pub amplitude: f64,
    /// That over the swing of a typical block.
    pub contrast: f64,
    /// Whether it stands out from the rest. A laser or a lamp of a few lines gives no burst.
    pub is_burst: bool,
    /// Samples over which the swing is at least a quarter as large.
    pub width: usize,
}

/// The largest excursion, or where that does not stand out, a burst that only its energy shows.
pub fn find_burst(samples: &[f64], survey: &Survey) -> Excursion {
    let largest = survey.largest_excursion(samples);
    if largest.is_burst || largest.amplitude <= ROUNDING * survey.mean.abs() {
        return largest;
    }
    let Some(weak) = weak_burst::find(&Drift::of(survey, samples.len()).removed_from(samples)) else { return largest };
    let contrast = largest.contrast * weak.amplitude / largest.amplitude;
    Excursion {
        index: weak.index,
        amplitude: weak.amplitude,
        contrast,
        is_burst: true,
        width: weak.width.max(BLOCK_LEN),
    }
}

impl Survey {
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

        let typical_swing = self.typical_swing(samples, &swings);
        let contrast = amplitude / typical_swing.max(f64::MIN_POSITIVE);
        let edge = (amplitude / 4.0).max(EDGE_CONTRAST * typical_swing).min(amplitude);
        let strong_from_peak = swings[peak_block..].iter().take_while(|swing| **swing >= edge).count();
        let strong_before_peak = swings[..peak_block].iter().rev().take_while(|swing| **swing >= edge).count();

        Excursion {
            index: block_start + index_in_block,
            amplitude,
            contrast,
            is_burst: contrast > BURST_CONTRAST && amplitude > ROUNDING * self.mean.abs(),
            width: (strong_from_peak + strong_before_peak) * BLOCK_LEN,
        }
    }

    /// The level under each block: straight lines through the means of long stretches.
    fn levels(&self, sample_count: usize) -> Vec<f64> {
        let whole_blocks = &self.blocks[..sample_count / BLOCK_LEN];
        let blocks_per_stretch = whole_blocks.len() / DRIFT_STRETCHES;
        if blocks_per_stretch < MIN_BLOCKS_PER_STRETCH {
            let drift = Drift::of(self, sample_count);
            return (0..self.blocks.len()).map(|block| drift.at(block * BLOCK_LEN + BLOCK_LEN / 2)).collect();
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
        find_burst(samples, &Survey::of(samples))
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
    fn a_burst_of_six_times_the_noise_is_found_and_noise_alone_gives_none() {
        let scan = Bench::default().scan(700, 3395);
        let mut found = 0;
        for seed in 0..100 {
            let unit_noise = noise(seed, scan.len());
            assert!(!excursion(&unit_noise).is_burst, "{seed}");
            let weak: Vec<f64> = scan.iter().zip(unit_noise).map(|(y, noise)| 6.0 * y / scan[700] + noise).collect();
            let burst = excursion(&weak);
            found += usize::from(burst.is_burst && burst.index.abs_diff(700) < 8);
        }
        assert!(found >= 95, "{found}");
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
