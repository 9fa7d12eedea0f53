//! A sampler as a source: its measurements, one after another.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use super::interface::{Action, Source, SourceState};
use crate::acquisition::run::{Run, SavedScans, journal, stated};
use crate::dataset::BackgroundFile;
use crate::model::text::counted;
use crate::model::{Event, Measurement, Result, Role};
use crate::pipeline::Session;
use crate::recording::Writer;
use crate::sampler::Sampler;
use crate::settings::{Layers, Settings};
use crate::snapshot::{Notice, Progress, SourceInfo};

pub struct Live {
    run: Run,
    session: Session,
    background_file: BackgroundFile,
    layers: Layers,
    settings: Arc<Settings>,
    /// The last measurement that was begun, and the last whose end was told.
    begun: u32,
    told: u32,
    backlog: bool,
    /// Whether the sampler's stored scans have been offered.
    offered: bool,
}

impl Live {
    pub fn start(sampler: Sampler, file: Option<Writer>, layers: &Layers) -> Result<Self> {
        let settings = Arc::new(layers.resolve()?);
        let run = Run::start(sampler, file, layers.clone(), Measurement { number: 1, ..Measurement::default() }, None);
        let session = Session::new(Arc::clone(&settings));
        Ok(Self {
            run,
            session,
            background_file: BackgroundFile::default(),
            layers: layers.clone(),
            settings,
            begun: 1,
            told: 0,
            backlog: false,
            offered: false,
        })
    }

    fn adopt(&mut self, layers: &Layers, notices: &mut Vec<Notice>) {
        let layers = layers.with_data(stated(&self.session.instrument));
        if layers != self.layers
            && let Ok(settings) = layers.resolve()
        {
            self.run.set_layers(&layers);
            (self.layers, self.settings) = (layers, Arc::new(settings));
            if !self.session.adopt(&self.settings) {
                notices.push(Notice::trouble("that setting acts on single scans, and the earlier ones are no longer in memory, so co-adding starts again"));
            }
        }
    }

    fn begin(&mut self, role: Role, name: String, target: Option<u32>) {
        self.begun += 1;
        self.run.begin(Measurement { number: self.begun, role, name, target }, None);
    }

    fn tell_of_memory(&mut self, notices: &mut Vec<Notice>) {
        notices.extend(self.run.downloaded().map(|result| result.map_or_else(Notice::from, Notice::info)));
        let stored = if self.offered { 0 } else { self.run.status().link.stored };
        if stored > 0 {
            self.offered = true;
            notices.push(Notice::info(format!(
                "the sampler holds {}; i downloads them, and I then erases it too",
                counted(stored, "stored scan")
            )));
        }
    }

    fn tell_completion(&mut self, notices: &mut Vec<Notice>) {
        let (series, Measurement { number, role, .. }) =
            (&self.session.current, self.session.current.measurement.clone());
        if !series.is_complete() || std::mem::replace(&mut self.told, number) == number {
            return;
        }
        let scans = counted(series.accepted(), "scan");
        if role == Role::Sample {
            return notices.push(Notice::info(format!("{scans} co-added; e exports the spectrum")));
        }
        let next = if self.session.instrument.shuttle {
            "n measures the sample"
        } else {
            "put the sample in the beam, and n measures it"
        };
        notices.push(Notice::info(format!("background of {scans} taken; {next}")));
        if number == self.begun {
            self.begin(Role::Monitor, String::new(), None);
        }
    }
}

impl Source for Live {
    fn advance(&mut self, layers: &Layers, notices: &mut Vec<Notice>) -> bool {
        self.adopt(layers, notices);
        let deadline = Instant::now() + Duration::from_millis(200);
        self.backlog = false;
        while !self.backlog
            && let Some(events) = self.run.events()
        {
            for timed in events {
                self.session.feed_timed(&timed);
                match timed.event {
                    Event::Instrument(_) => self.adopt(layers, notices),
                    Event::Fault(text) => notices.push(Notice::trouble(text)),
                    Event::ScanEnd(end) => {
                        end.fault.into_iter().for_each(|why| log::warn!("scan {} is left out: {why}", end.scan))
                    }
                    _ => {}
                }
            }
            self.backlog = Instant::now() > deadline;
        }
        self.tell_completion(notices);
        self.tell_of_memory(notices);
        true
    }

    fn pace(&self) -> Option<Duration> {
        Some(Duration::from_millis(if self.backlog { 0 } else { 50 }))
    }

    fn state(&mut self, layers: &Layers) -> Result<SourceState> {
        let status = self.run.status();
        let about = SourceInfo {
            title: status.link.port.clone(),
            progress: Progress::Live(Box::new(status)),
            recorded_settings: self.layers.data.clone(),
            ..SourceInfo::default()
        };
        Ok(SourceState::of_session(
            &mut self.session,
            &mut self.background_file,
            Arc::clone(&self.settings),
            layers,
            about,
        ))
    }

    fn obey(&mut self, action: Action, notices: &mut Vec<Notice>) -> Result<()> {
        match (action, self.run.status().storage.file) {
            (Action::Measure { role, name, target }, _) => self.begin(role, name, target),
            (Action::Record, Some(file)) => {
                self.run.stop_keeping();
                notices.push(Notice::info(format!("closed {}", file.display())));
            }
            (Action::Record, None) => {
                let path = journal::free_name(&format!("run-{}", journal::stamp(SystemTime::now())), "mcap");
                self.run.keep(path.clone())?;
                notices.push(Notice::info(format!("recording to {}, with the scans so far", path.display())));
            }
            (Action::Download { .. }, _) if self.run.status().link.stored == 0 => {
                notices.push(Notice::info("the sampler holds no stored scans"))
            }
            (Action::Download { erase }, _) => self.run.download(
                journal::free_name(&format!("stored-{}", journal::stamp(SystemTime::now())), "mcap"),
                erase,
                &self.layers,
            ),
            (other, _) => return Err(other.refusal()),
        }
        Ok(())
    }

    fn close(self: Box<Self>) -> Result<SavedScans> {
        self.run.finish().saved
    }
}
