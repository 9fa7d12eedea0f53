//! PerkinElmer's `.sp`, which holds one spectrum, and `.fsm`, which holds one for each pixel of an image.

mod chunks;
mod image;
mod read;
mod spectrum;

pub use read::FORMAT;
