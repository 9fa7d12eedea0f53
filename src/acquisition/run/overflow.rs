//! Dropping scans when there is no room for them, and counting them.

use crate::model::Event;

#[derive(Default)]
pub struct Overflow {
    /// The last scan that a block was dropped of. The rest of it is of no use.
    broken_scan: Option<u64>,
    /// The scans that arrived whole, and were dropped.
    pub lost_scans: u64,
}

impl Overflow {
    /// Whether `event` is to be kept. The small ones always are, since the later scans would be misread without them.
    pub fn admits(&mut self, event: &Event, is_full: bool) -> bool {
        match event {
            Event::Samples(block) if is_full || self.broken_scan == Some(block.scan) => {
                self.broken_scan = Some(block.scan);
                false
            }
            Event::ScanEnd(end) if self.broken_scan == Some(end.scan) => {
                self.lost_scans += u64::from(event.completes_scan());
                false
            }
            _ => true,
        }
    }
}
