//! The processor's vector instructions, for the inner loops.

/// Runs `work` compiled for the widest vector instructions that this processor has. Only what is inlined
/// into it gains, and its results are the same on every processor.
#[inline(always)]
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
