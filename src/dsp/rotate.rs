//! Multiplying a spectrum by e^(−iφ), with φ a straight line between the points where it is known.
//! No angle is ever taken: turns are halved by square roots, and followed by multiplication.

use super::fft::Complex;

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
    let mut values = Vec::with_capacity(bins.len());
    for ((bins, start), turn) in bins.chunks_exact(run).zip(&units).zip(turns) {
        let (first, twice) = (start * factor, turn * turn);
        let (lanes, stride) = ([first, first * turn, first * twice, first * turn * twice], twice * twice);
        let (mut re, mut im) = (lanes.map(|z| z.re), lanes.map(|z| z.im));
        let (quads, rest) = bins.as_chunks::<LANES>();
        for quad in quads {
            values.extend(std::array::from_fn::<_, LANES, _>(|i| quad[i].re * re[i] + quad[i].im * im[i]));
            (re, im) = (
                std::array::from_fn(|i| re[i] * stride.re - im[i] * stride.im),
                std::array::from_fn(|i| re[i] * stride.im + im[i] * stride.re),
            );
        }
        values.extend(rest.iter().zip(lanes).map(|(bin, z)| bin.re * z.re + bin.im * z.im));
    }
    values.push(factor * (bins[steps] * units[known].conj()).re);
    values
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::phase::Phase;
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
