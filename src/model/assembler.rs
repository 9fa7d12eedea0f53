//! Putting blocks of samples together into scans.

use std::sync::Arc;

use super::{Channels, MAX_SCAN_POINTS, SampleBlock, Scan, ScanEnd};

/// Collects the blocks of one scan after another, and marks a scan from which any block is missing.
#[derive(Debug, Default)]
pub struct ScanAssembler {
    /// The number of the scan that is arriving.
    scan: u64,
    channels: Channels,
    /// Its samples so far, one column a channel; the detector's comes first.
    columns: [Vec<f64>; 3],
    /// Whether a block was lost, repeated or too many.
    broken: bool,
}

impl ScanAssembler {
    pub fn push(&mut self, block: &SampleBlock) {
        let is_idle = self.arriving().is_empty() && !self.broken;
        if block.scan != self.scan || is_idle {
            *self = Self { scan: block.scan, channels: block.channels, ..Self::default() };
        }
        let received = self.arriving().len();
        let follows_on = block.offset as usize == received && block.channels == self.channels;
        let fits = received + block.samples() <= MAX_SCAN_POINTS;
        self.broken |= !(follows_on && fits);
        if self.broken {
            return;
        }
        let count = block.channels.count();
        for (channel, column) in self.columns.iter_mut().enumerate().take(count) {
            column.extend(block.values.chunks_exact(count).map(|sample| sample[channel]));
        }
    }

    /// The detector samples of the scan that is arriving.
    pub fn arriving(&self) -> &[f64] {
        &self.columns[0]
    }

    /// Hands over the scan that `end` closes, and is then ready for the next.
    pub fn end(&mut self, end: &ScanEnd) -> Scan {
        let mut received = std::mem::take(self);
        if received.scan != end.scan {
            received = Self::default();
        }
        let is_whole = !received.broken && received.arriving().len() == end.points as usize;
        let mut fault = end.fault.clone();
        if fault.is_none() && !is_whole {
            fault = Some("some of its samples are missing from the recording".into());
        }
        let mut columns = received.columns.into_iter().map(Arc::new);
        let signal = columns.next().unwrap_or_default();
        let reference = if received.channels.reference { columns.next() } else { None };
        let position = if received.channels.position { columns.next() } else { None };
        Scan {
            number: end.scan,
            direction: end.direction,
            signal,
            reference,
            position,
            dropped: end.dropped,
            fault,
            ..Scan::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assembled(offsets: &[u32], points: u32) -> Scan {
        let mut assembler = ScanAssembler::default();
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
