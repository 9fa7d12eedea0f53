//! All that the screen needs, computed already, as it stood at one moment.

use std::ops::Range;
use std::sync::Arc;

use super::run::RunStatus;
use crate::dsp::extremes::Extremes;
use crate::model::{Instrument, Measurement, Result, Spectrum};
use crate::pipeline::{Outcome, Screening};
use crate::settings::{Layer, Settings};

/// A trace that can be drawn in a time that does not depend on its length.
#[derive(Debug)]
pub struct Curve {
    pub spectrum: Arc<Spectrum>,
    extremes: Extremes,
}

impl Curve {
    pub fn of(spectrum: Arc<Spectrum>) -> Arc<Self> {
        Arc::new(Self { extremes: Extremes::of(&spectrum.values), spectrum })
    }

    /// The lowest and highest value of those points, unless none has one.
    pub fn extremes(&self, points: Range<usize>) -> Option<(f64, f64)> {
        self.extremes.within(&self.spectrum.values, points)
    }
}

/// Where a replay is.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Playback {
    /// Scans played, and scans found so far.
    pub place: u64,
    pub scans: u64,
    /// The measurement, from 1, and how many there are.
    pub take: (usize, usize),
    pub playing: bool,
    pub following: bool,
    pub speed: f64,
    /// Whether the file is still being indexed, or a seek is under way.
    pub busy: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Progress {
    Live(Box<RunStatus>),
    Replay(Playback),
    #[default]
    Still,
}

/// What a source says of itself.
#[derive(Debug, Clone, Default)]
pub struct About {
    pub title: String,
    pub instrument: Instrument,
    pub progress: Progress,
    /// The settings that the data record.
    pub data: Layer,
    pub measurement: Option<Measurement>,
    pub screening: Screening,
    pub notes: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Snapshot {
    /// How many commands had been obeyed.
    pub obeyed: u64,
    /// Changes when another source is opened.
    pub source: u64,
    pub about: About,
    pub settings: Arc<Settings>,
    /// The background's name.
    pub background: Option<String>,
    pub interferogram: Option<Arc<Curve>>,
    /// Whether that is raw samples by their number: a scan still arriving, or one that cannot be processed.
    pub raw: bool,
    /// There is none before the first scan.
    pub result: Option<Result<(Outcome, Arc<Curve>)>>,
    /// The last thing to tell the user, with its number and whether it is bad news.
    pub notice: (u64, String, bool),
}

impl Snapshot {
    pub fn outcome(&self) -> Option<&Outcome> {
        self.result.as_ref()?.as_ref().ok().map(|result| &result.0)
    }

    pub fn spectrum(&self) -> Option<&Arc<Curve>> {
        self.result.as_ref()?.as_ref().ok().map(|result| &result.1)
    }

    pub fn run(&self) -> Option<&RunStatus> {
        if let Progress::Live(status) = &self.about.progress { Some(status) } else { None }
    }

    /// Whether a measurement of a set number of scans is still short of it.
    pub fn is_counting(&self) -> bool {
        let target = self.about.measurement.as_ref().and_then(|measurement| measurement.target);
        self.run().is_some() && target.is_some_and(|target| self.about.screening.accepted < target.into())
    }
}
