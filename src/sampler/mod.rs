//! The other end of the serial line: the link, the wire protocols and a simulated instrument.
//!
//! [`Sampler`] reads bytes from a link, has a [`protocol`] decode them into items, and turns those into the events
//! of a run.

mod activity;
mod advice;
mod descriptions;
mod event_builder;
mod link;
mod memory;
mod poller;
pub mod ports;
pub mod protocol;
mod reconnection;
mod scan_pieces;
mod scan_rate;
mod serial_link;
pub mod simulator;
mod status;

pub use descriptions::{ItemState, describe, hex_row};
pub use event_builder::Announcement;
pub use memory::SamplerMemory;
pub use poller::Sampler;
pub use scan_pieces::FetchedScan;
pub use status::{LinkState, LinkStatus};
