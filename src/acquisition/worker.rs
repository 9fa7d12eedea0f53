//! The engine's thread: it runs the pipeline on whatever its source holds now, and publishes snapshots.
//!
//! Commands that wait are obeyed together, so work for a setting that has changed again is never done.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::command::Command;
use super::faults::{AFTER_A_FAULT, panic_if_asked};
use super::run::SavedScans;
use super::run::journal::AbandonedJournal;
use super::source::{NoSource, Source, SourceState, Target};
use crate::dataset::{SlitFile, table_of};
use crate::formats::export::Format;
use crate::formats::output;
use crate::model::text::printable;
use crate::model::{Axis, Error, Result, Scan, Spectrum};
use crate::pipeline::{Beam, Inputs, Pipeline, ProcessedSpectrum};
use crate::settings::Layers;
use crate::snapshot::{Curve, Notice, Readouts, ShownSpectrum, Snapshot, ViewRequest};

/// The time between two snapshots while no terminal shows them.
const UNWATCHED_FRAME_TIME: Duration = Duration::from_secs(1);

/// What the readouts depend on besides the spectrum.
#[derive(PartialEq)]
struct ReadoutsBasis {
    commands_obeyed: u64,
    /// The number of the last scan, if the view is of single scans.
    last_scan: Option<u64>,
}

pub struct Worker {
    source: Box<dyn Source>,
    layers: Layers,
    request: ViewRequest,
    pipeline: Pipeline,
    slit_file: SlitFile,
    /// What the user has yet to be told.
    notices: Vec<Notice>,
    /// What the sources that were closed have left on the disk.
    saved: SavedScans,
    /// The last one, whose parts are used again where their data are the same.
    snapshot: Snapshot,
    /// The beam that its interferogram is of.
    drawn_beam: Option<Beam>,
    readouts_basis: Option<ReadoutsBasis>,
    is_watched: bool,
}

/// Raw samples, against their numbers.
fn raw_curve(samples: Vec<f64>) -> Option<Arc<Curve>> {
    let axis = Axis::stepped(0.0, 1.0, samples.len());
    (samples.len() > 1).then(|| Curve::of(Arc::new(Spectrum::interferogram(axis, samples))))
}

fn export(snapshot: &Snapshot, path: &Path) -> Result<()> {
    let processed = snapshot.processed().ok_or(Error::Data("there is no spectrum to export yet".into()))?;
    let label = if snapshot.source.instrument.simulated { " (simulated)" } else { "" };
    let table = table_of(processed, &format!("{}{label}", snapshot.title()), &snapshot.settings);
    let format = Format::choose(None, Some(path))?;
    output::to_file(path, false, |out| table.write(format, out))
}

/// The next command, unless none comes within `patience`. A console that has gone counts as having said to close.
fn next_command(commands: &Receiver<Command>, patience: Option<Duration>) -> Option<Command> {
    let close = || Command::Close(AFTER_A_FAULT.into());
    let Some(patience) = patience else { return Some(commands.recv().unwrap_or_else(|_| close())) };
    match commands.recv_timeout(patience) {
        Ok(command) => Some(command),
        Err(RecvTimeoutError::Disconnected) => Some(close()),
        Err(RecvTimeoutError::Timeout) => None,
    }
}

impl Worker {
    pub fn new(source: Box<dyn Source>, layers: Layers, snapshot: Snapshot) -> Self {
        Self {
            source,
            layers,
            request: ViewRequest::default(),
            pipeline: Pipeline::default(),
            slit_file: SlitFile::default(),
            notices: Vec::new(),
            saved: SavedScans::default(),
            snapshot,
            drawn_beam: None,
            readouts_basis: None,
            is_watched: true,
        }
    }

    /// Works until it is told to close.
    pub fn run(mut self, commands: &Receiver<Command>, publish: impl Fn(Snapshot)) -> Result<SavedScans> {
        let mut next_frame = Instant::now();
        let mut is_stale = true;
        loop {
            panic_if_asked("engine");
            is_stale |= self.source.advance(&self.layers, &mut self.notices);
            if is_stale && Instant::now() >= next_frame {
                let started = Instant::now();
                self.update_snapshot();
                publish(self.snapshot.clone());
                is_stale = false;
                // However slow a frame is, half the time is left for taking in scans.
                next_frame = started + self.frame_time().max(2 * started.elapsed());
            }
            let until_frame = is_stale.then(|| next_frame.saturating_duration_since(Instant::now()));
            let patience = self.source.pace().into_iter().chain(until_frame).min();
            for command in next_command(commands, patience).into_iter().chain(commands.try_iter()) {
                if let Command::Close(reason) = command {
                    self.saved.add(self.source.close(&reason)?);
                    return Ok(self.saved);
                }
                if let Err(error) = self.obey(command) {
                    self.notices.push(error.into());
                }
                self.snapshot.commands_obeyed += 1;
                is_stale = true;
                next_frame = Instant::now();
            }
        }
    }

    fn frame_time(&self) -> Duration {
        if self.is_watched {
            Duration::from_secs_f64(1.0 / self.snapshot.settings.frame_rate)
        } else {
            UNWATCHED_FRAME_TIME
        }
    }

    fn obey(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Layers(layers) => self.layers = layers,
            Command::Source(action) => self.source.obey(action, &mut self.notices)?,
            Command::View(request) => self.request = request,
            Command::Open(target) => {
                // A port has one holder, so to open it with other settings it is let go of first.
                if self.snapshot.run().is_some_and(|run| target == Target::Port(run.link.port.clone())) {
                    self.replace_source(Box::new(NoSource))?;
                }
                self.replace_source(target.open(&self.layers, None)?)?;
            }
            Command::Export { path, snapshot } => {
                export(&snapshot, &path)?;
                self.notices.push(Notice::info(format!("wrote {}", path.display())));
            }
            Command::Recover => {
                for journal in AbandonedJournal::all() {
                    self.notices.push(Notice::info(journal.recover(None, false)?.to_string()));
                }
            }
            Command::SkipToEnd => self.source.skip_to_end(&self.layers),
            Command::Watched(is_watched) => {
                self.is_watched = is_watched;
                if !is_watched {
                    self.source.leave_alone();
                }
            }
            Command::Close(_) => {}
        }
        Ok(())
    }

    fn replace_source(&mut self, source: Box<dyn Source>) -> Result<()> {
        let old_source = std::mem::replace(&mut self.source, source);
        self.pipeline = Pipeline::default();
        self.drawn_beam = None;
        self.snapshot.source_number += 1;
        let saved = old_source.close("another port or a file was opened in the console")?;
        self.notices.extend(saved.lines().into_iter().map(Notice::info));
        self.notices.extend(saved.loss().map(Notice::from));
        self.saved.add(saved);
        Ok(())
    }

    fn update_snapshot(&mut self) {
        self.pass_on_notices();
        let mut state = match self.source.state(&self.layers) {
            Ok(state) => state,
            Err(error) => {
                self.snapshot.result = Some(Err(error));
                return;
            }
        };
        if state.info.title != self.snapshot.source.title {
            log::info!("opened {}", printable(&state.info.title));
        }
        self.update_interferogram(&mut state);

        let earlier_curve = self.snapshot.spectrum().cloned();
        let processed = state.sample.take().map(|sample| self.process(sample?, &state));
        self.snapshot.result = processed.map(|processed| Ok(ShownSpectrum::new(processed?, earlier_curve.as_ref())));
        self.snapshot.background_name = state.background.ok().flatten().map(|background| background.name);
        self.snapshot.source = state.info;
        self.snapshot.settings = state.settings;

        let spectrum_is_new = earlier_curve.as_ref().map(Arc::as_ptr) != self.snapshot.spectrum().map(Arc::as_ptr);
        self.update_readouts(&state.recent_scans, spectrum_is_new);
    }

    /// All go to the log, and the last to the message line.
    fn pass_on_notices(&mut self) {
        for notice in self.notices.drain(..) {
            let level = if notice.is_trouble { log::Level::Warn } else { log::Level::Info };
            log::log!(level, "{}", printable(&notice.text));
            self.snapshot.notice = Some(notice);
            self.snapshot.notice_number += 1;
        }
    }

    /// Shows the co-add, unless a scan is being watched as it arrives or there is only a raw one.
    fn update_interferogram(&mut self, state: &mut SourceState) {
        let beam = match (&state.sample, &state.arriving_scan) {
            (Some(Ok(beam)), None) => Some(beam.clone()),
            _ => None,
        };
        if beam.is_some() && beam == self.drawn_beam {
            return;
        }
        self.snapshot.is_raw_scan = beam.is_none();
        self.snapshot.interferogram = match &beam {
            Some(Beam::Interferogram(coadded)) => {
                Some(Curve::of(Arc::new(coadded.against_path(state.settings.convention))))
            }
            Some(Beam::Spectrum(_)) => None,
            None => {
                let last_scan = || state.recent_scans.last().map(|scan| scan.signal.to_vec());
                state.arriving_scan.take().or_else(last_scan).and_then(raw_curve)
            }
        };
        self.drawn_beam = beam;
    }

    fn process(&mut self, sample: Beam, state: &SourceState) -> Result<ProcessedSpectrum> {
        let background = state.background.clone()?.map(|background| background.beam);
        let settings = state.settings.suited_to(state.info.measurement.as_ref(), background.is_some());
        let inputs = Inputs { sample, background, slit: self.slit_file.read(&settings)? };
        self.pipeline.run(&inputs, &settings)
    }

    fn update_readouts(&mut self, recent_scans: &[Scan], spectrum_is_new: bool) {
        let follows_scans = self.request.topic.is_some_and(|topic| topic.is_of_single_scans());
        let basis = Some(ReadoutsBasis {
            commands_obeyed: self.snapshot.commands_obeyed,
            last_scan: recent_scans.last().map(|scan| scan.number).filter(|_| follows_scans),
        });
        if spectrum_is_new || basis != self.readouts_basis {
            self.snapshot.readouts = Arc::new(Readouts::compute(&self.snapshot, recent_scans, &self.request));
            self.readouts_basis = basis;
        }
    }
}
