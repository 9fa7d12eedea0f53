//! A queue of events between two threads, bounded in bytes. It never blocks its sender, and an
//! overflow becomes an event.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};

use super::overflow::Overflow;
use crate::model::text::counted;
use crate::model::{Event, TimedEvent};

const CAPACITY_BYTES: usize = 48 << 20;

pub struct EventQueue {
    pub sender: EventSender,
    pub receiver: EventReceiver,
}

pub struct EventSender {
    channel: Sender<Vec<TimedEvent>>,
    queued_bytes: Arc<AtomicUsize>,
    /// Who is behind when it overflows.
    reader_name: &'static str,
    overflow: Overflow,
    /// How many of the lost scans the user has been told of.
    reported_scans: u64,
}

pub struct EventReceiver {
    channel: Receiver<Vec<TimedEvent>>,
    queued_bytes: Arc<AtomicUsize>,
}

impl EventQueue {
    /// `reader_name` is for the message after an overflow.
    pub fn read_by(reader_name: &'static str) -> Self {
        let (sender, receiver) = unbounded();
        let queued_bytes = Arc::default();
        Self {
            sender: EventSender {
                channel: sender,
                queued_bytes: Arc::clone(&queued_bytes),
                reader_name,
                overflow: Overflow::default(),
                reported_scans: 0,
            },
            receiver: EventReceiver { channel: receiver, queued_bytes },
        }
    }
}

fn size_in_memory(events: &[TimedEvent]) -> usize {
    events.iter().map(TimedEvent::bytes_in_memory).sum()
}

impl EventSender {
    pub fn send(&mut self, mut events: Vec<TimedEvent>) {
        let is_full = self.queued_bytes.load(Ordering::Relaxed) > CAPACITY_BYTES;
        events.retain(|timed| self.overflow.admits(&timed.event, is_full));
        if !is_full && self.lost_scans() > self.reported_scans {
            let missed = counted(self.lost_scans() - self.reported_scans, "scan");
            self.reported_scans = self.lost_scans();
            events.push(TimedEvent::now(Event::Fault(format!(
                "{} could not keep up, and missed {missed}",
                self.reader_name
            ))));
        }
        if !events.is_empty() {
            self.queued_bytes.fetch_add(size_in_memory(&events), Ordering::Relaxed);
            let _ = self.channel.send(events);
        }
    }

    /// The whole scans that there was no room for.
    pub fn lost_scans(&self) -> u64 {
        self.overflow.lost_scans
    }

    pub fn has_receiver(&self) -> bool {
        Arc::strong_count(&self.queued_bytes) > 1
    }
}

impl EventReceiver {
    pub fn receive(&self, timeout: Duration) -> Result<Vec<TimedEvent>, RecvTimeoutError> {
        let events = self.channel.recv_timeout(timeout)?;
        self.queued_bytes.fetch_sub(size_in_memory(&events), Ordering::Relaxed);
        Ok(events)
    }

    /// The next events, if there are any.
    pub fn waiting(&self) -> Option<Vec<TimedEvent>> {
        self.receive(Duration::ZERO).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{SampleBlock, ScanEnd};

    #[test]
    fn an_overflow_is_bounded_and_reported_with_its_size() {
        let EventQueue { mut sender, receiver } = EventQueue::read_by("the disk");
        for scan in 1..=10 {
            let block = SampleBlock { scan, values: vec![0.0; 1 << 20], ..SampleBlock::default() };
            let end = ScanEnd { scan, ..ScanEnd::default() };
            sender.send([Event::Samples(block), Event::ScanEnd(end)].map(TimedEvent::now).into());
        }
        assert_eq!(std::iter::from_fn(|| receiver.waiting()).count(), 6);
        sender.send(Vec::new());
        assert_eq!(
            receiver.waiting().unwrap()[0].event,
            Event::Fault("the disk could not keep up, and missed 4 scans".into())
        );
    }
}
