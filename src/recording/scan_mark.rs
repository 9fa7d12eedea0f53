//! How far the scans of a run have come in one file, so that another can take over with no sample missed or repeated.

use crate::model::Event;

/// A block of samples, by its place in the run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BlockPlace {
    scan: u64,
    offset: u32,
}

/// Scans are numbered from 1, and the numbers rise.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ScanMark {
    /// The number of the last scan that has ended.
    ended: u64,
    last_block: Option<BlockPlace>,
}

impl ScanMark {
    pub fn advance(&mut self, event: &Event) {
        match event {
            Event::Samples(block) => self.last_block = Some(BlockPlace { scan: block.scan, offset: block.offset }),
            Event::ScanEnd(end) => self.ended = end.scan,
            _ => {}
        }
    }

    /// Whether `event` is a part of a scan, and came before the mark.
    pub fn covers(&self, event: &Event) -> bool {
        match event {
            Event::Samples(block) => {
                let place = BlockPlace { scan: block.scan, offset: block.offset };
                block.scan <= self.ended || self.last_block.is_some_and(|last| place <= last)
            }
            Event::ScanEnd(end) => end.scan <= self.ended,
            _ => false,
        }
    }

    /// The number of the last scan that has begun, or 0.
    pub fn last_scan(&self) -> u64 {
        self.last_block.map_or(0, |block| block.scan).max(self.ended)
    }

    /// Whether the scan of this number has ended.
    pub fn has_ended(&self, scan: u64) -> bool {
        scan <= self.ended
    }

    /// The mark just before the scan that has begun and not ended, which another file needs whole.
    pub fn between_scans(self) -> Self {
        Self { last_block: None, ..self }
    }
}
