//! The first step: finding the table in a text. What is ambiguous is refused with its line, not guessed.
//!
//! A sample of the lines shows how the numbers are written (the dialect) and where in a line they stand (the row
//! pattern). Every line is then a row, or part of a gap between rows.

mod cell;
mod comments;
mod contents;
mod cut;
mod decimal_comma;
mod detect;
mod dialect;
mod find;
mod header;
mod log_line;
mod pattern;
mod reader;
mod remarks;
mod spoilt_row;
mod thousands;

pub use contents::{Column, Gap, Table};
pub use find::{find_table, has_table};
