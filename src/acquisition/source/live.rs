//! A sampler as a source: its measurements, one after another.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use super::interface::{Action, Source, SourceState};
use crate::acquisition::file_names::{recording_name, time_stamp};
use crate::acquisition::run::{Run, SavedScans};
use crate::acquisition::stated_settings::settings_stated_by;
use crate::dataset::BackgroundFile;
use crate::model::text::counted;
use crate::model::{Event, Measurement, Result, Role, ScanEnd, TimedEvent};
use crate::pipeline::Session;
use crate::recording::Writer;
use crate::sampler::Sampler;
use crate::settings::{Layers, Settings, notes_on};
use crate::snapshot::{Notice, Progress, SourceInfo};

/// How long events are taken in before the next frame gets its turn.
const TIME_SLICE: Duration = Duration::from_millis(200);
/// How often it looks for events when it has caught up.
const IDLE_PACE: Duration = Duration::from_millis(50);

pub struct Live {
    run: Run,
    session: Session,
    background_file: BackgroundFile,
    layers: Layers,
    settings: Arc<Settings>,
    /// The number of the last measurement that was begun.
    last_begun: u32,
    /// The number of the last measurement that the user was told is complete.
    last_announced: u32,
    /// Whether events were still waiting when the time was up.
    has_backlog: bool,
    /// Whether the user has been told of the scans that the sampler stores.
    has_offered_download: bool,
}

impl Live {
    pub fn start(sampler: Sampler, file: Option<Writer>, layers: &Layers) -> Result<Self> {
        let settings = Arc::new(layers.resolve()?);
        let first = Measurement { number: 1, ..Measurement::default() };
        Ok(Self {
            last_begun: first.number,
            run: Run::start(sampler, file, layers.clone(), first, None),
            session: Session::new(Arc::clone(&settings)),
            background_file: BackgroundFile::default(),
            layers: layers.clone(),
            settings,
            last_announced: 0,
            has_backlog: false,
            has_offered_download: false,
        })
    }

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

    fn receive(&mut self, timed: TimedEvent, layers: &Layers, notices: &mut Vec<Notice>) {
        self.session.feed_timed(&timed);
        match timed.event {
            Event::Instrument(_) => self.adopt(layers, notices),
            Event::Fault(text) => notices.push(Notice::trouble(text)),
            Event::ScanEnd(ScanEnd { scan, fault: Some(why), .. }) => log::warn!("scan {scan} is left out: {why}"),
            _ => {}
        }
    }

    fn begin(&mut self, role: Role, name: String, target: Option<u32>) {
        self.last_begun += 1;
        self.run.begin(Measurement { number: self.last_begun, role, name, target }, None);
    }

    fn announce_stored_scans(&mut self, notices: &mut Vec<Notice>) {
        if let Some(result) = self.run.download_result() {
            notices.push(result.map_or_else(Notice::from, Notice::info));
        }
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
        if !current.is_complete() || self.last_announced == number {
            return;
        }
        self.last_announced = number;
        let scans = counted(current.accepted(), "scan");
        if role == Role::Sample {
            notices.push(Notice::info(format!("{scans} co-added; e exports the spectrum")));
            return;
        }
        let next_step = if self.session.instrument.shuttle {
            "n measures the sample"
        } else {
            "put the sample in the beam, and n measures it"
        };
        notices.push(Notice::info(format!("background of {scans} taken; {next_step}")));
        if number == self.last_begun {
            self.begin(Role::Monitor, String::new(), None);
        }
    }

    fn start_or_stop_recording(&self) -> Result<Notice> {
        if let Some(file) = self.run.status().storage.file {
            self.run.close_file();
            return Ok(Notice::info(format!("closed {}", file.display())));
        }
        let path = recording_name("run", &time_stamp(SystemTime::now()));
        self.run.record_to(&path)?;
        Ok(Notice::info(format!("recording to {}, with the scans so far", path.display())))
    }
}

impl Source for Live {
    fn advance(&mut self, layers: &Layers, notices: &mut Vec<Notice>) -> bool {
        self.adopt(layers, notices);
        let deadline = Instant::now() + TIME_SLICE;
        self.has_backlog = false;
        while !self.has_backlog
            && let Some(events) = self.run.events()
        {
            for timed in events {
                self.receive(timed, layers, notices);
            }
            self.has_backlog = Instant::now() > deadline;
        }
        self.announce_completion(notices);
        self.announce_stored_scans(notices);
        true
    }

    fn pace(&self) -> Option<Duration> {
        Some(if self.has_backlog { Duration::ZERO } else { IDLE_PACE })
    }

    fn state(&mut self, layers: &Layers) -> Result<SourceState> {
        let status = self.run.status();
        let info = SourceInfo {
            title: status.link.port.clone(),
            progress: Progress::Live(Box::new(status)),
            recorded_settings: self.layers.data.clone(),
            notes: notes_on(&layers.chosen, |key| self.settings.unused_live(key)),
            ..SourceInfo::default()
        };
        let settings = Arc::clone(&self.settings);
        Ok(SourceState::of_session(&mut self.session, &mut self.background_file, settings, layers, info))
    }

    fn obey(&mut self, action: Action, notices: &mut Vec<Notice>) -> Result<()> {
        match action {
            Action::Measure { role, name, target } => self.begin(role, name, target),
            Action::StartAgain => {
                let Measurement { role, name, target, .. } = self.session.current.measurement.clone();
                self.begin(role, name, target);
                notices.push(Notice::info("started again; the earlier scans stay in the recording or the journal"));
            }
            Action::Record => notices.push(self.start_or_stop_recording()?),
            Action::Download { .. } if self.run.status().link.stored_scans == 0 => {
                notices.push(Notice::info("the sampler holds no stored scans"));
            }
            Action::Download { erase } => {
                let path = recording_name("stored", &time_stamp(SystemTime::now()));
                self.run.download(path, erase, &self.layers);
            }
            _ => return Err(action.refusal()),
        }
        Ok(())
    }

    fn close(self: Box<Self>) -> Result<SavedScans> {
        self.run.finish().saved
    }
}
