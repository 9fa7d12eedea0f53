//! The thread that runs the pipeline on whatever its source holds now, and keeps the latest snapshot.
//!
//! Commands that wait are obeyed together, so work for a setting that has changed again is never done.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};

use super::extras::{Extras, Topic, Wants};
use super::run::Kept;
use super::run::journal::Left;
use super::snapshot::{About, Curve, Snapshot};
use super::source::{Action, News, Nothing, Source, Target, View};
use crate::model::{Axis, Error, Quantity, Result, Spectrum, Unit};
use crate::pipeline::{Beam, Inputs, Pipeline};
use crate::settings::{Layers, Settings};

#[derive(Debug, Clone)]
pub enum Command {
    Layers(Layers),
    Source(Action),
    Want(Wants),
    Open(Target),
    /// Writes the spectrum of that snapshot.
    Export(PathBuf, Arc<Snapshot>),
    /// Turns the journals of past runs into recordings.
    Recover,
    /// Asks for the source's final state at once.
    Hurry,
    Close,
}

struct Worker {
    source: Box<dyn Source>,
    layers: Layers,
    wants: Wants,
    /// What the extras were computed for: a count of commands, and the last scan's number.
    extras_for: (u64, Option<u64>),
    pipeline: Pipeline,
    slit: super::SlitFile,
    news: News,
    kept: Kept,
    /// The last snapshot, whose curves are used again if their data are the same.
    last: Snapshot,
    last_beam: Option<Beam>,
}

fn by_number(samples: Vec<f64>) -> Option<Arc<Curve>> {
    let axis = Axis::stepped(0.0, 1.0, samples.len());
    (samples.len() > 1).then(|| {
        Curve::of(Arc::new(Spectrum {
            axis,
            values: samples,
            unit: Unit::Wavenumber,
            quantity: Quantity::Interferogram,
        }))
    })
}

impl Worker {
    fn replace_source(&mut self, source: Box<dyn Source>) -> Result<()> {
        let kept = std::mem::replace(&mut self.source, source).close();
        (self.pipeline, self.last_beam) = Default::default();
        self.last.source += 1;
        let kept = kept?;
        self.news.extend(kept.journal.then(|| {
            ("the scans that were not recorded wait in the journal; `centerburst recover` keeps them".into(), false)
        }));
        self.kept.files.extend(kept.files);
        self.kept.journal |= kept.journal;
        Ok(())
    }

    fn obey(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Layers(layers) => self.layers = layers,
            Command::Source(action) => self.source.obey(action, &self.layers, &mut self.news)?,
            Command::Open(target) => {
                // A port has one holder, so to open it with other settings it is let go of first.
                if self.last.run().is_some_and(|run| target == Target::Port(run.link.port.clone())) {
                    self.replace_source(Box::new(Nothing))?;
                }
                self.replace_source(target.open(&self.layers, None)?)?;
            }
            Command::Export(path, snapshot) => {
                snapshot.export(&path)?;
                self.news.push((format!("wrote {}", path.display()), false));
            }
            Command::Recover => {
                for left in Left::all() {
                    self.news.push((format!("kept as {}", left.keep(None, false)?.display()), false));
                }
            }
            Command::Want(wants) => self.wants = wants,
            Command::Hurry => self.source.hurry(&self.layers),
            Command::Close => {}
        }
        Ok(())
    }

    fn show_interferogram(&mut self, view: &mut View) {
        let beam = view.sample.as_ref().and_then(|sample| sample.as_ref().ok()).filter(|_| view.arriving.is_none());
        if beam.is_none() || beam != self.last_beam.as_ref() {
            self.last.raw = beam.is_none();
            self.last.interferogram = match beam {
                Some(beam) => beam.against_path(&view.settings).map(|trace| Curve::of(Arc::new(trace))),
                None => {
                    view.arriving.take().or(view.recent.last().map(|scan| scan.signal.to_vec())).and_then(by_number)
                }
            };
            self.last_beam = beam.cloned();
        }
    }

    fn compute(&mut self) {
        for (text, bad) in self.news.drain(..) {
            log::log!(
                if bad { log::Level::Warn } else { log::Level::Info },
                "{}",
                crate::model::text::printable(&text)
            );
            self.last.notice = (self.last.notice.0 + 1, text, bad);
        }
        let mut view = match self.source.view(&self.layers) {
            Ok(view) => view,
            Err(error) => return self.last.result = Some(Err(error)),
        };
        if view.about.title != self.last.about.title {
            log::info!("opened {}", crate::model::text::printable(&view.about.title));
        }
        self.show_interferogram(&mut view);
        let View { about, settings, sample, background, recent, .. } = view;
        self.last.background = background.as_ref().ok().and_then(|named| Some(named.as_ref()?.0.clone()));
        let before = self.last.spectrum().cloned();
        self.last.result = sample.map(|sample| {
            let inputs = Inputs {
                sample: sample?,
                background: background?.map(|named| named.1),
                slit: self.slit.read(&settings)?,
            };
            let outcome = self
                .pipeline
                .run(&inputs, &settings.suited_to(about.measurement.as_ref(), inputs.background.is_some()))?;
            let same = before.clone().filter(|curve| Arc::ptr_eq(&curve.spectrum, &outcome.spectrum));
            let curve = same.unwrap_or_else(|| Curve::within(Arc::clone(&outcome.spectrum), outcome.bright_range()));
            Ok((outcome, curve))
        });
        (self.last.about, self.last.settings) = (about, settings);
        let now = (
            self.last.obeyed,
            recent
                .last()
                .map(|scan| scan.number)
                .filter(|_| matches!(self.wants.topic, Some(Topic::Alignment | Topic::Noise))),
        );
        if std::mem::replace(&mut self.extras_for, now) != now
            || before.as_ref().map(Arc::as_ptr) != self.last.spectrum().map(Arc::as_ptr)
        {
            self.last.extras = Arc::new(Extras::of(&self.last, &recent, &self.wants));
        }
    }

    fn run(mut self, commands: &Receiver<Command>, publish: impl Fn(Snapshot)) -> Result<Kept> {
        let (mut due, mut stale) = (Instant::now(), true);
        'running: loop {
            stale |= self.source.advance(&self.layers, &mut self.news);
            if stale && Instant::now() >= due {
                let started = Instant::now();
                self.compute();
                publish(self.last.clone());
                // However slow a frame is, half the time is left for taking in scans.
                due =
                    started + Duration::from_secs_f64(1.0 / self.last.settings.frame_rate.0).max(2 * started.elapsed());
                stale = false;
            }
            let until_due = stale.then(|| due.saturating_duration_since(Instant::now()));
            let first = match [self.source.pace(), until_due].into_iter().flatten().min() {
                Some(wait) => commands.recv_timeout(wait),
                None => commands.recv().map_err(|_| RecvTimeoutError::Disconnected),
            };
            let first =
                if matches!(first, Err(RecvTimeoutError::Disconnected)) { Some(Command::Close) } else { first.ok() };
            for command in first.into_iter().chain(commands.try_iter()) {
                if matches!(command, Command::Close) {
                    break 'running;
                }
                if let Err(error) = self.obey(command) {
                    self.news.push((error.to_string(), true));
                }
                self.last.obeyed += 1;
                (stale, due) = (true, Instant::now());
            }
        }
        let kept = self.source.close()?;
        self.kept.files.extend(kept.files);
        Ok(Kept { journal: self.kept.journal || kept.journal, ..self.kept })
    }
}

/// The means to command an engine and to look at its work.
#[derive(Clone)]
pub struct Remote {
    commands: Sender<Command>,
    latest: Arc<Mutex<Arc<Snapshot>>>,
}

impl Remote {
    pub fn send(&self, command: Command) {
        let _ = self.commands.send(command);
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&self.latest.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub struct Engine {
    pub remote: Remote,
    thread: JoinHandle<Result<Kept>>,
}

impl Snapshot {
    /// What there is to show before any work is done.
    pub fn empty(settings: Settings) -> Self {
        Self {
            obeyed: 0,
            source: 0,
            about: About::default(),
            settings: Arc::new(settings),
            background: None,
            interferogram: None,
            raw: false,
            result: None,
            extras: Arc::default(),
            notice: Default::default(),
        }
    }
}

impl Engine {
    /// Opens `target`, recording a live one to `output`. `wake` is called after each new snapshot.
    pub fn start(
        target: &Target,
        layers: Layers,
        output: Option<(&Path, bool)>,
        wake: impl Fn() + Send + 'static,
    ) -> Result<Self> {
        let last = Snapshot::empty(layers.resolve()?);
        let (commands, commanded) = unbounded();
        let remote = Remote { commands, latest: Arc::new(Mutex::new(Arc::new(last.clone()))) };
        let source = target.open(&layers, output)?;
        let worker = Worker {
            source,
            layers,
            wants: Wants::default(),
            extras_for: (u64::MAX, None),
            pipeline: Pipeline::default(),
            slit: Default::default(),
            news: News::new(),
            kept: Kept::default(),
            last,
            last_beam: None,
        };
        let latest = Arc::clone(&remote.latest);
        let publish = move |snapshot| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(snapshot);
            wake();
        };
        Ok(Self { remote, thread: std::thread::spawn(move || worker.run(&commanded, publish)) })
    }

    pub fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }

    /// Stops the source and closes its recording.
    pub fn close(self) -> Result<Kept> {
        self.remote.send(Command::Close);
        self.thread.join().unwrap_or_else(|_| Err(Error::Data("the processing failed; the scans so far are on the disk, and `centerburst recover` keeps any that were not recorded".into())))
    }
}
