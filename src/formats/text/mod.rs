//! Columns of numbers as people save them. What is ambiguous is refused with its line, not guessed.
//!
//! `read.rs` has the steps: find how the numbers are written, read them into a table, and work out what its
//! columns are.

mod columns;
mod comments;
mod detect;
mod dialect;
mod header;
mod read;
mod scans;
mod sections;
mod spectra;
mod table;
mod table_reader;
#[cfg(test)]
mod tests;
mod thousands;

pub use read::read_columns;
