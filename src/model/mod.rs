//! The nouns that every other layer shares: scans, spectra, units, events, notes and errors.

mod assembler;
mod axis;
mod caption;
mod error;
mod event;
mod instrument_function;
mod interval;
mod noise;
mod note;
mod runs;
mod scan;
mod spectrum;
mod stored_quantity;
pub mod text;
mod typed_number;
mod units;

pub use assembler::ScanAssembler;
pub use axis::Axis;
pub use caption::{Caption, Timestamp};
pub use error::{Error, Result};
pub use event::{Event, Measurement, Role, SampleBlock, ScanEnd, TimedEvent, now};
pub use instrument_function::{AppliedWindow, InstrumentFunction, RESOLUTION_TIMES_PATH, Slit, SlitProfile, Taper};
pub use interval::Interval;
pub use noise::Noise;
pub use note::{Level, Note, NoteKind, Subject};
pub use runs::runs_where;
pub use scan::{Channels, Direction, Instrument, MAX_SCAN_POINTS, MIN_SCAN_POINTS, Scan};
pub use spectrum::{Quantity, Spectrum};
pub use stored_quantity::{Scale, StoredQuantity};
pub use typed_number::NumberWithUnit;
pub use units::{Length, Unit, Width};
