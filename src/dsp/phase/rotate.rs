//! Multiplying a spectrum by e^(−iφ), with φ a straight line between the points where it is known.
//! No angle is ever taken: turns are halved by square roots, and followed by multiplication.

use crate::dsp::numerics::fft::Complex;
use crate::dsp::numerics::simd::vectorized;

/// How many bins are rotated side by side.
const LANES: usize = 4;

/// The number on the unit circle that has the angle of `number`; 0 has the angle 0.
fn unit_phasor(number: Complex) -> Complex {
    let square = number.norm_sqr();
    if square.is_normal() { number * (1.0 / square.sqrt()) } else { Complex::cis(number.arg()) }
}

/// The real part of `factor`·`bins`·e^(−iφ), where φ is the angle of `phase`, taken the short way round
/// from point to point. Both run from 0 to the Nyquist limit, in a power of two of steps.
pub fn real_part(bins: &[Complex], phase: &[Complex], factor: f64) -> Vec<f64> {
    let bin_steps = bins.len() - 1;
    let phase_steps = phase.len() - 1;
    let rotated = |bin: Complex, phasor: Complex| factor * (bin * phasor.conj()).re;
    if bin_steps <= phase_steps {
        let phase_at_bins = phase.iter().step_by(phase_steps / bin_steps);
        return bins.iter().zip(phase_at_bins).map(|(bin, phase)| rotated(*bin, unit_phasor(*phase))).collect();
    }

    // A run is the bins from one point of the phase to the next.
    let run_len = bin_steps / phase_steps;
    let phasors: Vec<Complex> = phase.iter().map(|phase| unit_phasor(*phase)).collect();
    let turns = turns_per_bin(&phasors, run_len);
    let mut values = vec![0.0; bins.len()];
    vectorized(
        #[inline(always)]
        || {
            let runs = bins.chunks_exact(run_len).zip(values.chunks_exact_mut(run_len));
            for (((bins, values), first_phasor), turn) in runs.zip(&phasors).zip(turns) {
                rotate_run(bins, first_phasor * factor, turn, values);
            }
        },
    );
    values[bin_steps] = rotated(bins[bin_steps], phasors[phase_steps]);
    values
}

/// For each of `phasors` but the last, the turn that leads to the next when it is made `run_len` times.
fn turns_per_bin(phasors: &[Complex], run_len: usize) -> Vec<Complex> {
    let mut turns: Vec<Complex> = phasors.array_windows().map(|[from, to]| to * from.conj()).collect();
    for _ in 0..run_len.ilog2() {
        for turn in &mut turns {
            // Adding 1 to a number on the unit circle halves its angle.
            *turn = unit_phasor(*turn + 1.0);
        }
    }
    turns
}

/// The real part of each bin times the conjugate of a phasor that starts at `first` and turns from bin to bin.
#[inline(always)]
fn rotate_run(bins: &[Complex], first: Complex, turn: Complex, values: &mut [f64]) {
    let double_turn = turn * turn;
    let group_turn = double_turn * double_turn;
    let first_phasors = [first, first * turn, first * double_turn, first * turn * double_turn];
    // The lanes' phasors, with their real and imaginary parts apart so that each fills a vector register.
    let mut re = first_phasors.map(|phasor| phasor.re);
    let mut im = first_phasors.map(|phasor| phasor.im);

    let (bin_groups, spare_bins) = bins.as_chunks::<LANES>();
    let (value_groups, spare_values) = values.as_chunks_mut::<LANES>();
    for (bins, values) in bin_groups.iter().zip(value_groups) {
        for lane in 0..LANES {
            values[lane] = bins[lane].re * re[lane] + bins[lane].im * im[lane];
            let next_re = re[lane] * group_turn.re - im[lane] * group_turn.im;
            let next_im = re[lane] * group_turn.im + im[lane] * group_turn.re;
            re[lane] = next_re;
            im[lane] = next_im;
        }
    }
    // A run is a power of two long, so bins are left over only if there is no whole group before them.
    for ((value, bin), phasor) in spare_values.iter_mut().zip(spare_bins).zip(first_phasors) {
        *value = bin.re * phasor.re + bin.im * phasor.im;
    }
}
