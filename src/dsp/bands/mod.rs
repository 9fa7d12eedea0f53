//! Finding, reading and fitting the bands of a spectrum.
//!
//! A table of peaks is made in three steps: `tops` finds the bands, `ground` parts each from its base and its
//! neighbours, by `shapes` or else by `valleys`, and `outline` reads what is left.

pub mod band;
pub mod fit;
pub mod ground;
mod layout;
pub mod measure_slit;
pub mod outline;
pub mod peaks;
pub mod prominence;
mod shape_model;
mod shapes;
pub mod side_lobes;
mod slit_forms;
pub mod stretch;
pub mod tops;
pub mod trace;
mod valleys;
pub mod width;
