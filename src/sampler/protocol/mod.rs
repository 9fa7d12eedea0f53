//! Wire protocols: bytes in, items out, and no I/O.

mod binary;
pub mod frame;
mod native;
mod rig;
mod scans;
#[cfg(test)]
mod tests;
mod text;

use std::time::Instant;

use crate::model::{Channels, Direction, Instrument, Result};
use crate::settings::{ProtocolName, Settings};

/// What a sampler says of itself and of its state.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Identity {
    pub instrument: Instrument,
    pub scanning: bool,
    /// Whether the sample is out of the beam, if there is a shuttle.
    pub beam_clear: Option<bool>,
    /// Scans in its own memory.
    pub stored: u32,
    /// Whether that memory has no room for another.
    pub full: bool,
}

/// Every run of `Samples` is closed by an `End`, which has a fault unless the scan is whole.
#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Identity(Identity),
    Samples {
        offset: u32,
        channels: Channels,
        values: Vec<f64>,
    },
    End {
        direction: Direction,
        points: u32,
        fault: Option<String>,
    },
    Fault(String),
    /// Something that is neither a sample nor a loss, such as a boot banner.
    Skipped(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Counts {
    /// Frames, lines or records that decoded.
    pub understood: u64,
    /// Those that did not.
    pub skipped: u64,
}

pub trait Protocol: Send {
    /// Takes the bytes that arrived by `now`, which may be none.
    fn feed(&mut self, bytes: &[u8], now: Instant, items: &mut Vec<Item>);

    /// What to send now, if anything.
    fn say(&mut self, now: Instant) -> Vec<u8>;

    /// What to send before closing the port.
    fn farewell(&self) -> Vec<u8>;

    /// The link broke: ends the scan that was arriving, and starts afresh.
    fn disconnect(&mut self, items: &mut Vec<Item>);

    /// Has the shuttle, if there is one, take the sample out of the beam or put it in.
    fn ask_beam(&mut self, _clear: bool) {}

    fn counts(&self) -> Counts;
}

pub fn for_settings(settings: &Settings) -> Result<Box<dyn Protocol>> {
    Ok(match settings.protocol {
        ProtocolName::Native => Box::new(native::Native::default()),
        ProtocolName::Text => Box::new(rig::Rig::new(text::Text::new(settings), settings)),
        ProtocolName::Binary => Box::new(rig::Rig::new(binary::Binary::new(settings)?, settings)),
    })
}
