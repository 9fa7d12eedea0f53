//! A queue of events between two threads, bounded in bytes. It never blocks its sender, and an
//! overflow becomes an event.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};

use crate::model::text::counted;
use crate::model::{Event, TimedEvent, now};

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
    /// Since the user was last told.
    dropped_samples: usize,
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
                dropped_samples: 0,
            },
            receiver: EventReceiver { channel: receiver, queued_bytes },
        }
    }
}

fn size_in_memory(events: &[TimedEvent]) -> usize {
    let mut bytes = size_of_val(events);
    for timed in events {
        if let Event::Samples(block) = &timed.event {
            bytes += size_of_val(block.values.as_slice());
        }
    }
    bytes
}

impl EventSender {
    pub fn send(&mut self, mut events: Vec<TimedEvent>) {
        if self.queued_bytes.load(Ordering::Relaxed) > CAPACITY_BYTES {
            self.drop_scans(&mut events);
        } else if self.dropped_samples > 0 {
            let missed = counted(std::mem::take(&mut self.dropped_samples), "sample");
            let text = format!("{} could not keep up, and missed {missed}", self.reader_name);
            events.insert(0, TimedEvent { time: now(), event: Event::Fault(text) });
        }
        if !events.is_empty() {
            self.queued_bytes.fetch_add(size_in_memory(&events), Ordering::Relaxed);
            let _ = self.channel.send(events);
        }
    }

    /// Leaves only the small events, without which the later scans would be misread.
    fn drop_scans(&mut self, events: &mut Vec<TimedEvent>) {
        for timed in events.iter() {
            if let Event::Samples(block) = &timed.event {
                self.dropped_samples += block.samples();
            }
        }
        events.retain(|timed| !matches!(timed.event, Event::Samples(_) | Event::ScanEnd(_)));
    }
}

impl EventReceiver {
    pub fn receive(&self, timeout: Duration) -> Result<Vec<TimedEvent>, RecvTimeoutError> {
        let events = self.channel.recv_timeout(timeout)?;
        self.queued_bytes.fetch_sub(size_in_memory(&events), Ordering::Relaxed);
        Ok(events)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::SampleBlock;

    #[test]
    fn an_overflow_is_bounded_and_reported_with_its_size() {
        let EventQueue { mut sender, receiver } = EventQueue::read_by("the disk");
        for _ in 0..10 {
            let block = SampleBlock { values: vec![0.0; 1 << 20], ..SampleBlock::default() };
            sender.send(vec![TimedEvent { time: 0, event: Event::Samples(block) }]);
        }
        assert_eq!(std::iter::from_fn(|| receiver.receive(Duration::ZERO).ok()).count(), 6);
        sender.send(Vec::new());
        assert_eq!(
            receiver.receive(Duration::ZERO).unwrap()[0].event,
            Event::Fault("the disk could not keep up, and missed 4194304 samples".into())
        );
    }
}
