//! Fitting overlapping lines on a straight baseline, with the slit in the model.

mod model;
mod search;
mod shape;

pub use search::{HiddenLines, LineFit, fit_lines};
pub use shape::Shape;
