//! The events of a run that are not on a disk yet, and what a file must be told before it can take them.

use crate::model::{Event, Result, TimedEvent};
use crate::recording::{Preamble, ScanMark, Stored, Writer};

#[derive(Default)]
pub struct Pending {
    /// The oldest first.
    waiting: Vec<TimedEvent>,
    waiting_bytes: usize,
    /// What was in force before the first of those.
    preamble: Preamble,
    /// The blocks that have been stored of a scan whose end has not. A file that takes over needs them, or else that
    /// scan would be whole in neither.
    open_scan: Vec<TimedEvent>,
}

impl Pending {
    pub fn add(&mut self, timed: TimedEvent) {
        self.waiting_bytes += timed.bytes_in_memory();
        self.waiting.push(timed);
    }

    /// The memory that the waiting events take.
    pub fn bytes(&self) -> usize {
        self.waiting_bytes
    }

    /// How many whole scans end among them.
    pub fn scans(&self) -> u64 {
        self.waiting.iter().filter(|timed| timed.event.completes_scan()).count() as u64
    }

    /// The instrument, the settings and the measurement that are in force after them.
    pub fn in_force(&self) -> Vec<TimedEvent> {
        let mut preamble = self.preamble.clone();
        for timed in &self.waiting {
            preamble.update(timed);
        }
        preamble.events().cloned().collect()
    }

    /// Stores as many as `file` takes, which then wait no longer. It holds the scans up to `mark` already.
    /// `on_stored` sees each event that it takes.
    pub fn store_in(&mut self, file: &mut Writer, mark: ScanMark, mut on_stored: impl FnMut(&Event)) -> Result<()> {
        let lacking = self.open_scan.iter().filter(|timed| !mark.covers(&timed.event));
        let introduction: Vec<TimedEvent> = self.preamble.events().chain(lacking).cloned().collect();
        let Stored { events, result } = file.store(&introduction);
        introduction[..events].iter().for_each(|timed| on_stored(&timed.event));
        result?;

        let Stored { events, result } = file.store(&self.waiting);
        for timed in self.waiting.drain(..events) {
            self.waiting_bytes -= timed.bytes_in_memory();
            on_stored(&timed.event);
            self.preamble.update(&timed);
            match &timed.event {
                Event::Samples(block) => {
                    if self.open_scan.last().is_some_and(|last| !is_block_of(last, block.scan)) {
                        self.open_scan.clear();
                    }
                    self.open_scan.push(timed);
                }
                Event::ScanEnd(_) => self.open_scan.clear(),
                _ => {}
            }
        }
        result
    }
}

fn is_block_of(timed: &TimedEvent, scan: u64) -> bool {
    matches!(&timed.event, Event::Samples(block) if block.scan == scan)
}
