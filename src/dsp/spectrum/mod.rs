//! Ratios, absorbance, noise and baselines.

pub mod baseline;
pub mod dense_lines;
pub mod differences;
pub mod lower_resolution;
pub mod noise;
pub mod noise_profile;
pub mod padding;
pub mod photon_noise;
pub mod ratio;
pub mod shared_noise;
