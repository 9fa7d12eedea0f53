//! Recordings: a run's events in MCAP, written so that a crash costs under a second and damage only
//! the chunk that it is in. docs/recording.md describes the format.

mod chunks;
mod index;
mod message;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

use std::io::Read;
use std::path::Path;

pub use index::{Index, RecordedMeasurement};
pub use reader::Reader;
pub use writer::{Writer, repair};

/// Whether the file at `path` is MCAP, even with its first bytes damaged or most of them missing.
pub fn is_recording(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_file = std::fs::metadata(path).is_ok_and(|about| about.is_file());
    let read = is_file && std::fs::File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)).is_ok();
    let has_magic = !start.is_empty() && start.iter().zip(mcap::MAGIC).all(|(a, b)| a == b);
    read && (has_magic || start.get(17..32) == Some(b"\x0b\0\0\0centerburst"))
}
