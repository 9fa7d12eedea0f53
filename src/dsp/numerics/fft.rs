//! Real Fourier transforms, with plans and buffers kept for each thread. Only the inverse is scaled.

use std::cell::RefCell;

use realfft::{FftError, RealFftPlanner};
pub use rustfft::num_complex::Complex64 as Complex;

/// How many sizes are planned before all plans are dropped, so that memory stays flat.
const MAX_PLANNED_SIZES: usize = 48;

/// The input and the output of a forward transform, as long as the longest so far.
#[derive(Default)]
struct Buffers {
    signal: Vec<f64>,
    bins: Vec<Complex>,
}

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new());
    static PLANNED_SIZES: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
    static SCRATCH: RefCell<Vec<Complex>> = const { RefCell::new(Vec::new()) };
    static BUFFERS: RefCell<Buffers> = const { RefCell::new(Buffers { signal: Vec::new(), bins: Vec::new() }) };
}

/// Lends this thread's planner to `plan`, which plans a transform of `size`.
fn with_planner<T>(size: usize, plan: impl FnOnce(&mut RealFftPlanner<f64>) -> T) -> T {
    PLANNED_SIZES.with_borrow_mut(|sizes| {
        if sizes.contains(&size) {
            return;
        }
        if sizes.len() == MAX_PLANNED_SIZES {
            sizes.clear();
            PLANNER.set(RealFftPlanner::new());
        }
        sizes.push(size);
    });
    PLANNER.with_borrow_mut(plan)
}

/// Runs `transform` with `len` values of this thread's scratch space.
fn with_scratch(len: usize, transform: impl FnOnce(&mut [Complex]) -> Result<(), FftError>) {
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

/// [`forward`] in buffers that are used again: `fill` writes all `size` values, and `read` gets the bins.
pub fn forward_with<T>(size: usize, fill: impl FnOnce(&mut [f64]), read: impl FnOnce(&[Complex]) -> T) -> T {
    let bin_count = size / 2 + 1;
    // The buffers are taken out, not borrowed, so that `fill` and `read` may make transforms of their own.
    let Buffers { mut signal, mut bins } = BUFFERS.take();
    signal.resize(size.max(signal.len()), 0.0);
    bins.resize(bin_count.max(bins.len()), Complex::ZERO);
    fill(&mut signal[..size]);
    forward_into(&mut signal[..size], &mut bins[..bin_count]);
    let result = read(&bins[..bin_count]);
    BUFFERS.set(Buffers { signal, bins });
    result
}

/// The line of `len` points, with its centre at `len / 2`, whose transform at each bin is `bin_at`.
pub fn centred_line(len: usize, bin_at: impl Fn(usize) -> Complex) -> Vec<f64> {
    let mut line = inverse((0..=len / 2).map(bin_at).collect());
    line.rotate_right(len / 2);
    line
}

/// The real signal of even length N whose transform is `bins`, divided by N so that it undoes [`forward`].
pub fn inverse(mut bins: Vec<Complex>) -> Vec<f64> {
    let size = signal_len(&bins);
    // A real signal has no imaginary part at zero frequency or at the Nyquist limit.
    bins[0].im = 0.0;
    bins[size / 2].im = 0.0;
    let plan = with_planner(size, |planner| planner.plan_fft_inverse(size));
    let mut signal = plan.make_output_vec();
    with_scratch(plan.get_scratch_len(), |scratch| plan.process_with_scratch(&mut bins, &mut signal, scratch));
    let scale = 1.0 / size as f64;
    for value in &mut signal {
        *value *= scale;
    }
    signal
}

/// The even length N of the signal whose transform is `bins`.
pub fn signal_len(bins: &[Complex]) -> usize {
    2 * (bins.len() - 1)
}

/// An even size of at least `len` that transforms quickly: a power of two times 1, 3, 5 or 9.
pub fn quick_size(len: usize) -> usize {
    let size_with = |odd_factor: usize| odd_factor * len.div_ceil(odd_factor).next_power_of_two().max(2);
    [1, 3, 5, 9].map(size_with).into_iter().min().unwrap_or(2)
}
