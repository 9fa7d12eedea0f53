//! The host's side of the native protocol: keeping the sampler scanning, and seeing every loss.

mod host;
mod scan_tracker;
#[cfg(test)]
mod tests;

pub use host::{NativeHost, command_bytes};
