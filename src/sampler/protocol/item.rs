//! What bytes from a sampler decode to, whichever protocol they are in.

use super::identity::Identity;
use crate::model::{Channels, Direction};

/// One thing that was decoded. Every run of `Samples` is closed by a `ScanEnd`.
#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Identity(Identity),
    Samples {
        /// How many samples of the scan come before these.
        offset: u32,
        channels: Channels,
        /// Interleaved by channel.
        values: Vec<f64>,
    },
    ScanEnd {
        direction: Direction,
        /// The number of samples in the scan.
        points: u32,
        /// The samples past `scan-length` that were dropped from its frame, or from the one before.
        dropped: u32,
        /// Why the scan cannot be used; none if it is whole.
        fault: Option<String>,
    },
    /// Trouble that belongs to no one scan, in words for the user.
    Fault(String),
    /// Something that is neither a sample nor a loss, such as a boot banner.
    Skipped(String),
}
