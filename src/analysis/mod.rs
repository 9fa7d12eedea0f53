//! A finished spectrum in, a table or a figure out: peaks, fits, the slit, and the instrument's health.

mod fit;
mod health;
mod peaks;
mod slit;
#[cfg(test)]
mod tests;

pub use fit::{Fit, LineStarts, fit, peaks_to_fit};
pub use health::{HundredPercentLine, SignalLevel, bright_range, signal_to_noise};
pub use peaks::{USUAL_THRESHOLD, peaks};
pub use slit::measure_slit;
