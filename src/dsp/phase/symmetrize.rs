//! Phase correction by convolution: Forman's, and Fan and Xu's. Each makes a short kernel that leaves
//! the wanted spectrum as that of the interferogram's even part.

use std::f64::consts::PI;
use std::ops::Range;

use super::measured::{Phase, turned_toward};
use crate::dsp::fourier::transform::Record;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::statistics::{WeightedPoint, fit_line};
use crate::model::Taper;

/// Below this |cos φ|, Fan and Xu's division is helped by the odd part.
const GUARD: f64 = 0.5;

/// The cubic from `from` to `to`, each a value and a slope, at `t` of a `span`.
fn hermite(from: (f64, f64), to: (f64, f64), span: f64, t: f64) -> f64 {
    from.0 + (to.0 - from.0) * t * t * (3.0 - 2.0 * t) + span * t * (1.0 - t) * (from.1 * (1.0 - t) - to.1 * t)
}

/// `angles` where there is light, and a smooth path through the dark, where a measured phase is noise
/// that would fill the kernel. Both ends are multiples of π, as a real kernel's must be.
fn carried(mut angles: Vec<f64>, lit: &[Range<usize>]) -> Vec<f64> {
    let last = angles.len() - 1;
    let slope =
        |angles: &[f64], part: Range<usize>| fit_line(part.map(|i| WeightedPoint::plain(i as f64, angles[i]))).slope;
    let bridge = |angles: &mut [f64], gap: Range<usize>, from, to| {
        let span = gap.len() as f64;
        (gap.start..=gap.end).for_each(|i| angles[i] = hermite(from, to, span, (i - gap.start) as f64 / span));
    };
    let mut before: Option<(usize, (f64, f64))> = None;
    for run in lit {
        let edge = run.len().min(12);
        let rise = slope(&angles, run.start..run.start + edge);
        match before {
            Some((end, from)) => {
                let expected = from.0 + (from.1 + rise) / 2.0 * (run.start - end) as f64;
                let turns = turned_toward(angles[run.start], expected) - angles[run.start];
                angles[run.clone()].iter_mut().for_each(|angle| *angle += turns);
                let to = (angles[run.start], rise);
                bridge(&mut angles, end..run.start, from, to);
            }
            None if run.start > 0 => {
                let to = (angles[run.start], rise);
                bridge(&mut angles, 0..run.start, (PI * ((to.0 - rise * run.start as f64) / PI).round(), rise), to);
            }
            None => {}
        }
        before = Some((run.end - 1, (angles[run.end - 1], slope(&angles, run.end - edge..run.end))));
    }
    if let Some((end, from)) = before.filter(|(end, _)| *end < last) {
        bridge(&mut angles, end..last, from, (PI * ((from.0 + from.1 * (last - end) as f64) / PI).round(), from.1));
    }
    angles
}

/// The taps from −reach to reach of a convolution.
#[derive(Debug, Clone)]
pub struct Kernel(Vec<f64>);

impl Kernel {
    /// Only the outer half is tapered; tapering all of it would smooth the response.
    fn with_response(response: impl Iterator<Item = Complex>, reach: usize) -> Self {
        let period = fft::inverse(response.collect());
        let tap = |i: usize| {
            period[(period.len() + i - reach) % period.len()]
                * Taper::FlatTop.at(i.abs_diff(reach) as f64 / reach as f64)
        };
        Self((0..=2 * reach).map(tap).collect())
    }

    /// The transform of e^(−iφ). Each further pass adds the phase that `measure` finds left by the one before.
    pub fn forman(record: &Record, reach: usize, passes: usize, measure: impl Fn(&Record) -> Phase) -> Self {
        let phase = measure(record);
        let (lit, mut angles) = (phase.runs_with_light(), phase.angles);
        let kernel = |angles: &[f64]| {
            Self::with_response(carried(angles.to_vec(), &lit).iter().map(|angle| Complex::cis(-angle)), reach)
        };
        for _ in 1..passes {
            let middle = kernel(&angles).apply(record, reach, reach);
            let left = measure(&Record { samples: &middle, level: 0.0, zpd: reach, offset: 0.0 });
            angles.iter_mut().zip(left.angles).for_each(|(angle, left)| *angle += turned_toward(left, 0.0));
        }
        kernel(&angles)
    }

    /// Takes out the straight part of the phase, and divides the even part's spectrum B·cos φ by cos φ.
    /// Near a pole it adds t·sin φ times the odd part's, B·sin φ, and divides only what that lacks.
    pub fn fan_xu(phase: &Phase, reach: usize) -> Self {
        let lit = phase.runs_with_light();
        let response = |(whole, straight): (f64, f64)| {
            let (sin, cos) = (whole - straight).sin_cos();
            let near = (cos / GUARD).powi(2);
            // (1 − t·sin²)/cos with t = (1 − near)³, written without the pole.
            let (even, odd) = if near < 1.0 {
                let share = (1.0 - near).powi(3);
                (cos * (share + (3.0 - 3.0 * near + near * near) / GUARD.powi(2)), share * sin)
            } else {
                (1.0 / cos, 0.0)
            };
            Complex::new(even, -odd) * Complex::cis(-straight)
        };
        let [whole, straight] = [phase.angles.clone(), phase.straightened().angles].map(|angles| carried(angles, &lit));
        Self::with_response(whole.into_iter().zip(straight).map(response), reach)
    }

    /// The convolved record, less its level, from `before` samples before ZPD to `after` after it.
    pub fn apply(&self, record: &Record, before: usize, after: usize) -> Vec<f64> {
        let (taps, len) = (self.0.len(), before + after + 1);
        let size = (4 * taps).min(len + taps).next_power_of_two();
        let mut block = self.0.clone();
        block.resize(size, 0.0);
        let (response, mut result) = (fft::forward(&mut block), Vec::with_capacity(len + size));
        while result.len() < len {
            let first = (record.zpd + result.len()).wrapping_sub(before + taps / 2);
            for (i, value) in block.iter_mut().enumerate() {
                *value = record.samples.get(first.wrapping_add(i)).map_or(0.0, |sample| sample - record.level);
            }
            let mut bins = fft::forward(&mut block);
            bins.iter_mut().zip(&response).for_each(|(bin, gain)| *bin *= gain);
            result.extend(&fft::inverse(bins)[taps - 1..]);
        }
        result.truncate(len);
        result
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{noise, seeded};

    proptest! {
        #![proptest_config(seeded(32))]
        #[test]
        fn convolving_by_blocks_is_the_plain_sum(reach in 1usize..20, zpd in 0usize..300, before in 0usize..400, after in 0usize..400) {
            let (samples, kernel) = (noise(1, 300), Kernel(noise(2, 2 * reach + 1)));
            let fast = kernel.apply(&Record { samples: &samples, level: 0.3, zpd, offset: 0.0 }, before, after);
            prop_assert_eq!(fast.len(), before + after + 1);
            for (i, value) in fast.iter().enumerate() {
                let term = |(j, tap): (usize, &f64)| samples.get((zpd + i + reach).wrapping_sub(before + j)).map_or(0.0, |y| tap * (y - 0.3));
                prop_assert!((value - kernel.0.iter().enumerate().map(term).sum::<f64>()).abs() < 1e-10);
            }
        }
    }
}
