//! How the link is doing, for the user to see.

use std::collections::VecDeque;

use super::descriptions::{ItemDescription, describe};
use super::protocol::{DecodeCounts, Item};

/// Enough of each to fill the console's view of the bytes.
const RECENT_BYTES: usize = 1536;
const RECENT_ITEMS: usize = 96;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum LinkState {
    /// The port has not been open for long enough to judge.
    #[default]
    Connecting,
    /// Samples arrive.
    Live,
    /// It is between two measurements, and no scans are asked for.
    Resting,
    /// The sampler answers, but sends no samples.
    Idle,
    /// No bytes arrive.
    Silent,
    /// Bytes arrive, and mean nothing.
    Garbled,
    /// The port has gone away.
    Unplugged,
}

impl LinkState {
    /// Whether scans are missed in it.
    pub fn is_outage(self) -> bool {
        !matches!(self, Self::Connecting | Self::Live | Self::Resting)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Connecting => "connecting",
            Self::Live => "live",
            Self::Resting => "resting",
            Self::Idle => "idle",
            Self::Silent => "silent",
            Self::Garbled => "garbled",
            Self::Unplugged => "unplugged",
        }
    }
}

/// The state of a link, and its totals since the sampler was opened.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct LinkStatus {
    /// The path of the port, or the simulator's name.
    pub port: String,
    pub state: LinkState,
    /// What to try, while the state is a bad one.
    pub advice: Option<String>,
    /// Bytes that have arrived.
    pub bytes: u64,
    /// Samples that have gone to a measurement.
    pub samples: u64,
    /// Scans of a measurement that came whole.
    pub complete_scans: u64,
    /// Those that did not.
    pub damaged_scans: u64,
    /// Over the last few scans.
    pub scans_per_second: f64,
    pub counts: DecodeCounts,
    /// Scans in the sampler's own memory.
    pub stored_scans: u32,
    /// The last bytes that arrived.
    pub recent_bytes: VecDeque<u8>,
    /// A line on each of the last items that were decoded.
    pub recent_items: VecDeque<ItemDescription>,
}

impl LinkStatus {
    /// Counts `bytes`, and keeps the last of them and of the `items` that they decoded to.
    pub(super) fn record_traffic(&mut self, bytes: &[u8], items: &[Item]) {
        self.bytes += bytes.len() as u64;
        self.recent_bytes.extend(last_of(bytes, RECENT_BYTES));
        keep_last(&mut self.recent_bytes, RECENT_BYTES);
        self.recent_items.extend(last_of(items, RECENT_ITEMS).iter().map(describe));
        keep_last(&mut self.recent_items, RECENT_ITEMS);
    }
}

fn last_of<T>(all: &[T], count: usize) -> &[T] {
    &all[all.len().saturating_sub(count)..]
}

fn keep_last<T>(queue: &mut VecDeque<T>, count: usize) {
    queue.drain(..queue.len().saturating_sub(count));
}
