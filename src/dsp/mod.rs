//! The mathematics: pure functions on slices, with no I/O, threads or settings. One folder a subject.

pub mod bands;
#[cfg(test)]
pub mod chance;
pub mod deconvolution;
pub mod fourier;
pub mod numerics;
pub mod phase;
pub mod scan;
pub mod spectrum;
#[cfg(test)]
pub mod testing;
