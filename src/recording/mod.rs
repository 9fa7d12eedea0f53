//! Recordings: a run's events in MCAP, written so that a crash costs under a second and damage only
//! the chunk that it is in. docs/recording.md describes the format.

mod changes;
mod chunks;
mod index;
mod message;
mod packed_samples;
mod preamble;
mod reader;
mod recognise;
mod repair;
#[cfg(test)]
mod tests;
mod writer;

pub use index::{Index, RecordedMeasurement};
pub use reader::Reader;
pub use recognise::is_recording;
pub use repair::repair;
pub use writer::Writer;
