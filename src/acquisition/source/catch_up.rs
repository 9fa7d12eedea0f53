//! Joining a run that has gone on without a console. What the console would have co-added is read from the run's
//! recording, up to the very event with which the live ones begin.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crossbeam_channel::Receiver;

use crate::acquisition::run::{EventReceiver, RunHandle, Subscription};
use crate::acquisition::stated_settings::settings_stated_by;
use crate::dataset::{coadd_recorded, session_at};
use crate::model::{Result, TimedEvent};
use crate::pipeline::Session;
use crate::recording::{Index, Reader, is_recording};
use crate::settings::Layers;

/// In the order in which they are taken.
enum Step {
    /// Finding the last measurement, and its background.
    Indexing(Box<Index>),
    /// Reading from the start of that measurement, while the file grows.
    Reading,
    Subscribing(Receiver<Subscription>),
    /// Reading what was recorded before the subscription began.
    ReadingRest(Box<Subscription>),
}

/// What catching up has come to.
pub enum Found {
    NothingYet,
    /// The run as it stood when its last measurement began.
    Start(Box<Session>),
    Event(TimedEvent),
    /// There is no more to catch up with.
    Live {
        events: EventReceiver,
        /// Whether some of the earlier scans were not in the file.
        lacks_scans: bool,
    },
}

pub struct CatchUp {
    path: PathBuf,
    /// None if the file cannot be read, as a pipe cannot.
    reader: Option<Reader>,
    step: Step,
}

impl CatchUp {
    pub fn on(path: &Path) -> Self {
        let reader = if is_recording(path) { Reader::open(path).ok() } else { None };
        let reader = reader.map(|reader| reader.following(true));
        Self { path: path.into(), reader, step: Step::Indexing(Box::default()) }
    }

    /// Does a little of the work, which ends by about `deadline`.
    pub fn advance(&mut self, run: &RunHandle, layers: &Layers, deadline: Instant) -> Found {
        match std::mem::replace(&mut self.step, Step::Reading) {
            Step::Indexing(index) => self.find_start(index, layers, deadline).unwrap_or_else(|_| {
                self.reader = None;
                Found::NothingYet
            }),
            Step::Reading => self.next_event().unwrap_or_else(|| {
                self.step = Step::Subscribing(run.subscribe());
                Found::NothingYet
            }),
            Step::Subscribing(answer) => {
                self.step = match answer.recv_deadline(deadline) {
                    Ok(subscription) => self.read_up_to(subscription),
                    Err(_) => Step::Subscribing(answer),
                };
                Found::NothingYet
            }
            Step::ReadingRest(subscription) => {
                if let Some(event) = self.next_event() {
                    self.step = Step::ReadingRest(subscription);
                    return event;
                }
                let Subscription { events, storage } = *subscription;
                let lacks_scans = self.reader.is_none() || storage.in_journal + storage.in_memory + storage.lost > 0;
                Found::Live { events, lacks_scans }
            }
        }
    }

    fn find_start(&mut self, mut index: Box<Index>, layers: &Layers, deadline: Instant) -> Result<Found> {
        let Some(reader) = &mut self.reader else { return Ok(Found::NothingYet) };
        if !index.extend(reader, Some(deadline))? {
            self.step = Step::Indexing(index);
            return Ok(Found::NothingYet);
        }
        let Some(last) = index.measurements.len().checked_sub(1) else {
            index.seek(reader, 0)?;
            return Ok(Found::NothingYet);
        };
        let start = index.measurements[last].start;
        let settings = Arc::new(layers.with_data(settings_stated_by(&index.instrument_at(start))).resolve()?);
        let mut session = session_at(&index, last, &settings);
        if let Some(background) = index.background_of(last) {
            session.background = Some(coadd_recorded(&self.path, &index, background, &settings)?);
        }
        index.seek(reader, start)?;
        Ok(Found::Start(Box::new(session)))
    }

    fn read_up_to(&mut self, subscription: Subscription) -> Step {
        if let Some(reader) = &mut self.reader {
            reader.end_at(subscription.storage.bytes);
        }
        Step::ReadingRest(Box::new(subscription))
    }

    fn next_event(&mut self) -> Option<Found> {
        let Ok(next) = self.reader.as_mut()?.next() else {
            self.reader = None;
            return None;
        };
        next.map(Found::Event)
    }
}
