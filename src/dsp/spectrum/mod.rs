//! Ratios, absorbance, noise and baselines.

pub mod baseline;
pub mod ratio;
