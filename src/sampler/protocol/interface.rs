//! What the host's side of every protocol can do.

use std::time::Instant;

use super::identity::ShuttlePosition;
use super::item::Item;

/// How much of what arrived made sense.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct DecodeCounts {
    /// Frames, lines or records that decoded.
    pub understood: u64,
    /// Those that did not.
    pub skipped: u64,
}

/// The host's side of a protocol. The caller moves the bytes and tells the time, so tests need no port or clock.
pub trait Protocol: Send {
    /// Decodes the bytes that arrived by `now`, which may be none, and adds what they mean to `items`.
    fn feed(&mut self, bytes: &[u8], now: Instant, items: &mut Vec<Item>);

    /// The commands that are due at `now`, if any. They count as sent.
    fn commands_due(&mut self, now: Instant) -> Vec<u8>;

    /// What to send before closing the port.
    fn stop_command(&self) -> Vec<u8>;

    /// The link broke: ends the scan that was arriving, and starts afresh.
    fn disconnect(&mut self, items: &mut Vec<Item>);

    /// Has the shuttle, if there is one, take the sample out of the beam or put it in.
    fn request_shuttle(&mut self, _position: ShuttlePosition) {}

    /// Stops the scanning until [`Self::wake`], as far as the sampler can be stopped and started again.
    fn rest(&mut self, now: Instant);

    /// Ends a rest. A scan that the rest cut short is ended in `items`.
    fn wake(&mut self, now: Instant, items: &mut Vec<Item>);

    fn counts(&self) -> DecodeCounts;
}
