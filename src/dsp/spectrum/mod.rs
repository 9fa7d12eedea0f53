//! Ratios, absorbance, noise and baselines.

pub mod baseline;
pub mod lower_resolution;
pub mod noise;
pub mod ratio;
