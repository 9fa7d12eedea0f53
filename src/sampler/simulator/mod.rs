//! A simulated instrument. It speaks the native protocol, so whatever uses it uses the real decoder.

mod device;
mod optics;
mod pty;
mod scene;

pub use device::Device;
pub use pty::Pty;
pub use scene::{SCENES, Scene};

/// What the built-in instrument goes by in place of a port.
pub const NAME: &str = "simulator";
