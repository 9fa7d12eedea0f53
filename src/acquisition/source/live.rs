//! A sampler as a source: its measurements, one after another.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use super::{Action, News, Source, View, misplaced, view_of};
use crate::acquisition::run::{Kept, Run, journal, stated};
use crate::acquisition::side::Backgrounds;
use crate::acquisition::snapshot::{About, Progress};
use crate::model::text::counted;
use crate::model::{Event, Measurement, Result, Role};
use crate::pipeline::Session;
use crate::recording::Writer;
use crate::sampler::Sampler;
use crate::settings::{Layers, Settings};

pub struct Live {
    run: Run,
    session: Session,
    backgrounds: Backgrounds,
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
            backgrounds: Backgrounds::default(),
            layers: layers.clone(),
            settings,
            begun: 1,
            told: 0,
            backlog: false,
            offered: false,
        })
    }

    fn adopt(&mut self, layers: &Layers, news: &mut News) {
        let layers = layers.with_data(stated(&self.session.instrument));
        if layers != self.layers
            && let Ok(settings) = layers.resolve()
        {
            self.run.set_layers(&layers);
            (self.layers, self.settings) = (layers, Arc::new(settings));
            if !self.session.adopt(&self.settings) {
                news.push(("that setting acts on single scans, and the earlier ones are no longer in memory, so co-adding starts again".into(), true));
            }
        }
    }

    fn begin(&mut self, role: Role, name: String, target: Option<u32>) {
        self.begun += 1;
        self.run.begin(Measurement { number: self.begun, role, name, target }, None);
    }

    fn tell_of_memory(&mut self, news: &mut News) {
        news.extend(
            self.run
                .downloaded()
                .map(|result| result.map_or_else(|error| (error.to_string(), true), |text| (text, false))),
        );
        let stored = if self.offered { 0 } else { self.run.status().link.stored };
        if stored > 0 {
            self.offered = true;
            news.push((
                format!(
                    "the sampler holds {}; i downloads them, and I then erases it too",
                    counted(stored, "stored scan")
                ),
                false,
            ));
        }
    }

    fn tell_completion(&mut self, news: &mut News) {
        let (series, Measurement { number, role, .. }) =
            (&self.session.current, self.session.current.measurement.clone());
        if !series.is_complete() || std::mem::replace(&mut self.told, number) == number {
            return;
        }
        let scans = counted(series.accepted(), "scan");
        if role == Role::Sample {
            return news.push((format!("{scans} co-added; e exports the spectrum"), false));
        }
        let next = if self.session.instrument.shuttle {
            "n measures the sample"
        } else {
            "put the sample in the beam, and n measures it"
        };
        news.push((format!("background of {scans} taken; {next}"), false));
        if number == self.begun {
            self.begin(Role::Monitor, String::new(), None);
        }
    }
}

impl Source for Live {
    fn advance(&mut self, layers: &Layers, news: &mut News) -> bool {
        self.adopt(layers, news);
        let deadline = Instant::now() + Duration::from_millis(200);
        self.backlog = false;
        while !self.backlog
            && let Some(events) = self.run.events()
        {
            for stamped in events {
                self.session.feed_at(&stamped);
                match stamped.event {
                    Event::Instrument(_) => self.adopt(layers, news),
                    Event::Fault(text) => news.push((text, true)),
                    Event::ScanEnd(end) => {
                        end.fault.into_iter().for_each(|why| log::warn!("scan {} is left out: {why}", end.scan))
                    }
                    _ => {}
                }
            }
            self.backlog = Instant::now() > deadline;
        }
        self.tell_completion(news);
        self.tell_of_memory(news);
        true
    }

    fn pace(&self) -> Option<Duration> {
        Some(Duration::from_millis(if self.backlog { 0 } else { 50 }))
    }

    fn view(&mut self, layers: &Layers) -> Result<View> {
        let status = self.run.status();
        let about = About {
            title: status.link.port.clone(),
            progress: Progress::Live(Box::new(status)),
            data: self.layers.data.clone(),
            ..About::default()
        };
        Ok(view_of(&mut self.session, &mut self.backgrounds, Arc::clone(&self.settings), layers, about))
    }

    fn obey(&mut self, action: Action, _: &Layers, news: &mut News) -> Result<()> {
        match (action, self.run.status().storage.file) {
            (Action::Measure { role, name, target }, _) => self.begin(role, name, target),
            (Action::Record, Some(file)) => {
                self.run.stop_keeping();
                news.push((format!("closed {}", file.display()), false));
            }
            (Action::Record, None) => {
                let path = journal::free_name(&format!("run-{}", journal::stamp(SystemTime::now())), "mcap");
                self.run.keep(path.clone())?;
                news.push((format!("recording to {}, with the scans so far", path.display()), false));
            }
            (Action::Download { .. }, _) if self.run.status().link.stored == 0 => {
                news.push(("the sampler holds no stored scans".into(), false))
            }
            (Action::Download { erase }, _) => self.run.download(
                journal::free_name(&format!("stored-{}", journal::stamp(SystemTime::now())), "mcap"),
                erase,
                &self.layers,
            ),
            (other, _) => return Err(misplaced(&other)),
        }
        Ok(())
    }

    fn close(self: Box<Self>) -> Result<Kept> {
        self.run.finish().1
    }
}
