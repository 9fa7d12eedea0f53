//! Real Fourier transforms with plans and scratch space kept for each thread. None is scaled.

use std::cell::RefCell;

use realfft::RealFftPlanner;
pub use rustfft::num_complex::Complex64 as Complex;

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new());
    static SCRATCH: RefCell<Vec<Complex>> = const { RefCell::new(Vec::new()) };
}

/// How many sizes are planned before all plans are dropped, so that memory stays flat.
const KEPT_PLANS: usize = 48;

fn with_planner<T>(size: usize, plan: impl FnOnce(&mut RealFftPlanner<f64>) -> T) -> T {
    thread_local!(static SIZES: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) });
    SIZES.with_borrow_mut(|sizes| {
        if !sizes.contains(&size) {
            if sizes.len() == KEPT_PLANS {
                sizes.clear();
                PLANNER.set(RealFftPlanner::new());
            }
            sizes.push(size);
        }
    });
    PLANNER.with_borrow_mut(plan)
}

fn with_scratch(len: usize, transform: impl FnOnce(&mut [Complex]) -> Result<(), realfft::FftError>) {
    SCRATCH.with_borrow_mut(|scratch| {
        if scratch.len() < len {
            scratch.resize(len, Complex::ZERO);
        }
        transform(&mut scratch[..len]).expect("the buffers were sized from the plan");
    });
}

/// `Σₙ signal[n]·e^(−2πikn/N)` for k from 0 to N/2. Overwrites `signal`.
pub fn forward(signal: &mut [f64]) -> Vec<Complex> {
    let mut bins = vec![Complex::ZERO; signal.len() / 2 + 1];
    forward_into(signal, &mut bins);
    bins
}

fn forward_into(signal: &mut [f64], bins: &mut [Complex]) {
    let plan = with_planner(signal.len(), |planner| planner.plan_fft_forward(signal.len()));
    with_scratch(plan.get_scratch_len(), |scratch| plan.process_with_scratch(signal, bins, scratch));
}

/// [`forward`] in buffers that are kept: `fill` writes all `size` values, and `read` gets the bins.
pub fn forward_with<T>(size: usize, fill: impl FnOnce(&mut [f64]), read: impl FnOnce(&[Complex]) -> T) -> T {
    thread_local!(static KEPT: RefCell<(Vec<f64>, Vec<Complex>)> = const { RefCell::new((Vec::new(), Vec::new())) });
    let (mut signal, mut bins) = KEPT.take();
    signal.resize(size.max(signal.len()), 0.0);
    bins.resize((size / 2 + 1).max(bins.len()), Complex::ZERO);
    fill(&mut signal[..size]);
    forward_into(&mut signal[..size], &mut bins[..=size / 2]);
    let result = read(&bins[..=size / 2]);
    KEPT.set((signal, bins));
    result
}

/// The real signal of even length N whose transform is `bins`, divided by N so that it undoes [`forward`].
pub fn inverse(mut bins: Vec<Complex>) -> Vec<f64> {
    let size = 2 * (bins.len() - 1);
    bins[0].im = 0.0;
    bins[size / 2].im = 0.0;
    let plan = with_planner(size, |planner| planner.plan_fft_inverse(size));
    let mut signal = plan.make_output_vec();
    with_scratch(plan.get_scratch_len(), |scratch| plan.process_with_scratch(&mut bins, &mut signal, scratch));
    let scale = 1.0 / size as f64;
    signal.iter_mut().for_each(|value| *value *= scale);
    signal
}

/// An even size of at least `len` that transforms quickly.
pub fn quick_size(len: usize) -> usize {
    let rounded_up = |odd: usize| odd * len.div_ceil(odd).next_power_of_two().max(2);
    [1, 3, 5, 9].map(rounded_up).into_iter().min().unwrap_or(2)
}

/// `values` in a period of `size`, continued past both ends by their mirror images, which are
/// blended in the middle of the gap. Nothing wraps around, and there is no jump.
pub fn mirrored(values: &[f64], size: usize) -> Vec<f64> {
    let len = values.len();
    let gap = size - len;
    let reflect = |i: usize| values[if (i / len).is_multiple_of(2) { i % len } else { len - 1 - i % len }];
    let mut period = Vec::with_capacity(size);
    period.extend_from_slice(values);
    period.extend((0..gap).map(|i| {
        let share = super::curves::smooth_step((i as f64 + 0.5) / gap as f64);
        (1.0 - share) * reflect(len + i) + share * reflect(gap - 1 - i)
    }));
    period
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::noise;

    #[test]
    fn the_transform_equals_the_plain_sum_and_inverts() {
        let signal = noise(1, 60);
        let bins = forward(&mut signal.clone());
        for (k, bin) in bins.iter().enumerate() {
            let term = |(n, y): (usize, &f64)| Complex::from_polar(*y, -std::f64::consts::TAU * (k * n) as f64 / 60.0);
            assert!((bin - signal.iter().enumerate().map(term).sum::<Complex>()).norm() < 1e-12);
        }
        assert!(inverse(bins).iter().zip(&signal).all(|(a, b)| (a - b).abs() < 1e-14));
    }

    #[test]
    fn twice_the_length_gives_the_plain_mirror_image() {
        let period = mirrored(&[1.0, 2.0, 4.0], 6);
        assert!(period.iter().zip([1.0, 2.0, 4.0, 4.0, 2.0, 1.0]).all(|(a, b)| (a - b).abs() < 1e-15));
    }
}
