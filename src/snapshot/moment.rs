//! All that the screen needs, computed already, as it stood at one moment.

use std::sync::Arc;

use super::curve::Curve;
use super::notice::Notice;
use super::progress::{Progress, RunStatus};
use super::readouts::Readouts;
use crate::analysis::bright_range;
use crate::dataset::VendorSpectrum;
use crate::model::{Instrument, Measurement, Note, Result};
use crate::pipeline::{ProcessedSpectrum, Screening};
use crate::settings::{Layer, Settings};

/// What a sampler, a recording or a data file says of itself.
#[derive(Debug, Clone, Default)]
pub struct SourceInfo {
    /// The port's or the file's name.
    pub title: String,
    pub instrument: Instrument,
    pub progress: Progress,
    /// The settings that the file records, or the instrument states.
    pub recorded_settings: Layer,
    /// The measurement that is shown; a data file has none.
    pub measurement: Option<Measurement>,
    /// Whether the user has asked for a later one, which has not begun yet.
    pub awaits_measurement: bool,
    pub screening: Screening,
    pub notes: Vec<Note>,
    pub vendor_spectra: Vec<VendorSpectrum>,
}

/// The pipeline's result, ready to be drawn.
#[derive(Debug, Clone)]
pub struct ShownSpectrum {
    pub processed: ProcessedSpectrum,
    pub curve: Arc<Curve>,
}

impl ShownSpectrum {
    /// `earlier` is the curve that was shown before, which serves again if the spectrum is the same.
    pub fn new(processed: ProcessedSpectrum, earlier: Option<&Arc<Curve>>) -> Self {
        let curve = match earlier {
            Some(curve) if Arc::ptr_eq(&curve.spectrum, &processed.spectrum) => Arc::clone(curve),
            _ => Curve::with_light_in(Arc::clone(&processed.spectrum), bright_range(&processed)),
        };
        Self { processed, curve }
    }
}

#[derive(Debug, Clone)]
pub struct Snapshot {
    pub commands_obeyed: u64,
    /// Changes when another source is opened.
    pub source_number: u64,
    pub source: SourceInfo,
    pub settings: Arc<Settings>,
    pub background_name: Option<String>,
    pub interferogram: Option<Arc<Curve>>,
    /// Whether the interferogram is raw samples by their number: a scan still arriving, or one that
    /// cannot be processed.
    pub is_raw_scan: bool,
    /// There is none before the first scan.
    pub result: Option<Result<ShownSpectrum>>,
    pub readouts: Arc<Readouts>,
    /// The last thing to tell the user.
    pub notice: Option<Notice>,
    /// Changes with each new notice, even one in the same words.
    pub notice_number: u64,
}

impl Snapshot {
    /// What there is to show before any work is done.
    pub fn empty(settings: Settings) -> Self {
        Self {
            commands_obeyed: 0,
            source_number: 0,
            source: SourceInfo::default(),
            settings: Arc::new(settings),
            background_name: None,
            interferogram: None,
            is_raw_scan: false,
            result: None,
            readouts: Arc::default(),
            notice: None,
            notice_number: 0,
        }
    }

    fn shown_spectrum(&self) -> Option<&ShownSpectrum> {
        self.result.as_ref()?.as_ref().ok()
    }

    pub fn processed(&self) -> Option<&ProcessedSpectrum> {
        self.shown_spectrum().map(|shown| &shown.processed)
    }

    pub fn spectrum(&self) -> Option<&Arc<Curve>> {
        self.shown_spectrum().map(|shown| &shown.curve)
    }

    /// The source's notes, and then the spectrum's.
    pub fn notes(&self) -> impl DoubleEndedIterator<Item = &Note> {
        let of_spectrum = self.processed().map_or(&[][..], |processed| &processed.notes);
        self.source.notes.iter().chain(of_spectrum)
    }

    /// The status of the run, if the source is a live one.
    pub fn run(&self) -> Option<&RunStatus> {
        match &self.source.progress {
            Progress::Live(status) => Some(status),
            _ => None,
        }
    }

    /// The sample's name, or else the source's.
    pub fn title(&self) -> &str {
        match &self.source.measurement {
            Some(measurement) if !measurement.name.is_empty() => &measurement.name,
            _ => &self.source.title,
        }
    }

    /// Whether a live measurement has been asked for, or is counting its scans.
    pub fn is_measurement_unfinished(&self) -> bool {
        self.source.awaits_measurement || self.is_counting()
    }

    /// Whether a live measurement of a set number of scans is still short of it.
    pub fn is_counting(&self) -> bool {
        let target = self.source.measurement.as_ref().and_then(|measurement| measurement.target);
        self.run().is_some() && target.is_some_and(|target| self.source.screening.accepted < target.into())
    }
}
