//! The thread that puts every event on the disk: in the file that the user named, or in the journal.
//!
//! A failure of the disk stops nothing. `first.and(second)` does both steps, and keeps the first error.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::journal::{Journal, JournalCopier};
use super::queue::{EventReceiver, EventSender};
use super::saved::{SavedFile, SavedScans};
use super::shared::SharedRunState;
use crate::acquisition::stated_settings::settings_stated_by;
use crate::model::{Event, Result, TimedEvent, now};
use crate::recording::Writer;
use crate::sampler::simulator;
use crate::settings::Layers;
use crate::snapshot::Storage;

/// With the poller's gathering and the write itself, this keeps samples under a second from the disk.
const SYNC_EVERY: Duration = Duration::from_millis(500);
/// The longest that one round waits for events, or spends on copying the journal.
const TICK: Duration = Duration::from_millis(50);

pub enum RecorderRequest {
    SetLayers(Layers),
    /// Records to this file, starting with all that the journal holds.
    RecordTo(Box<Writer>),
    /// Goes on in the journal.
    CloseFile,
}

pub struct Recorder {
    file: Option<Writer>,
    journal: Option<Journal>,
    /// At work while the journal is being turned into the file; until then, events still go to the journal.
    copier: Option<JournalCopier>,
    layers: Layers,
    /// The instrument, settings and measurement in force, with which the next file or journal begins.
    preamble: Vec<TimedEvent>,
    shared: SharedRunState,
    saved: SavedScans,
    last_sync: Instant,
    /// Why nothing is reaching the disk.
    alarm: Option<String>,
    /// The recorder's own events about the disk, until they are passed on.
    disk_faults: Vec<TimedEvent>,
    /// Simulated scans can be made again, and are not worth a journal after a clean end.
    is_simulated: bool,
}

impl Recorder {
    pub fn new(file: Option<Writer>, layers: Layers, shared: SharedRunState) -> Self {
        shared.lock().status.storage.file = file.as_ref().map(|file| file.path().into());
        let is_simulated = shared.lock().status.link.port == simulator::NAME;
        Self {
            file,
            journal: None,
            copier: None,
            layers,
            preamble: Vec::new(),
            shared,
            saved: SavedScans::default(),
            last_sync: Instant::now(),
            alarm: None,
            disk_faults: Vec::new(),
            is_simulated,
        }
    }

    /// Records the `polled` events and passes them on, until the polling thread ends.
    pub fn run(
        mut self,
        polled: &EventReceiver,
        requests: &Receiver<RecorderRequest>,
        mut recorded: EventSender,
    ) -> Result<SavedScans> {
        let started = self.sync().and(self.store_settings());
        self.raise_alarm_if_failed(started);
        loop {
            let received = polled.receive(TICK);
            let is_last_round = matches!(received, Err(RecvTimeoutError::Disconnected));
            let mut events = received.unwrap_or_default();
            let result = self.write_round(&events, requests);
            self.raise_alarm_if_failed(result);
            for fault in std::mem::take(&mut self.disk_faults) {
                // The alarm has been raised already if this fails.
                let _ = self.store(&fault);
                events.push(fault);
            }
            self.publish_status();
            recorded.send(events);
            if is_last_round {
                return self.close();
            }
        }
    }

    /// Does all the writing that is due.
    fn write_round(&mut self, events: &[TimedEvent], requests: &Receiver<RecorderRequest>) -> Result<()> {
        let mut result = Ok(());
        for timed in events {
            result = result.and(self.record(timed));
        }
        for request in requests.try_iter() {
            result = result.and(self.obey(request));
        }
        result = result.and(self.copy_journal(Some(Instant::now() + TICK)));
        if self.last_sync.elapsed() >= SYNC_EVERY {
            self.last_sync = Instant::now();
            result.and(self.sync())?;
            self.clear_alarm();
            return Ok(());
        }
        result
    }

    /// Stores an event of the sampler's, and after an instrument's the settings that follow from it.
    fn record(&mut self, timed: &TimedEvent) -> Result<()> {
        let stored = self.store(timed);
        let Event::Instrument(instrument) = &timed.event else { return stored };
        self.layers.data = settings_stated_by(instrument);
        self.store_settings().and(stored)
    }

    fn store(&mut self, timed: &TimedEvent) -> Result<()> {
        if let Some(journal) = &mut self.journal {
            return journal.write(timed, self.copier.is_some());
        }
        if let Some(file) = &mut self.file {
            return file.write(timed);
        }
        if matches!(timed.event, Event::Instrument(_) | Event::Settings(_) | Event::Measurement(_)) {
            self.preamble.push(timed.clone());
        }
        Ok(())
    }

    fn store_settings(&mut self) -> Result<()> {
        let settings = self.layers.resolve()?.processing();
        self.store(&TimedEvent { time: now(), event: Event::Settings(settings) })
    }

    fn store_preamble(&mut self) -> Result<()> {
        for timed in std::mem::take(&mut self.preamble) {
            self.store(&timed)?;
        }
        Ok(())
    }

    fn obey(&mut self, request: RecorderRequest) -> Result<()> {
        match request {
            RecorderRequest::SetLayers(layers) => {
                self.layers = layers.with_data(std::mem::take(&mut self.layers.data));
                self.store_settings()
            }
            RecorderRequest::RecordTo(file) => {
                let closed = self.close_file();
                self.copier = self.journal.as_ref().map(Journal::copier);
                self.file = Some(*file);
                self.store_preamble().and(closed)
            }
            RecorderRequest::CloseFile => self.close_file().and(self.sync()),
        }
    }

    /// Copies some of the journal into the file, and changes over once the file has all of it.
    fn copy_journal(&mut self, deadline: Option<Instant>) -> Result<()> {
        let (Some(copier), Some(journal), Some(file)) = (&mut self.copier, &mut self.journal, &mut self.file) else {
            return Ok(());
        };
        journal.sync()?;
        let has_caught_up = copier.copy(file, deadline)?;
        if has_caught_up {
            file.sync()?;
            self.copier = None;
            if let Some(journal) = self.journal.take() {
                journal.discard();
            }
        }
        Ok(())
    }

    /// Forces what has been written onto the disk. Starts a journal if there is nothing to write to.
    fn sync(&mut self) -> Result<()> {
        if self.file.is_none() && self.journal.is_none() {
            self.journal = Some(Journal::create()?);
            self.store_preamble()?;
        }
        if let Some(journal) = &mut self.journal {
            journal.sync()?;
        }
        if let Some(file) = &mut self.file {
            file.sync()?;
        }
        Ok(())
    }

    /// The user is told once, however long the failure lasts.
    fn raise_alarm_if_failed(&mut self, result: Result<()>) {
        let Err(error) = result else { return };
        if self.alarm.is_none() {
            self.add_disk_fault(format!("NOT RECORDING: {error}"));
        }
        self.alarm = Some(error.to_string());
    }

    fn clear_alarm(&mut self) {
        if self.alarm.take().is_some() {
            self.add_disk_fault("the disk takes the recording again".into());
        }
    }

    fn add_disk_fault(&mut self, text: String) {
        self.disk_faults.push(TimedEvent { time: now(), event: Event::Fault(text) });
    }

    fn publish_status(&self) {
        let file_bytes = self.file.as_ref().map(Writer::len);
        let journal_bytes = self.journal.as_ref().map(Journal::bytes_in_open_segment);
        self.shared.lock().status.storage = Storage {
            file: self.file.as_ref().map(|file| file.path().into()),
            bytes: file_bytes.or(journal_bytes).unwrap_or(0),
            wrapped: self.journal.as_ref().is_some_and(|journal| journal.has_dropped_scans),
            alarm: self.alarm.clone(),
        };
    }

    fn close_file(&mut self) -> Result<()> {
        let copied = self.copy_journal(None);
        self.copier = None;
        let Some(file) = self.file.take() else { return Ok(()) };
        let path = file.path().into();
        self.preamble = file.preamble();
        let bytes = file.finish()?;
        self.saved.files.push(SavedFile { path, bytes });
        copied
    }

    /// Closes the file, and leaves the journal on the disk if it holds scans that could not be made again.
    fn close(mut self) -> Result<SavedScans> {
        let closed = self.close_file();
        if let Some(journal) = self.journal.take() {
            let is_disposable = self.is_simulated && closed.is_ok();
            if journal.has_samples && !is_disposable {
                self.saved.in_journal = true;
                journal.close()?;
            } else {
                journal.discard();
            }
        }
        closed.map(|()| self.saved)
    }
}
