//! Thermo OMNIC's `.spa`: a directory of keyed parts, with one trace and often its interferograms.

mod directory;
mod header;
mod read;

pub use read::FORMAT;
