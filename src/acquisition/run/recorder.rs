//! The thread that puts every event on the disk, and then passes it on. A failure of the disk stops nothing.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::queue::{EventQueue, EventReceiver, EventSender};
use super::saved::SavedScans;
use super::shared::{RecorderReport, SharedRunState};
use super::store::Store;
use crate::acquisition::faults::{AFTER_A_FAULT, panic_if_asked};
use crate::acquisition::stated_settings::settings_stated_by;
use crate::model::text::{counted, printable};
use crate::model::{Event, TimedEvent};
use crate::recording::Writer;
use crate::sampler::simulator;
use crate::settings::Layers;
use crate::snapshot::{Notice, Storage};

/// With the poller's gathering and the write itself, this keeps samples under a second from the disk.
const FLUSH_EVERY: Duration = Duration::from_millis(500);
/// A fast sampler's events are stored sooner, once they take so much memory.
const FLUSH_AT_BYTES: usize = 4 << 20;
/// The longest that one round waits for events, or spends on copying the journal.
const TICK: Duration = Duration::from_millis(50);

pub enum RecorderRequest {
    SetLayers(Layers),
    /// Records to this file, starting with all the scans that no file has.
    RecordTo(Box<Writer>),
    /// Goes on in the journal.
    CloseFile,
    /// No terminal shows the run any more.
    LeaveAlone,
    Subscribe(Sender<Subscription>),
}

/// The events of a run from some moment on.
pub struct Subscription {
    /// They begin with what is in force.
    pub events: EventReceiver,
    /// The file as it was at that moment.
    pub storage: Storage,
}

pub struct Recorder {
    store: Store,
    layers: Layers,
    shared: SharedRunState,
    subscribers: Vec<EventSender>,
    last_flush: Instant,
    /// As it was last published.
    storage: Storage,
    /// The whole scans that have reached it.
    scans: u64,
}

impl Recorder {
    pub fn new(store: Store, layers: Layers, shared: SharedRunState, first_subscriber: EventSender) -> Self {
        let storage = store.status();
        shared.lock().status.storage = storage.clone();
        let subscribers = vec![first_subscriber];
        Self { store, layers, shared, subscribers, last_flush: Instant::now(), storage, scans: 0 }
    }

    /// Records the `polled` events and passes them on, until the polling thread ends.
    pub fn run(mut self, polled: &EventReceiver, requests: &Receiver<RecorderRequest>) -> SavedScans {
        let rounds = catch_unwind(AssertUnwindSafe(|| {
            self.add_settings();
            self.flush();
            while self.do_round(polled, requests) {}
        }));
        let state = self.shared.lock();
        let ending = state.ending.clone().filter(|_| rounds.is_ok());
        let missed_scans = state.missed_scans;
        // Simulated scans can be made again, and are not worth a journal after a clean end.
        let is_disposable = state.status.link.port == simulator::NAME && ending.is_some();
        drop(state);
        let mut saved = self.store.close(ending.as_deref().unwrap_or(AFTER_A_FAULT), is_disposable);
        saved.lost += missed_scans;
        saved
    }

    /// `false` after the last one.
    fn do_round(&mut self, polled: &EventReceiver, requests: &Receiver<RecorderRequest>) -> bool {
        panic_if_asked("recorder");
        let is_copying = self.store.is_copying();
        let received = polled.receive(if is_copying { Duration::ZERO } else { TICK });
        let is_last_round = matches!(received, Err(RecvTimeoutError::Disconnected));
        let mut events = received.unwrap_or_default();
        // Copying makes a round longer than the poller's.
        while is_copying && let Some(more) = polled.waiting() {
            events.extend(more);
        }
        events.iter().for_each(|timed| self.add(timed));
        let is_much_waiting = self.store.pending().bytes() > FLUSH_AT_BYTES && self.storage.in_memory == 0;
        if is_copying || is_much_waiting || self.last_flush.elapsed() >= FLUSH_EVERY {
            self.flush();
        }
        self.pass_on(events);

        for request in requests.try_iter() {
            self.obey(request);
            self.publish_status();
            self.shared.lock().open_requests -= 1;
        }
        self.publish_status();
        !is_last_round
    }

    /// There is seldom more than one subscriber, so the last gets the samples without a copy.
    fn pass_on(&mut self, events: Vec<TimedEvent>) {
        self.subscribers.retain(EventSender::has_receiver);
        let Some((last, others)) = self.subscribers.split_last_mut() else { return };
        for subscriber in others {
            subscriber.send(events.clone());
        }
        last.send(events);
    }

    /// Adds an event of the sampler's, and after an instrument's the settings that follow from it.
    fn add(&mut self, timed: &TimedEvent) {
        self.scans += u64::from(timed.event.completes_scan());
        self.store.add(timed.clone());
        if let Event::Instrument(instrument) = &timed.event {
            self.layers.data = settings_stated_by(instrument);
            self.add_settings();
        }
    }

    fn add_settings(&mut self) {
        // Each layer was checked when it was made.
        if let Ok(settings) = self.layers.resolve() {
            self.store.add(TimedEvent::now(Event::Settings(settings.processing())));
        }
    }

    fn flush(&mut self) {
        self.last_flush = Instant::now();
        self.store.flush(Some(self.last_flush + TICK));
    }

    fn obey(&mut self, request: RecorderRequest) {
        match request {
            RecorderRequest::SetLayers(layers) => {
                self.layers = layers.with_data(std::mem::take(&mut self.layers.data));
                self.add_settings();
            }
            RecorderRequest::RecordTo(file) => self.record_to(*file),
            RecorderRequest::CloseFile => self.close_file(),
            RecorderRequest::LeaveAlone => self.store.leave_alone(),
            RecorderRequest::Subscribe(reply) => self.subscribe(&reply),
        }
    }

    fn record_to(&mut self, file: Writer) {
        let before = self.store.status();
        let path = file.path().display().to_string();
        let beginning = match (&before.file, before.dropped_from_journal) {
            (Some(earlier), _) => format!("from where {} ends", earlier.display()),
            (None, 0) => "with the unrecorded scans so far".into(),
            (None, dropped) => {
                format!("without {} that the journal has dropped", counted(dropped, "scan"))
            }
        };
        if let Some(earlier) = &before.file {
            let text = format!("the earlier scans, and any background, are in {}", earlier.display());
            self.store.add(TimedEvent::now(Event::Fault(text)));
        }
        self.store.record_to(file);
        self.flush();
        // A failure speaks for itself.
        if self.store.status().alarm.is_none() {
            self.shared.lock().notices.push(Notice::info(format!("recording to {path}, {beginning}")));
        }
    }

    fn close_file(&mut self) {
        let Some(path) = self.store.status().file else { return };
        let closed = self.store.close_file("the recording was stopped with the key r");
        self.flush();
        let notice = closed.map_or_else(Notice::from, |()| Notice::info(format!("closed {}", path.display())));
        self.shared.lock().notices.push(notice);
    }

    fn subscribe(&mut self, reply: &Sender<Subscription>) {
        self.flush();
        let EventQueue { mut sender, receiver } = EventQueue::read_by("the processing");
        sender.send(self.store.pending().in_force());
        self.subscribers.push(sender);
        let _ = reply.send(Subscription { events: receiver, storage: self.store.status() });
    }

    /// A change in the disk's health goes to the logs, and into the recording for when that can be written again.
    fn publish_status(&mut self) {
        let storage = self.store.status();
        if let Some(news) = storage.news_since(&self.storage) {
            log::warn!("{}", printable(&news));
            self.store.add(TimedEvent::now(Event::Fault(news.clone())));
            self.shared.lock().log_lines.push(news);
        }
        let settled_scans = self.scans - self.store.pending().scans();
        let mut state = self.shared.lock();
        state.last_report = Some(RecorderReport { time: Instant::now(), settled_scans });
        state.status.storage = storage.clone();
        self.storage = storage;
    }
}
