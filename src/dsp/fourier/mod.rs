//! From an interferogram to its complex spectrum: the windows, their line shapes, and the transform.

pub mod line_shape;
pub mod transform;
pub mod weights;
pub mod window;
