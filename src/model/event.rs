//! The stream that a run consists of. A recording stores exactly this, so replay is the live run again.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use super::{Channels, Direction, Instrument, MAX_SCAN_POINTS, Scan};

/// Nanoseconds since 1970, UTC.
pub fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_nanos() as u64)
}

#[derive(Debug, Clone, PartialEq)]
pub struct Stamped {
    /// Nanoseconds since 1970, UTC.
    pub time: u64,
    pub event: Event,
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
        ["sample", "background", "monitor"][self as usize]
    }
}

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

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct ScanEnd {
    pub scan: u64,
    pub measurement: u32,
    pub direction: Direction,
    pub points: u32,
    pub fault: Option<String>,
}

/// Puts blocks together into scans, and marks a scan from which any block is missing.
#[derive(Debug, Default)]
pub struct Assembler {
    scan: u64,
    channels: Channels,
    columns: [Vec<f64>; 3],
    broken: bool,
}

impl Assembler {
    pub fn push(&mut self, block: &SampleBlock) {
        if block.scan != self.scan || self.columns[0].is_empty() && !self.broken {
            *self = Self { scan: block.scan, channels: block.channels, ..Self::default() };
        }
        let held = self.columns[0].len();
        self.broken |= block.offset as usize != held
            || block.channels != self.channels
            || held + block.samples() > MAX_SCAN_POINTS;
        if !self.broken {
            let count = block.channels.count();
            for (channel, column) in self.columns.iter_mut().enumerate().take(count) {
                column.extend(block.values.chunks_exact(count).map(|sample| sample[channel]));
            }
        }
    }

    /// The detector samples of the scan that is arriving.
    pub fn arriving(&self) -> &[f64] {
        &self.columns[0]
    }

    pub fn end(&mut self, end: &ScanEnd) -> Scan {
        let taken = std::mem::take(self);
        let held = if taken.scan == end.scan { taken } else { Self::default() };
        let whole = !held.broken && held.columns[0].len() == end.points as usize;
        let missing = || (!whole).then(|| "some of its samples are missing from the recording".to_string());
        let mut columns = held.columns.into_iter().map(Arc::new);
        Scan {
            number: end.scan,
            direction: end.direction,
            signal: columns.next().unwrap_or_default(),
            reference: held.channels.reference.then(|| columns.next()).flatten(),
            position: held.channels.position.then(|| columns.next()).flatten(),
            zpd: None,
            source: None,
            fault: end.fault.clone().or_else(missing),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assembled(offsets: &[u32], points: u32) -> Scan {
        let mut assembler = Assembler::default();
        for &offset in offsets {
            let values = vec![f64::from(offset), f64::from(offset + 1)];
            assembler.push(&SampleBlock { scan: 7, offset, values, ..SampleBlock::default() });
        }
        assembler.end(&ScanEnd { scan: 7, points, ..ScanEnd::default() })
    }

    #[test]
    fn consecutive_blocks_make_a_whole_scan() {
        let scan = assembled(&[0, 2], 4);
        assert_eq!((scan.signal(), scan.fault()), (&[0.0, 1.0, 2.0, 3.0][..], None));
    }

    #[test]
    fn a_missing_or_repeated_block_marks_the_scan() {
        for offsets in [&[2, 4][..], &[0, 4], &[0, 2], &[0, 2, 2], &[2, 0, 2, 4], &[]] {
            assert!(assembled(offsets, 6).fault().is_some(), "{offsets:?}");
        }
    }
}
