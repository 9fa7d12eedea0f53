//! Recordings: a run's events in MCAP, written so that a crash costs under a second and damage only
//! the chunk that it is in. docs/recording.md describes the format.

mod changes;
mod chunks;
mod container;
mod index;
mod message;
mod packed_samples;
mod preamble;
mod reader;
mod recognise;
mod repair;
mod resume;
mod scan_mark;
mod tail;
#[cfg(test)]
mod tests;
mod writer;

pub use index::{CUT_OFF, Index, RecordedMeasurement};
pub use preamble::Preamble;
pub use reader::Reader;
pub use recognise::is_recording;
pub use repair::repair;
pub use scan_mark::ScanMark;
pub use tail::Lineage;
pub use writer::{Stored, Writer};
