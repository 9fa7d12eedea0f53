//! From prepared scans to one interferogram: screen, align, co-add.

mod coadder;
mod interferogram;
mod measurement_scans;
mod stack;

pub use interferogram::{Interferogram, RejectedScan, Screening, Sweep};
pub use measurement_scans::MeasurementScans;
