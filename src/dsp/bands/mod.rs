//! Finding, reading and fitting the bands of a spectrum.

pub mod fit;
pub mod measure_slit;
pub mod peaks;
pub mod stretch;
pub mod width;
