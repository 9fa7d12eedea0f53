//! Columns of numbers as people save them, read in two steps. [`table`] finds the numbers and what stands around
//! them, and knows nothing of spectra. [`meaning`] decides what they are.

mod meaning;
mod read;
mod table;
#[cfg(test)]
mod tests;

pub use read::read_columns;
pub use table::has_table;
