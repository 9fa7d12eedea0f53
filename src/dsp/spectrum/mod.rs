//! Ratios, absorbance, noise and baselines.

pub mod baseline;
pub mod noise;
pub mod ratio;
