//! The second step: deciding what a table means.
//!
//! Each question is answered by the strongest evidence there is: a flag, then a record in the header, then the name of
//! a column, then a title or a sample's name, and last the look of the values. Every answer goes into the document's
//! [`Reading`](crate::formats::reading::Reading), from which the user is told of the guesses.

mod axis_label;
mod columns;
mod even_steps;
mod interpret;
mod kind;
mod layout;
mod records;
mod scans;
mod sections;
mod spectra;
mod x_columns;
mod x_unit;
mod y_quantity;

pub use interpret::interpret;
