//! Fitting overlapping lines on a base, with the instrument function in the model.

mod misfit;
mod model;
mod search;
mod shape;
mod weights;

pub use search::{FitNoise, FitProblem, HiddenLines, LineFit, Misfit, PLAIN_SHARING};
pub use shape::Shape;
