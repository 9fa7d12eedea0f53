//! Settings and scans in, a spectrum out. Live, replay and batch all come through here.

mod coadd;
mod even_steps;
mod finish;
mod geometry;
mod health;
mod peaks;
mod plan;
mod prepare;
mod ratio;
mod session;
mod sharpen;
mod single_beam;
mod stack;
mod stages;
#[cfg(test)]
mod tests;

pub use coadd::{Coadder, Screening};
pub use health::{Level, hundred_percent, level};
pub use peaks::USUAL_THRESHOLD;
pub use ratio::{alike, values_on};
pub use session::{Series, Session};
pub use sharpen::EvenGrid;
pub use single_beam::window_for;
pub use stages::{Beam, Inputs, Outcome, Pipeline};
