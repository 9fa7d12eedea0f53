//! A sampler as a source: its measurements, one after another.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::catch_up::{CatchUp, Found};
use super::interface::{Action, RecordTo, Source, SourceState};
use crate::acquisition::file_names::recording_name_now;
use crate::acquisition::run::{EventReceiver, Run, RunHandle, RunSetup, SavedScans, StartedRun};
use crate::acquisition::stated_settings::settings_stated_by;
use crate::dataset::BackgroundFile;
use crate::model::text::counted;
use crate::model::{Error, Event, Measurement, Note, NoteKind, Result, Role, ScanEnd, TimedEvent};
use crate::pipeline::Session;
use crate::recording::{Index, Writer};
use crate::sampler::Sampler;
use crate::settings::{Layers, Settings, notes_on};
use crate::snapshot::{Notice, Progress, SourceInfo};

/// How long events are taken in before the next frame gets its turn.
const TIME_SLICE: Duration = Duration::from_millis(200);
/// How often it looks for events when it has caught up.
const IDLE_PACE: Duration = Duration::from_millis(50);

/// Where the events come from.
enum Feed {
    Recording(Box<CatchUp>),
    Run(EventReceiver),
}

pub struct Live {
    run: RunHandle,
    /// None if the run is that of `record`, which ends it itself.
    own_run: Option<Run>,
    feed: Feed,
    session: Session,
    background_file: BackgroundFile,
    layers: Layers,
    settings: Arc<Settings>,
    /// The number of the measurement that was shown when the user last asked for another, until a later one begins.
    asked_during: Option<u32>,
    /// The number of the last measurement that the user was told is complete.
    last_announced: u32,
    /// The number of a measurement that was joined without some of its earlier scans.
    partly_coadded: Option<u32>,
    /// Whether events were still waiting when the time was up.
    has_backlog: bool,
    /// Whether the user has been told of the scans that the sampler stores.
    has_offered_download: bool,
}

/// Starting.
impl Live {
    pub fn start(sampler: Sampler, file: Option<Writer>, layers: &Layers) -> Result<Self> {
        let setup = RunSetup { sampler, file, earlier: &Index::default(), layers: layers.clone(), plan: None };
        let StartedRun { run, events } = Run::start(setup);
        let live = Self::new(run.handle.clone(), Feed::Run(events), layers)?;
        Ok(Self { own_run: Some(run), ..live })
    }

    /// Joins the run of `record`.
    pub fn join(run: RunHandle, layers: &Layers) -> Result<Self> {
        let file = run.status().storage.file.unwrap_or_default();
        Self::new(run, Feed::Recording(Box::new(CatchUp::on(&file))), layers)
    }

    fn new(run: RunHandle, feed: Feed, layers: &Layers) -> Result<Self> {
        let settings = Arc::new(layers.resolve()?);
        Ok(Self {
            run,
            own_run: None,
            feed,
            session: Session::new(Arc::clone(&settings)),
            background_file: BackgroundFile::default(),
            layers: layers.clone(),
            settings,
            asked_during: None,
            last_announced: 0,
            partly_coadded: None,
            has_backlog: false,
            has_offered_download: false,
        })
    }
}

/// Following the run.
impl Live {
    /// Follows a change in the user's settings or the instrument's.
    fn adopt(&mut self, layers: &Layers, notices: &mut Vec<Notice>) {
        let layers = layers.with_data(settings_stated_by(&self.session.instrument));
        if layers == self.layers {
            return;
        }
        let Ok(settings) = layers.resolve() else { return };
        self.run.set_layers(&layers);
        self.layers = layers;
        self.settings = Arc::new(settings);
        if !self.session.adopt(&self.settings) {
            notices.push(Notice::trouble(
                "that setting acts on single scans, and the earlier ones are no longer in memory, so co-adding starts again",
            ));
        }
    }

    /// Takes in some events; `false` if there are none to take.
    fn take_in(&mut self, layers: &Layers, deadline: Instant, notices: &mut Vec<Notice>) -> bool {
        let found = match &mut self.feed {
            Feed::Recording(catch_up) => catch_up.advance(&self.run, layers, deadline),
            Feed::Run(events) => {
                let Some(events) = events.waiting() else { return false };
                for timed in events {
                    self.add_to_session(&timed, layers, notices);
                    tell_of_trouble(timed.event, notices);
                }
                return true;
            }
        };
        match found {
            Found::NothingYet => {}
            Found::Start(session) => {
                self.session = *session;
                self.adopt(layers, notices);
            }
            Found::Event(timed) => self.add_to_session(&timed, layers, notices),
            Found::Live { events, lacks_scans } => {
                self.feed = Feed::Run(events);
                self.partly_coadded = lacks_scans.then_some(self.session.current.measurement.number);
            }
        }
        true
    }

    fn add_to_session(&mut self, timed: &TimedEvent, layers: &Layers, notices: &mut Vec<Notice>) {
        self.session.feed_timed(timed);
        match &timed.event {
            Event::Instrument(_) => self.adopt(layers, notices),
            // Those of a schedule have no target, and are not what the user asked for.
            Event::Measurement(begun) if begun.target.is_some() || !self.is_scheduled() => {
                self.asked_during.take_if(|earlier| begun.number > *earlier);
            }
            _ => {}
        }
    }

    /// Whether it is a run of `record` that takes a set number of scans.
    fn is_scheduled(&self) -> bool {
        self.run.plan.as_ref().is_some_and(|plan| plan.scans.is_some())
    }

    fn announce_stored_scans(&mut self, notices: &mut Vec<Notice>) {
        if self.has_offered_download {
            return;
        }
        let stored = self.run.status().link.stored_scans;
        if stored > 0 {
            self.has_offered_download = true;
            let scans = counted(stored, "stored scan");
            notices
                .push(Notice::info(format!("the sampler holds {scans}; i downloads them, and I then erases it too")));
        }
    }

    /// Says that a measurement is complete. After a background, it goes on to watch the beam.
    fn announce_completion(&mut self, notices: &mut Vec<Notice>) {
        let current = &self.session.current;
        let Measurement { number, role, .. } = current.measurement;
        if !current.is_complete() || self.last_announced == number || matches!(self.feed, Feed::Recording(_)) {
            return;
        }
        self.last_announced = number;
        let scans = counted(current.accepted(), "scan");
        if role == Role::Sample {
            notices.push(Notice::info(format!("{scans} co-added; e exports the spectrum")));
            return;
        }
        let next_step = match (self.session.instrument.shuttle, self.is_scheduled()) {
            (true, true) => "record goes on with it",
            (false, true) => "put the sample in the beam before record's next measurement",
            (true, false) => "n measures the sample",
            (false, false) => "put the sample in the beam, and n measures it",
        };
        notices.push(Notice::info(format!("background of {scans} taken; {next_step}")));
        if self.asked_during.is_none() && !self.is_scheduled() {
            self.run.measure(Role::Monitor, String::new(), None);
        }
    }

    fn notes(&self, layers: &Layers) -> Vec<Note> {
        let mut notes = notes_on(&layers.chosen, |key| self.settings.unused_live(key));
        if matches!(self.feed, Feed::Recording(_)) {
            notes.push(Note::new(NoteKind::PartlyCoadded, "the scans so far are still being read from the recording"));
        } else if self.partly_coadded.is_some_and(|number| self.session.current.measurement.number <= number.max(1)) {
            let text = "some earlier scans could not be read from the recording, and are not in this spectrum";
            notes.push(Note::new(NoteKind::PartlyCoadded, text));
        }
        notes
    }
}

fn tell_of_trouble(event: Event, notices: &mut Vec<Notice>) {
    match event {
        Event::Fault(text) => notices.push(Notice::trouble(text)),
        Event::ScanEnd(ScanEnd { scan, fault: Some(why), .. }) => log::warn!("scan {scan} is left out: {why}"),
        _ => {}
    }
}

/// Doing what the user asks.
impl Live {
    /// A run of `record` keeps to its schedule, and has room for a measurement of the user's only between its own.
    fn measure(&mut self, role: Role, name: String, target: Option<u32>, notices: &mut Vec<Notice>) -> Result<()> {
        if self.is_scheduled() {
            let has_pauses = self.run.plan.as_ref().is_some_and(|plan| plan.every.is_some());
            if !has_pauses || target.is_none() {
                return Err(Error::Setting(
                    "record is taking the scans that it was given; `centerburst attach --stop` ends it".into(),
                ));
            }
            if self.run.status().schedule.is_some_and(|schedule| schedule.next_in.is_none()) {
                notices.push(Notice::info("it begins when record's own measurement is complete"));
            }
        }
        self.asked_during = Some(self.session.current.measurement.number);
        self.run.measure(role, name, target);
        Ok(())
    }

    fn start_or_stop_recording(&self) -> Result<()> {
        match self.run.status().storage.file {
            None => self.run.record_to(&recording_name_now("run"), false),
            Some(file) if self.own_run.is_none() => Err(belongs_to_record(&file)),
            Some(_) => {
                self.run.close_file();
                Ok(())
            }
        }
    }
}

fn belongs_to_record(file: &Path) -> Error {
    Error::Setting(format!("record keeps {} open; `centerburst attach --stop` ends it", file.display()))
}

impl Source for Live {
    fn advance(&mut self, layers: &Layers, notices: &mut Vec<Notice>) -> bool {
        self.adopt(layers, notices);
        let deadline = Instant::now() + TIME_SLICE;
        self.has_backlog = false;
        while !self.has_backlog && self.take_in(layers, deadline, notices) {
            self.has_backlog = Instant::now() > deadline;
        }
        self.announce_completion(notices);
        self.announce_stored_scans(notices);
        notices.extend(self.run.take_notices());
        true
    }

    fn pace(&self) -> Option<Duration> {
        Some(if self.has_backlog { Duration::ZERO } else { IDLE_PACE })
    }

    fn leave_alone(&mut self) {
        self.run.leave_alone();
    }

    fn state(&mut self, layers: &Layers) -> Result<SourceState> {
        let status = self.run.status();
        let info = SourceInfo {
            title: status.link.port.clone(),
            progress: Progress::Live(Box::new(status)),
            recorded_settings: self.layers.data.clone(),
            awaits_measurement: self.asked_during.is_some(),
            notes: self.notes(layers),
            ..SourceInfo::default()
        };
        let settings = Arc::clone(&self.settings);
        Ok(SourceState::of_session(&mut self.session, &mut self.background_file, settings, layers, info))
    }

    fn obey(&mut self, action: Action, notices: &mut Vec<Notice>) -> Result<()> {
        match action {
            Action::Measure { role, name, target } => self.measure(role, name, target, notices)?,
            Action::StartAgain => {
                let Measurement { role, name, target, .. } = self.session.current.measurement.clone();
                self.measure(role, name, target, notices)?;
                let is_disk_sound = self.run.status().storage.alarm.is_none();
                let earlier =
                    if is_disk_sound { "; the earlier scans stay in the recording or the journal" } else { "" };
                notices.push(Notice::info(format!("started again{earlier}")));
            }
            Action::Record => self.start_or_stop_recording()?,
            Action::RecordTo(RecordTo { path, force }) => self.run.record_to(&path, force)?,
            Action::Download { .. } if self.run.status().link.stored_scans == 0 => {
                notices.push(Notice::info("the sampler holds no stored scans"));
            }
            Action::Download { erase } => {
                let path = recording_name_now("stored");
                self.run.download(path, erase, &self.layers);
            }
            _ => return Err(action.refusal()),
        }
        Ok(())
    }

    fn close(self: Box<Self>, reason: &str) -> Result<SavedScans> {
        self.own_run.map_or(Ok(SavedScans::default()), |mut run| run.finish(reason))
    }
}
