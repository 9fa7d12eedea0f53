//! Multiplying a spectrum by e^(−iφ), with φ a straight line between the points where it is known.
//! No angle is ever taken: turns are halved by square roots, and followed by multiplication.

use crate::dsp::numerics::fft::Complex;

const LANES: usize = 4;

/// `z` on the unit circle; 0 has the angle 0.
fn unit(z: Complex) -> Complex {
    let square = z.norm_sqr();
    if square.is_normal() { z * (1.0 / square.sqrt()) } else { Complex::cis(z.arg()) }
}

/// The real part of `factor`·`bins`·e^(−iφ), where φ is the angle of `phase`, taken the short way round
/// from point to point. Both run from 0 to the Nyquist limit, in a power of two of steps.
pub fn real_part(bins: &[Complex], phase: &[Complex], factor: f64) -> Vec<f64> {
    let (steps, known) = (bins.len() - 1, phase.len() - 1);
    if steps <= known {
        return bins
            .iter()
            .zip(phase.iter().step_by(known / steps))
            .map(|(bin, z)| factor * (bin * unit(*z).conj()).re)
            .collect();
    }
    let (units, run): (Vec<Complex>, _) = (phase.iter().map(|z| unit(*z)).collect(), steps / known);
    let mut turns: Vec<Complex> = units.array_windows().map(|[from, to]| to * from.conj()).collect();
    for _ in 0..run.ilog2() {
        turns.iter_mut().for_each(|turn| *turn = unit(*turn + 1.0));
    }
    let mut values = vec![0.0; bins.len()];
    crate::dsp::numerics::simd::vectorized(
        #[inline(always)]
        || {
            for (((bins, values), start), turn) in
                bins.chunks_exact(run).zip(values.chunks_exact_mut(run)).zip(&units).zip(turns)
            {
                follow(bins, start * factor, turn, values);
            }
        },
    );
    values[steps] = factor * (bins[steps] * units[known].conj()).re;
    values
}

/// The real part of each bin times the conjugate of a phasor that starts at `first` and turns from bin to bin.
#[inline(always)]
fn follow(bins: &[Complex], first: Complex, turn: Complex, values: &mut [f64]) {
    let twice = turn * turn;
    let (lanes, stride) = ([first, first * turn, first * twice, first * turn * twice], twice * twice);
    let (mut re, mut im) = (lanes.map(|z| z.re), lanes.map(|z| z.im));
    let ((quads, rest), (results, last)) = (bins.as_chunks::<LANES>(), values.as_chunks_mut::<LANES>());
    for (quad, result) in quads.iter().zip(results) {
        for i in 0..LANES {
            result[i] = quad[i].re * re[i] + quad[i].im * im[i];
            (re[i], im[i]) = (re[i] * stride.re - im[i] * stride.im, re[i] * stride.im + im[i] * stride.re);
        }
    }
    last.iter_mut().zip(rest).zip(lanes).for_each(|((value, bin), z)| *value = bin.re * z.re + bin.im * z.im);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::phase::measured::Phase;
    use crate::dsp::testing::{noise, seeded};

    proptest! {
        #![proptest_config(seeded(48))]
        #[test]
        fn it_is_the_plain_rotation_by_the_unwrapped_angle(steps in 1u32..12, known in 1u32..8, seed in 0u64..99) {
            let complex = |seed, power: u32| noise(seed, (2 << power) + 2).chunks(2).map(|pair| Complex::new(pair[0], pair[1])).collect::<Vec<_>>();
            let (bins, phase) = (complex(seed, steps), complex(seed + 100, known));
            let plain = Phase::of(&phase);
            for (k, (bin, fast)) in bins.iter().zip(real_part(&bins, &phase, 3.0)).enumerate() {
                prop_assert!((fast - 3.0 * (bin * Complex::cis(-plain.at(k as f64 / f64::from(1 << steps)))).re).abs() < 1e-10);
            }
        }
    }
}
