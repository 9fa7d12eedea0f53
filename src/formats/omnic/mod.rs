//! Thermo OMNIC's files: a directory of keyed parts. A `.spa` has one trace and often its interferograms, a `.spg` a
//! group of those, and a `.srs` a series of spectra.

mod directory;
mod header;
mod read;
mod series;

pub use read::FORMAT;
