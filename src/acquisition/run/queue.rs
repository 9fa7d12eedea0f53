//! A queue of events between two threads, bounded in bytes. It never blocks its sender, and an
//! overflow becomes an event.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};

use crate::model::text::counted;
use crate::model::{Event, TimedEvent, now};

const CAPACITY: usize = 48 << 20;

pub struct Inlet {
    sender: Sender<Vec<TimedEvent>>,
    held: Arc<AtomicUsize>,
    /// Who is behind when it overflows.
    reader: &'static str,
    dropped: usize,
}

pub struct Outlet {
    receiver: Receiver<Vec<TimedEvent>>,
    held: Arc<AtomicUsize>,
}

pub fn new(reader: &'static str) -> (Inlet, Outlet) {
    let ((sender, receiver), held) = (unbounded(), Arc::default());
    (Inlet { sender, held: Arc::clone(&held), reader, dropped: 0 }, Outlet { receiver, held })
}

fn bytes(events: &[TimedEvent]) -> usize {
    let own = |timed: &TimedEvent| {
        if let Event::Samples(block) = &timed.event { 8 * block.values.len() } else { 0 }
    };
    events.iter().map(|timed| size_of::<TimedEvent>() + own(timed)).sum()
}

impl Inlet {
    pub fn send(&mut self, mut events: Vec<TimedEvent>) {
        if self.held.load(Ordering::Relaxed) > CAPACITY {
            events.retain(|timed| {
                self.dropped += if let Event::Samples(block) = &timed.event { block.samples() } else { 0 };
                !matches!(timed.event, Event::Samples(_) | Event::ScanEnd(_))
            });
        } else if self.dropped > 0 {
            let text = format!(
                "{} could not keep up, and missed {}",
                self.reader,
                counted(std::mem::take(&mut self.dropped), "sample")
            );
            events.insert(0, TimedEvent { time: now(), event: Event::Fault(text) });
        }
        if !events.is_empty() {
            self.held.fetch_add(bytes(&events), Ordering::Relaxed);
            let _ = self.sender.send(events);
        }
    }
}

impl Outlet {
    pub fn receive(&self, timeout: Duration) -> Result<Vec<TimedEvent>, RecvTimeoutError> {
        let events = self.receiver.recv_timeout(timeout)?;
        self.held.fetch_sub(bytes(&events), Ordering::Relaxed);
        Ok(events)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::SampleBlock;

    #[test]
    fn an_overflow_is_bounded_and_reported_with_its_size() {
        let (mut inlet, outlet) = new("the disk");
        let block = || {
            vec![TimedEvent {
                time: 0,
                event: Event::Samples(SampleBlock { values: vec![0.0; 1 << 20], ..SampleBlock::default() }),
            }]
        };
        (0..10).for_each(|_| inlet.send(block()));
        assert_eq!(std::iter::from_fn(|| outlet.receive(Duration::ZERO).ok()).count(), 6);
        inlet.send(Vec::new());
        assert_eq!(
            outlet.receive(Duration::ZERO).unwrap()[0].event,
            Event::Fault("the disk could not keep up, and missed 4194304 samples".into())
        );
    }
}
