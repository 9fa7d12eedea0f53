//! A finished spectrum in, a table or a figure out: peaks, fits, the slit, and the instrument's health.

mod band;
mod fit;
mod fit_points;
mod health;
mod humps;
mod inverted_bands;
mod listed_lobes;
mod noise;
mod noise_or_lines;
mod peaks;
mod row;
mod slit;
#[cfg(test)]
mod tests;
mod upright;

pub use band::bands_between;
pub use fit::{LineStarts, fit};
pub use health::{HundredPercentLine, SignalLevel, bright_range, signal_to_noise};
pub use peaks::{PeakTable, USUAL_THRESHOLD, peaks, peaks_to_label};
pub use slit::measure_slit;
