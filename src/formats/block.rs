//! One named part of a data file: interferograms or spectra, with the settings that the file records for them.

use super::trace::Trace;
use crate::model::text::exact;
use crate::model::{Axis, Instrument, Interval, Note, NoteKind, Scan};
use crate::settings::{Layer, Settings};

/// How far a recorded range reaches past a stored spectrum's ends, in steps of its axis.
const RANGE_MARGIN_STEPS: f64 = 0.25;

#[derive(Debug, Clone)]
pub struct Block {
    /// What `--block` calls it.
    pub name: String,
    pub content: Content,
    /// The vendor's choices, as our settings.
    pub settings: Layer,
    /// The index of the block that this one is divided by.
    pub background: Option<usize>,
    /// The indices of the blocks that the vendor computed from this one.
    pub results: Vec<usize>,
    /// What matters only when this block is processed.
    pub notes: Vec<Note>,
}

#[derive(Debug, Clone)]
pub enum Content {
    /// Interferograms.
    Scans(Scans),
    /// Spectra.
    Traces(Vec<Trace>),
}

#[derive(Debug, Clone, Default)]
pub struct Scans {
    pub scans: Vec<Scan>,
    pub instrument: Instrument,
    /// The x values stored with a scan, or with all of them end to end.
    pub axis: Option<Axis>,
}

impl Scans {
    /// One forward scan for each of `signals`, numbered from 1.
    pub fn numbered(signals: impl IntoIterator<Item = Vec<f64>>, axis: Option<Axis>) -> Self {
        let scans = (1..).zip(signals).map(|(number, signal)| Scan { number, ..Scan::new(signal) }).collect();
        Self { scans, axis, ..Self::default() }
    }
}

impl Block {
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        Self {
            name: name.into(),
            content,
            settings: Layer::new(),
            background: None,
            results: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn of_scans(name: impl Into<String>, scans: Scans) -> Self {
        Self::new(name, Content::Scans(scans))
    }

    pub fn of_traces(name: impl Into<String>, traces: Vec<Trace>) -> Self {
        Self::new(name, Content::Traces(traces))
    }

    /// Records a setting, by the name and value of its flag. A value that the flag would refuse becomes a warning.
    pub fn record_setting(&mut self, name: &str, value: impl ToString) {
        let value = value.to_string();
        if let Err(error) = Settings::default().set(name, &value) {
            let text = format!("a setting that the file records is not used: {error}");
            self.notes.push(Note::warning(NoteKind::RecordedSettingUnused, text));
            return;
        }
        self.settings.insert(name.into(), value);
    }

    /// Records the optical path difference between samples.
    pub fn record_step(&mut self, step_cm: f64) {
        self.record_setting("step", format!("{}cm", exact(step_cm)));
    }

    /// Records the range of a stored spectrum, whose axis is in cm⁻¹, with room for a point that rounding
    /// moves outside it.
    pub fn record_range(&mut self, axis: &Axis) {
        let ends = Interval::between(axis.first(), axis.last());
        let margin = RANGE_MARGIN_STEPS * axis.mean_step().abs();
        let to_four_decimals = |wavenumber: f64| exact((wavenumber * 1e4).round() / 1e4);
        let low = to_four_decimals(ends.low - margin);
        let high = to_four_decimals(ends.high + margin);
        self.record_setting("range", format!("{low}:{high}cm-1"));
    }

    /// How many scans or traces it has.
    pub fn count(&self) -> usize {
        match &self.content {
            Content::Scans(stored) => stored.scans.len(),
            Content::Traces(traces) => traces.len(),
        }
    }

    /// The points in its longest scan or trace.
    pub fn points(&self) -> usize {
        let longest = match &self.content {
            Content::Scans(stored) => stored.scans.iter().map(|scan| scan.signal.len()).max(),
            Content::Traces(traces) => traces.iter().map(|trace| trace.values.len()).max(),
        };
        longest.unwrap_or(0)
    }

    /// Its first trace, unless it holds scans.
    pub fn trace(&self) -> Option<&Trace> {
        match &self.content {
            Content::Scans(_) => None,
            Content::Traces(traces) => traces.first(),
        }
    }
}
