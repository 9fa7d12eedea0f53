//! The stream that a run consists of. A recording stores exactly this, so replay is the live run again.

use std::collections::BTreeMap;
use std::time::{SystemTime, UNIX_EPOCH};

use super::{Channels, Direction, Instrument};

/// Nanoseconds since 1970, UTC.
pub fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_nanos() as u64)
}

/// An event, and when it happened.
#[derive(Debug, Clone, PartialEq)]
pub struct TimedEvent {
    /// Nanoseconds since 1970, UTC.
    pub time: u64,
    pub event: Event,
}

impl TimedEvent {
    pub fn now(event: Event) -> Self {
        Self { time: now(), event }
    }

    /// About how much memory it takes.
    pub fn bytes_in_memory(&self) -> usize {
        match &self.event {
            Event::Samples(block) => size_of::<Self>() + size_of_val(block.values.as_slice()),
            _ => size_of::<Self>(),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Event {
    Instrument(Instrument),
    /// Every processing setting in force from here on, by name.
    Settings(BTreeMap<String, String>),
    /// Scans that start from here on belong to this measurement.
    Measurement(Measurement),
    Samples(SampleBlock),
    ScanEnd(ScanEnd),
    /// Something went wrong that is not one scan's fault.
    Fault(String),
    /// Why the recording ends here. A later run may add to it.
    End(String),
}

impl Event {
    /// Whether it ends a scan that arrived whole.
    pub fn completes_scan(&self) -> bool {
        matches!(self, Self::ScanEnd(ScanEnd { fault: None, .. }))
    }
}

/// What a run of scans is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Role {
    #[default]
    Sample,
    Background,
    /// Only watched: each scan replaces the last.
    Monitor,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Sample, Self::Background, Self::Monitor];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sample => "sample",
            Self::Background => "background",
            Self::Monitor => "monitor",
        }
    }
}

/// A run of scans that belong together.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Measurement {
    /// Counted from 1 within a run.
    pub number: u32,
    pub role: Role,
    pub name: String,
    /// How many scans to co-add; without it, all that come.
    pub target: Option<u32>,
}

/// Consecutive samples of one scan.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct SampleBlock {
    pub scan: u64,
    /// The measurement in force when the scan started.
    pub measurement: u32,
    /// Samples of the scan that came before these.
    pub offset: u32,
    pub channels: Channels,
    /// Interleaved by channel.
    pub values: Vec<f64>,
}

impl SampleBlock {
    pub fn samples(&self) -> usize {
        self.values.len() / self.channels.count()
    }
}

/// The end of a scan, which says what its blocks should add up to.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct ScanEnd {
    pub scan: u64,
    /// The measurement in force when the scan started.
    pub measurement: u32,
    pub direction: Direction,
    /// The samples that were sent.
    pub points: u32,
    /// The samples past `scan-length` that were dropped from its frame, or from the one before.
    pub dropped: u32,
    /// Why the scan cannot be trusted.
    pub fault: Option<String>,
}
