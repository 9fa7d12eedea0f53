//! Single scans: finding the burst, mending spikes, resampling, steadying and aligning.

pub mod align;
pub mod brightness;
pub mod burst;
pub mod fringes;
pub mod resample_by_laser;
pub mod resample_by_position;
pub mod spike;
pub mod zpd;
