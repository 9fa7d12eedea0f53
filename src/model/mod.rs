//! The nouns that every other layer shares: scans, spectra, units, events and errors.

mod axis;
mod error;
mod event;
mod scan;
mod spectrum;
pub mod text;
mod units;

pub use axis::Axis;
pub use error::{Error, Result};
pub use event::{Assembler, Event, Measurement, Role, SampleBlock, ScanEnd, Stamped, now};
pub use scan::{Channels, Direction, Instrument, MAX_SCAN_POINTS, Scan};
pub use spectrum::{Quantity, Spectrum};
pub use units::{Length, Unit, Width, split_number};
