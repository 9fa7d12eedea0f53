//! A simulated instrument. It speaks the native protocol, so whatever uses it uses the real decoder.
//!
//! A scene says what the instrument is. From it come the light at the detector, then noiseless interferograms, then
//! scans with noise, and last the frames that the device sends.
//!
//! A seed always gives the same scans and faults, so the order in which random numbers are drawn must not change.

mod device;
mod faults;
mod light;
mod link_faults;
mod noiseless;
mod pty;
mod scan_generator;
mod scene;
mod scene_file;
mod scene_limits;

pub use device::{Device, NAME};
pub use pty::Pty;
pub use scene::Scene;
pub use scene_file::SCENES;
