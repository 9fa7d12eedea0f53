//! Wire protocols: bytes in, items out, and no I/O.
//!
//! A sampler speaks either the `native` protocol, whose checked frames show every loss, or is a home-built `rig`
//! that sends bare numbers as text or binary.

mod deframer;
pub mod frame;
mod identity;
mod interface;
mod item;
mod native;
mod rig;
mod selection;
#[cfg(test)]
mod tests;

pub use deframer::Deframer;
pub use identity::{Identity, ShuttlePosition};
pub use interface::{DecodeCounts, Protocol};
pub use item::Item;
pub use native::command_bytes;
pub use selection::for_settings;
