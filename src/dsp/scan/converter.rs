//! What the samples show of the converter that made them: its step, and whether they reached or passed its limits.

use super::burst::Excursion;
use super::survey::{Block, Survey};
use crate::model::Interval;

/// So many differences of neighbours are enough to find the step.
const DIFFERENCES_FOR_STEP: usize = 256;
/// The bits that converters and integer types have.
const USUAL_BITS: [i32; 9] = [8, 10, 12, 14, 16, 18, 20, 24, 32];
/// Equal extremes are clipping if they would come by chance less often than this.
const MAX_CHANCE_OF_TIES: f64 = 1e-4;
/// A crest of the burst is at least this share of its amplitude from the level.
const CREST_SHARE: f64 = 0.5;

/// The step between the values that the samples can take. If they can take any, it is far below their noise.
pub fn converter_step(samples: &[f64]) -> f64 {
    let stride = (samples.len() / DIFFERENCES_FOR_STEP) | 1;
    let differences = |stride| {
        let all = samples.array_windows().step_by(stride).map(|[one, next]| (next - one).abs());
        all.filter(|difference| *difference > 0.0)
    };
    // The wings of a quiet scan from a coarse converter may hardly change at all.
    let stride = if differences(stride).nth(DIFFERENCES_FOR_STEP / 8).is_some() { stride } else { 1 };
    let smallest = differences(stride).fold(f64::MAX, f64::min);
    let recurs = differences(stride).filter(|difference| *difference < 1.001 * smallest).nth(2).is_some();
    if smallest == f64::MAX {
        0.0
    } else if recurs {
        smallest
    } else if differences(stride).all(|difference| difference.fract() == 0.0) {
        1.0
    } else {
        smallest / 100.0
    }
}

/// Whether the low and the high end of `extremes` are limits of a usual converter whose range holds both, as 0 and
/// 32767 are.
pub fn usual_limits_reached(extremes: Interval, level: f64, step: f64) -> [bool; 2] {
    let Interval { low, high } = extremes;
    if step < 1.0 || low.fract() != 0.0 || high.fract() != 0.0 {
        return [false; 2];
    }
    let signed_and_unsigned = |span: f64| [-span / 2.0..span / 2.0, 0.0..span];
    let ranges = USUAL_BITS.into_iter().map(|bits| 2f64.powi(bits)).flat_map(signed_and_unsigned);
    let mut possible = ranges.filter(|range| range.contains(&low) && range.contains(&high));
    // Some signed converters stop one short of their lowest value, to be symmetric.
    let is_at_bottom =
        possible.clone().any(|range| low == range.start || range.start < 0.0 && low == range.start + 1.0);
    let is_at_top = possible.any(|range| high + 1.0 == range.end || high + step == range.end);
    let is_crest = |extreme: f64| (extreme - level).abs() > CREST_SHARE * (high - level).max(level - low);
    [is_at_bottom && is_crest(low), is_at_top && is_crest(high)]
}

/// Whether more samples of the burst have exactly its extreme value than chance explains.
pub fn has_flat_top(samples: &[f64], survey: &Survey, burst: &Excursion, step: f64) -> bool {
    let reach = burst.width.max(64);
    let around_burst = &samples[burst.index.saturating_sub(reach)..(burst.index + reach).min(samples.len())];
    let is_flat_at = |extreme: f64| {
        let is_crest = (extreme - survey.mean).abs() > CREST_SHARE * burst.amplitude;
        is_crest && chance_of_ties(around_burst, extreme, step) < MAX_CHANCE_OF_TIES
    };
    burst.is_burst && (is_flat_at(survey.low) || is_flat_at(survey.high))
}

fn chance_of_ties(samples: &[f64], extreme: f64, step: f64) -> f64 {
    let tied: Vec<usize> = (0..samples.len()).filter(|i| samples[*i] == extreme).collect();
    match tied[..] {
        [] | [_] => 1.0,
        // A symmetric burst has its samples in equal pairs, so two say little unless their neighbours differ.
        [first, second] => match (samples.get(first.wrapping_sub(1)), samples.get(second + 1)) {
            (Some(before), Some(after)) => step / (before - after).abs().max(step),
            _ => 1.0,
        },
        // Samples crowd toward a round crest too, but then as many more lie within a few steps of it.
        _ => {
            let mut depths: Vec<f64> = samples.iter().map(|sample| (sample - extreme).abs()).collect();
            depths.sort_by(f64::total_cmp);
            let depth_of_as_many_more = depths[(2 * tied.len()).min(depths.len()) - 1];
            (4.0 * step / depth_of_as_many_more).min(1.0).powi(tied.len() as i32 - 1)
        }
    }
}

/// The samples as signed numbers, if they are such and were read as unsigned, so that −1 became 65535.
pub fn unwrapped(samples: &[f64], survey: &Survey) -> Option<Vec<f64>> {
    let span_of = |bits: i32| 2f64.powi(bits);
    let span = USUAL_BITS.into_iter().map(span_of).find(|span| survey.high < *span)?;
    let could_be = survey.low >= 0.0 && survey.high.fract() == 0.0 && survey.low.fract() == 0.0;
    if !could_be || survey.blocks.iter().map(Block::range).all(|range| range < span / 2.0) {
        return None;
    }
    let largest_jump = |read: &dyn Fn(f64) -> f64| {
        samples.array_windows().map(|[one, next]| (read(*next) - read(*one)).abs()).fold(0.0, f64::max)
    };
    let as_signed = |sample: f64| if sample >= span / 2.0 { sample - span } else { sample };
    let wraps = samples.array_windows().filter(|[one, next]| (next - one).abs() > 0.9 * span).count();
    let in_the_middle = samples.iter().filter(|sample| (0.25 * span..0.75 * span).contains(sample)).count();
    let is_wrapped = wraps > 4 * in_the_middle + 16 || 2.0 * largest_jump(&as_signed) < largest_jump(&|sample| sample);
    is_wrapped.then(|| samples.iter().copied().map(as_signed).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::noise;

    #[test]
    fn the_step_is_that_of_the_converter_or_far_below_the_noise() {
        let unit_noise = noise(1, 5000);
        for (step, noise_in_steps) in [(1.0, 0.2), (1.0, 3.0), (16.0, 2.0), (0.00488, 1.0), (1.0, 5000.0)] {
            let samples: Vec<f64> = unit_noise.iter().map(|y| step * (noise_in_steps * y).round()).collect();
            assert!((converter_step(&samples) / step - 1.0).abs() < 1e-9, "{step} {noise_in_steps}");
        }
        assert!(converter_step(&unit_noise) < 1e-3);
    }
}
