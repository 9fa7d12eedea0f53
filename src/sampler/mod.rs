//! The other end of the serial line: the link, the wire protocols and a simulated instrument.

mod link;
mod memory;
mod poller;
pub mod ports;
pub mod protocol;
pub mod simulator;
mod status;

pub use memory::{FetchedScan, Listed, Memory};
pub use poller::Sampler;
pub use status::{LinkState, Status, describe, hex_row};
