//! Single scans: finding the burst and what spoils a scan, resampling, steadying, aligning and comparing.

pub mod align;
pub mod brightness;
pub mod burst;
pub mod converter;
pub mod dark_light;
pub mod disturbance;
pub mod drift;
pub mod excerpt;
pub mod freeze;
pub mod fringes;
pub mod power_profile;
pub mod resample_by_laser;
pub mod resample_by_position;
pub mod roughness;
pub mod spike;
pub mod survey;
pub mod two_sweeps;
pub mod weak_burst;
pub mod zpd;
