//! The thread that puts every event on the disk: in the file that the user named, or in the journal.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::journal::{Copier, Journal};
use super::queue::{Inlet, Outlet};
use super::{Shared, stated};
use crate::model::{Event, Result, TimedEvent, now};
use crate::recording::Writer;
use crate::settings::Layers;
use crate::snapshot::Storage;

/// With the poller's gathering and the write itself, this keeps samples under a second from the disk.
const SYNC_EVERY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(50);

pub enum Request {
    Layers(Layers),
    Keep(Box<Writer>),
    Release,
}

/// A recording that has been closed.
#[derive(Debug, Clone)]
pub struct SavedFile {
    pub path: PathBuf,
    pub bytes: u64,
}

/// What a run has left on the disk.
#[derive(Debug, Clone, Default)]
pub struct SavedScans {
    pub files: Vec<SavedFile>,
    /// Whether there are scans in the journal alone.
    pub in_journal: bool,
}

impl SavedScans {
    /// Adds what a later run has left.
    pub fn add(&mut self, later: Self) {
        self.files.extend(later.files);
        self.in_journal |= later.in_journal;
    }
}

pub struct Recorder {
    file: Option<Writer>,
    journal: Option<Journal>,
    /// At work while the journal is being turned into the file; until then, events still go to the journal.
    copier: Option<Copier>,
    layers: Layers,
    /// What a new journal begins with.
    state: Vec<TimedEvent>,
    shared: Shared,
    kept: SavedScans,
    alarm: Option<String>,
    /// Whether the scans can be made again, and are not worth a journal after a clean end.
    disposable: bool,
}

impl Recorder {
    pub(super) fn new(file: Option<Writer>, layers: Layers, shared: Shared) -> Self {
        let disposable = shared.with(|status| {
            status.storage.file = file.as_ref().map(|file| file.path().into());
            status.link.port == crate::sampler::simulator::NAME
        });
        Self {
            file,
            journal: None,
            copier: None,
            layers,
            state: Vec::new(),
            shared,
            kept: SavedScans::default(),
            alarm: None,
            disposable,
        }
    }

    fn store(&mut self, timed: &TimedEvent) -> Result<()> {
        match (&mut self.journal, &mut self.file) {
            (Some(journal), _) => journal.write(timed, self.copier.is_some()),
            (None, Some(file)) => file.write(timed),
            (None, None) => {
                self.state.extend(
                    matches!(timed.event, Event::Instrument(_) | Event::Settings(_) | Event::Measurement(_))
                        .then(|| timed.clone()),
                );
                Ok(())
            }
        }
    }

    fn store_settings(&mut self) -> Result<()> {
        let settings = self.layers.resolve()?.processing();
        self.store(&TimedEvent { time: now(), event: Event::Settings(settings) })
    }

    fn take(&mut self, timed: &TimedEvent) -> Result<()> {
        let stored = self.store(timed);
        let Event::Instrument(instrument) = &timed.event else { return stored };
        self.layers.data = stated(instrument);
        self.store_settings().and(stored)
    }

    /// Copies some of the journal into the file, and changes over once the file has all of it.
    fn catch_up(&mut self, deadline: Option<Instant>) -> Result<()> {
        let (Some(copier), Some(journal), Some(file)) = (&mut self.copier, &mut self.journal, &mut self.file) else {
            return Ok(());
        };
        journal.writer().sync()?;
        if copier.copy(file, deadline)? {
            file.sync()?;
            self.copier = None;
            self.journal.take().into_iter().for_each(Journal::discard);
        }
        Ok(())
    }

    fn close_file(&mut self) -> Result<()> {
        let caught_up = self.catch_up(None);
        self.copier = None;
        let Some(file) = self.file.take() else { return Ok(()) };
        let path = file.path().into();
        self.state = file.state();
        self.kept.files.push(SavedFile { path, bytes: file.finish()? });
        caught_up
    }

    fn obey(&mut self, request: Request) -> Result<()> {
        match request {
            Request::Layers(layers) => {
                self.layers = layers.with_data(std::mem::take(&mut self.layers.data));
                self.store_settings()
            }
            Request::Keep(file) => {
                let closed = self.close_file();
                self.copier = self.journal.as_ref().map(Journal::copier);
                self.file = Some(*file);
                self.restate().and(closed)
            }
            Request::Release => self.close_file().and(self.sync()),
        }
    }

    fn restate(&mut self) -> Result<()> {
        std::mem::take(&mut self.state).iter().try_for_each(|timed| self.store(timed))
    }

    fn sync(&mut self) -> Result<()> {
        if self.file.is_none() && self.journal.is_none() {
            self.journal = Some(Journal::create()?);
            self.restate()?;
        }
        self.journal.as_mut().map(Journal::writer).into_iter().chain(&mut self.file).try_for_each(Writer::sync)
    }

    fn report(&mut self, result: Result<()>, news: &mut Vec<TimedEvent>) {
        if let Err(error) = result
            && self.alarm.replace(error.to_string()).is_none()
        {
            news.push(TimedEvent { time: now(), event: Event::Fault(format!("NOT RECORDING: {error}")) });
        }
    }

    fn publish(&mut self) {
        let wrapped = self.journal.as_ref().is_some_and(|journal| journal.wrapped);
        let bytes = self
            .file
            .as_ref()
            .map(Writer::len)
            .or(self.journal.as_mut().map(|journal| journal.writer().len()))
            .unwrap_or(0);
        let storage = Storage {
            file: self.file.as_ref().map(|file| file.path().into()),
            bytes,
            wrapped,
            alarm: self.alarm.clone(),
        };
        self.shared.with(|status| status.storage = storage);
    }

    pub(super) fn run(
        mut self,
        polled: &Outlet,
        requests: &Receiver<Request>,
        mut recorded: Inlet,
    ) -> Result<SavedScans> {
        let (mut news, mut synced, mut polling) = (Vec::new(), Instant::now(), true);
        let started = self.sync().and(self.store_settings());
        self.report(started, &mut news);
        while polling {
            let mut events =
                polled.receive(TICK).inspect_err(|why| polling = *why == RecvTimeoutError::Timeout).unwrap_or_default();
            let results: Vec<Result<()>> = events.iter().map(|timed| self.take(timed)).collect();
            let mut result = results.into_iter().collect::<Result<()>>();
            for request in requests.try_iter() {
                result = result.and(self.obey(request));
            }
            result = result.and(self.catch_up(Some(Instant::now() + TICK)));
            if synced.elapsed() >= SYNC_EVERY {
                synced = Instant::now();
                result = result.and(self.sync());
                if result.is_ok() && self.alarm.take().is_some() {
                    news.push(TimedEvent {
                        time: now(),
                        event: Event::Fault("the disk takes the recording again".into()),
                    });
                }
            }
            self.report(result, &mut news);
            news.iter().for_each(|timed| drop(self.store(timed)));
            events.append(&mut news);
            self.publish();
            recorded.send(events);
        }
        let closed = self.close_file();
        match self.journal.take() {
            Some(journal) if journal.has_samples && !(self.disposable && closed.is_ok()) => {
                self.kept.in_journal = true;
                journal.leave()?;
            }
            other => other.into_iter().for_each(Journal::discard),
        }
        closed.map(|()| self.kept)
    }
}
