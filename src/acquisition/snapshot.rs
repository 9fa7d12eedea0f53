//! All that the screen needs, computed already, as it stood at one moment.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::run::RunStatus;
use crate::dsp::extremes::Extremes;
use crate::formats::export::Format;
use crate::formats::output;
use crate::model::{Error, Instrument, Measurement, Quantity, Result, Spectrum};
use crate::pipeline::{Outcome, Screening};
use crate::settings::{Layer, Settings};

/// A trace that can be drawn in a time that does not depend on its length.
#[derive(Debug)]
pub struct Curve {
    pub spectrum: Arc<Spectrum>,
    /// The part of the axis that has light: what to show unless the user says otherwise.
    pub lit: (f64, f64),
    extremes: Extremes,
}

impl Curve {
    pub fn of(spectrum: Arc<Spectrum>) -> Arc<Self> {
        Self::within(spectrum, None)
    }

    /// With its lit part given, as for a ratio or a difference, whose values do not tell it.
    pub(super) fn within(spectrum: Arc<Spectrum>, lit: Option<(f64, f64)>) -> Arc<Self> {
        let mut curve = Self {
            extremes: Extremes::of(&spectrum.values),
            lit: (spectrum.axis.first(), spectrum.axis.last()),
            spectrum,
        };
        curve.lit = lit.or_else(|| curve.find_light()).unwrap_or(curve.lit);
        Arc::new(curve)
    }

    fn find_light(&self) -> Option<(f64, f64)> {
        let (axis, len) = (&self.spectrum.axis, self.spectrum.values.len());
        let floor = if self.spectrum.quantity == Quantity::SingleBeam {
            0.005 * self.extremes(0..len)?.1
        } else {
            f64::NEG_INFINITY
        };
        let dark_points = |part: &dyn Fn(usize) -> Range<usize>| {
            let is_dark =
                |count: usize| count <= len && self.extremes(part(count)).is_none_or(|(_, high)| high <= floor);
            (0..=len.ilog2()).rev().fold(
                0,
                |count, bit| {
                    if is_dark(count + (1 << bit)) { count + (1 << bit) } else { count }
                },
            )
        };
        let (first, last) =
            (dark_points(&|count| 0..count), len.checked_sub(1 + dark_points(&|count| len - count..len))?);
        // A lone line is shown with something on each side of it.
        let room = if floor.is_finite() { (last.checked_sub(first)? / 25).max(40) } else { 1 };
        let (low, high) = (axis.at(first.saturating_sub(room)), axis.at((last + room).min(len - 1)));
        // Noise near 0 cm⁻¹ would stretch a wavelength axis a thousandfold.
        Some((low, if self.spectrum.unit.is_wavelength() && low > 0.0 { high.min(25.0 * low) } else { high }))
    }

    /// The extremes between two positions, with the points just outside.
    pub fn height(&self, (low, high): (f64, f64)) -> Option<(f64, f64)> {
        let inside = self.spectrum.axis.between(low, high);
        self.extremes(inside.start.saturating_sub(1)..(inside.end + 1).min(self.spectrum.values.len()))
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
    /// What the vendor's program computed from the same interferogram, by block name.
    pub stored: Vec<(String, Arc<Spectrum>)>,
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
    pub extras: Arc<super::extras::Extras>,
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

    /// The sample's name, or else the source's.
    pub fn title(&self) -> &str {
        self.about
            .measurement
            .as_ref()
            .map(|it| it.name.as_str())
            .filter(|name| !name.is_empty())
            .unwrap_or(&self.about.title)
    }

    pub(super) fn export(&self, path: &Path) -> Result<()> {
        let outcome = self.outcome().ok_or(Error::Data("there is no spectrum to export yet".into()))?;
        let title = format!("{}{}", self.title(), if self.about.instrument.simulated { " (simulated)" } else { "" });
        let format = Format::choose(None, Some(path))?;
        output::to_file(path, false, |out| super::table_of(outcome, &title, &self.settings).write(format, out))
    }

    /// Whether a measurement of a set number of scans is still short of it.
    pub fn is_counting(&self) -> bool {
        let target = self.about.measurement.as_ref().and_then(|measurement| measurement.target);
        self.run().is_some() && target.is_some_and(|target| self.about.screening.accepted < target.into())
    }
}
