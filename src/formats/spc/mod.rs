//! Galactic SPC, in its old and its new layout, with one trace or several.
//!
//! The file is a header, perhaps an array of x, the traces, and perhaps a log.

mod header;
mod log;
mod read;
mod traces;

pub use read::FORMAT;
