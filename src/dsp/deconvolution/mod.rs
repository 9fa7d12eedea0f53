//! Slit functions, their removal, and self-deconvolution.
//!
//! Throughout, widths are in points of the spectrum. A frequency, t in the formulas, is that of a
//! ripple along the spectrum, in cycles a point.

mod achieved;
pub mod deconvolve;
pub mod narrow;
pub mod noise_band;
pub mod operator;
mod pieces;
mod regularization;
mod signal_and_noise;
pub mod slit;
mod slit_profile;
