//! Results in the formats that other tools read.

mod format;
mod jcamp;
mod peaks;
mod stored;
mod svg;
mod table;
mod write;

pub use format::Format;
pub use peaks::{PeakColumns, PeaksOfFile, write_peaks};
pub use stored::{table_of_scans, table_of_traces};
pub use table::{Column, MAX_VALUES, Table};
pub use write::warning_of_mixed_quantities;
