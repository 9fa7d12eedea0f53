//! Single scans: finding the burst, mending spikes, resampling, steadying and aligning.

pub mod align;
pub mod brightness;
pub mod burst;
pub mod resample;
pub mod spike;
