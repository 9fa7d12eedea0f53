//! Slit functions, their removal, and self-deconvolution.

pub mod deconvolve;
pub mod narrow;
pub mod slit;
