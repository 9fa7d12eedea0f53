//! Results in the formats that other tools read.

mod format;
mod jcamp;
mod peaks;
mod svg;
mod table;
mod write;

pub use format::Format;
pub use peaks::{PeakColumns, PeaksOfFile, write_peaks};
pub use table::{Column, MAX_VALUES, Table};
pub use write::warning_of_mixed_quantities;
