//! Measuring the phase, and removing it by multiplication or by convolution.

mod dark_gaps;
pub mod delay;
pub mod measured;
pub mod rotate;
pub mod symmetrize;
#[cfg(test)]
mod tests;
