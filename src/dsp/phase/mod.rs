//! Measuring the phase, and removing it by multiplication or by convolution.

pub mod measured;
pub mod rotate;
pub mod symmetrize;
