//! Finding the centre burst, whatever its sign, the DC level under it and any slow drift.

use crate::dsp::numerics::statistics::median;

/// Samples summarised together.
pub const BLOCK: usize = 32;

/// How far a burst stands above the typical swing. Noise reaches 3 in a long scan, and beats 2.
const BURST_CONTRAST: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Block {
    pub low: f64,
    pub high: f64,
    pub sum: f64,
}

/// What one pass over a scan tells.
#[derive(Debug, Clone)]
pub struct Survey {
    pub blocks: Vec<Block>,
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

/// The largest excursion from the local level.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Excursion {
    pub index: usize,
    pub amplitude: f64,
    /// Whether it stands out from the rest. A laser or a lamp of a few lines gives no burst.
    pub is_burst: bool,
    /// Samples over which the swing is at least a quarter as large.
    pub width: usize,
}

#[inline(always)]
fn summarise(samples: &[f64]) -> Block {
    // Independent lanes, with comparisons that ignore NaN, are what the compiler can vectorize.
    let (mut low, mut high, mut sum) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4], [0.0; 4]);
    let mut take = |lane: usize, value: f64| {
        low[lane] = if value < low[lane] { value } else { low[lane] };
        high[lane] = if value > high[lane] { value } else { high[lane] };
        sum[lane] += value;
    };
    let (quads, rest) = samples.as_chunks::<4>();
    for quad in quads {
        (0..4).for_each(|lane| take(lane, quad[lane]));
    }
    rest.iter().for_each(|value| take(0, *value));
    Block {
        low: low.into_iter().fold(f64::INFINITY, |a, b| if b < a { b } else { a }),
        high: high.into_iter().fold(f64::NEG_INFINITY, |a, b| if b > a { b } else { a }),
        sum: sum.iter().sum(),
    }
}

impl Survey {
    /// The mean is not finite if any sample is not.
    pub fn of(samples: &[f64]) -> Self {
        let ((whole, rest), mut blocks) =
            (samples.as_chunks::<BLOCK>(), Vec::with_capacity(samples.len().div_ceil(BLOCK)));
        crate::dsp::numerics::simd::vectorized(
            #[inline(always)]
            || {
                for block in whole {
                    blocks.push(summarise(block));
                }
            },
        );
        blocks.extend((!rest.is_empty()).then(|| summarise(rest)));
        Self {
            mean: blocks.iter().map(|block| block.sum).sum::<f64>() / samples.len() as f64,
            low: blocks.iter().fold(f64::INFINITY, |low, block| if block.low < low { block.low } else { low }),
            high: blocks
                .iter()
                .fold(f64::NEG_INFINITY, |high, block| if block.high > high { block.high } else { high }),
            blocks,
        }
    }

    /// The median of `value` over blocks from all along the scan.
    pub fn typical(&self, value: impl Fn(usize) -> f64) -> f64 {
        let stride = (self.blocks.len() / 128).max(1);
        median(&mut (0..self.blocks.len()).step_by(stride).map(value).collect::<Vec<_>>())
    }

    /// The level under each block: straight lines through the means of sixteen stretches.
    fn levels(&self, len: usize) -> Vec<f64> {
        let stretch = len / BLOCK / 16;
        if stretch < 8 {
            return vec![self.mean; self.blocks.len()];
        }
        let mean = |blocks: &[Block]| blocks.iter().map(|block| block.sum).sum::<f64>() / (stretch * BLOCK) as f64;
        let means: Vec<f64> = self.blocks[..len / BLOCK].chunks_exact(stretch).map(mean).collect();
        let level = |block: usize| {
            let place = (block as f64 + 0.5) / stretch as f64 - 0.5;
            let left = (place as usize).min(means.len() - 2);
            means[left] + (means[left + 1] - means[left]) * (place - left as f64)
        };
        (0..self.blocks.len()).map(level).collect()
    }

    pub fn largest_excursion(&self, samples: &[f64]) -> Excursion {
        let levels = self.levels(samples.len());
        let swing = |(block, level): (&Block, &f64)| (block.high - level).max(level - block.low);
        let swings: Vec<f64> = self.blocks.iter().zip(&levels).map(swing).collect();
        let block = crate::dsp::numerics::statistics::index_of_max(swings.iter().copied());
        let within = samples[block * BLOCK..].iter().take(BLOCK).map(|y| (y - levels[block]).abs());
        let amplitude = swings[block];
        let typical = if samples.len() >= 8 * BLOCK {
            self.typical(|block| swings[block])
        } else {
            // Too few blocks for a median of swings; twice the median distance is close to it.
            2.0 * median(&mut samples.iter().map(|y| (y - self.mean).abs()).collect::<Vec<_>>())
        };
        let strong = |swing: &&f64| **swing >= amplitude / 4.0;
        let blocks =
            swings[block..].iter().take_while(strong).count() + swings[..block].iter().rev().take_while(strong).count();
        Excursion {
            index: block * BLOCK + crate::dsp::numerics::statistics::index_of_max(within),
            amplitude,
            is_burst: amplitude > BURST_CONTRAST * typical && amplitude > 1e-13 * self.mean.abs(),
            width: blocks * BLOCK,
        }
    }
}

/// Zero path difference to a fraction of a sample: the centre of the burst's energy, which is the
/// slope of the straight line that fits the phase best. `near` is a sample within the burst, and
/// `width` the burst's width.
pub fn centre_of_burst(samples: &[f64], near: usize, width: usize) -> f64 {
    let room = near.min(samples.len() - 1 - near) as f64;
    let reach = (3.0 * width as f64).max(128.0).min(room * 0.95);
    if reach < 4.0 {
        return near as f64;
    }
    let pull = |centre: f64| {
        let first = (centre - reach).ceil().max(0.0) as usize;
        let stretch = &samples[first..=((centre + reach) as usize).min(samples.len() - 1)];
        let weighted = || {
            stretch.iter().enumerate().map(|(i, y)| {
                let x = (first + i) as f64 - centre;
                (x, *y, (1.0 - (x / reach).powi(2)).powi(3))
            })
        };
        let (sum, total) = weighted().fold((0.0, 0.0), |(sum, total), (_, y, w)| (sum + y * w, total + w));
        let level = sum / total;
        let (moment, energy) = weighted().fold((0.0, 0.0), |(moment, energy), (x, y, w)| {
            let share = (y - level).powi(2) * w;
            (moment + x * share, energy + share)
        });
        if energy > 0.0 { moment / energy } else { 0.0 }
    };
    // The taper draws the estimate toward its own middle, so it is moved until the two agree.
    let (mut centre, mut drawn) = (near as f64, pull(near as f64));
    let mut stiffness = 1.0;
    for _ in 0..8 {
        let step = drawn / stiffness;
        if step.abs() < 1e-7 || (centre + step - near as f64).abs() > reach / 2.0 {
            break;
        }
        centre += step;
        let before = std::mem::replace(&mut drawn, pull(centre));
        stiffness = ((before - drawn) / step).clamp(0.1, 1.0);
    }
    centre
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
        let peak = scan[3000];
        let drifting: Vec<f64> = scan.iter().enumerate().map(|(i, y)| peak * (50.0 + i as f64 / 2000.0) - y).collect();
        let found = excursion(&drifting);
        assert_eq!((found.index, found.is_burst), (3000, true));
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

    #[test]
    fn zpd_is_found_between_samples() {
        for offset in [-0.5, -0.2, 0.0, 0.37] {
            let scan = Bench { offset, ..Bench::default() }.scan(256, 1024);
            let found = excursion(&scan);
            assert!((centre_of_burst(&scan, found.index, found.width) - 256.0 - offset).abs() < 1e-4);
        }
    }
}
