//! Reading JCAMP-DX: text of labelled records, in one block or several, each with a table of numbers.
//!
//! Within this folder an error is a `String` that says why a block is skipped, since the other blocks may be sound.

pub mod own_records;
mod points;
mod read;
mod records;
mod tokens;
mod xydata;

pub use read::FORMAT;
