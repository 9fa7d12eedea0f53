//! General numerical tools, which know nothing of spectroscopy.

pub mod correlation;
pub mod curves;
pub mod extremes;
pub mod fft;
pub mod interpolate;
pub mod least_squares;
pub mod mirror;
pub mod simd;
pub mod statistics;
#[cfg(test)]
mod tests;
