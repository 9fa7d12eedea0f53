//! A measurement that has been opened, and its spectrum.

use std::path::Path;
use std::sync::Arc;

use super::background::{BackgroundFile, NamedBackground};
use super::sample_or_background::{Contents, SampleOrBackground};
use super::slit_file::SlitFile;
use crate::model::text::quoted;
use crate::model::{Caption, Error, Instrument, Length, Note, NoteKind, Quantity, Result, Scan, Spectrum};
use crate::pipeline::{Beam, Inputs, Pipeline, ProcessedSpectrum};
use crate::settings::{Layer, Layers, Settings};

/// What the vendor's program computed from the same interferogram, and stored beside it.
#[derive(Debug, Clone)]
pub struct VendorSpectrum {
    /// The name of its block in the file.
    pub name: String,
    pub spectrum: Arc<Spectrum>,
}

impl VendorSpectrum {
    /// Whether it is one that we compute too. One that OPUS has taken water vapour and CO₂ out of is not.
    pub fn is_computed_here(&self) -> bool {
        let quantity = self.spectrum.quantity;
        (quantity.is_ratio() || quantity == Quantity::SingleBeam) && !self.name.ends_with("compensated")
    }
}

/// What [`Dataset::spectrum_with_notes`] gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SpectrumWithNotes {
    /// The spectrum, in the quantity and unit that were asked for.
    pub spectrum: Arc<Spectrum>,
    /// What the user should know of it.
    pub notes: Vec<Note>,
}

/// A measurement that has been opened: scans or a spectrum, with its background and its settings.
#[derive(Debug)]
pub struct Dataset {
    pub(super) sample: SampleOrBackground,
    /// The name of its file's format.
    pub(super) format: &'static str,
    /// Whether the file is a group, a series or an image.
    pub(super) has_series: bool,
    /// The background that came with the sample.
    pub(super) own_background: Option<SampleOrBackground>,
    /// Whether the spectrum is ours or the stored one, where a file could give either.
    pub(crate) origin: Option<Note>,
    pub(crate) vendor_spectra: Vec<VendorSpectrum>,
    /// What reading the file found.
    pub(crate) notes: Vec<Note>,
    background_file: BackgroundFile,
    slit_file: SlitFile,
    pipeline: Pipeline,
}

/// Settings by name, as flags would give them.
pub(super) fn as_flags(settings: &[(&str, &str)]) -> Layers {
    let chosen = settings.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    Layers { chosen, ..Layers::default() }
}

impl Dataset {
    pub(super) fn new(sample: SampleOrBackground, format: &'static str) -> Self {
        Self {
            sample,
            format,
            has_series: false,
            own_background: None,
            origin: None,
            vendor_spectra: Vec::new(),
            notes: Vec::new(),
            background_file: BackgroundFile::default(),
            slit_file: SlitFile::default(),
            pipeline: Pipeline::default(),
        }
    }

    /// Scans to be co-added, with `step` of path difference between their samples.
    pub fn from_scans(scans: Vec<Scan>, step: Length) -> Self {
        let numbered = (1..).zip(scans).map(|(number, scan)| Scan { number, ..scan });
        let mut sample = SampleOrBackground::new("scans".into(), Contents::Scans(numbered.collect()));
        sample.instrument.step = Some(step);
        Self::new(sample, "scans")
    }

    /// The spectrum, with `settings` in place of those that the file records, and notes on what the user
    /// should know of it. Only the stages after a changed setting are computed again.
    pub fn spectrum_with_notes(&mut self, settings: &[(&str, &str)]) -> Result<SpectrumWithNotes> {
        let ProcessedSpectrum { spectrum, notes, .. } = self.process(&as_flags(settings))?;
        Ok(SpectrumWithNotes { spectrum, notes })
    }

    /// [`Self::spectrum_with_notes`], with each note as the line that the program would print.
    pub fn spectrum(&mut self, settings: &[(&str, &str)]) -> Result<(Arc<Spectrum>, Vec<String>)> {
        let SpectrumWithNotes { spectrum, notes } = self.spectrum_with_notes(settings)?;
        Ok((spectrum, notes.iter().map(Note::to_string).collect()))
    }

    /// The spectrum, with the notes of reading the files before those of the pipeline.
    pub(crate) fn process(&mut self, layers: &Layers) -> Result<ProcessedSpectrum> {
        let mut result =
            self.run_pipeline(layers).map_err(|error| self.with_reading(error).about(&self.sample.name))?;
        let mut notes = self.notes.clone();
        if let Contents::Spectra(spectra) = &self.sample.contents
            && spectra.len() > 1
        {
            let name = self.captions().first().map_or("", |first| &first.name);
            let which = if name.is_empty() { String::new() } else { format!(", {}", quoted(name)) };
            let text = format!("this is the first of {} traces{which}; --each gives them all", spectra.len());
            notes.push(Note::new(NoteKind::PartChosen, text));
        }
        notes.extend(self.background_file.cautions());
        result.notes.splice(0..0, notes);
        Ok(result)
    }

    fn run_pipeline(&mut self, layers: &Layers) -> Result<ProcessedSpectrum> {
        let settings = self.settings(layers)?;
        let inputs = Inputs {
            sample: self.sample_beam(layers)?,
            background: self.background(&settings, layers)?.map(|background| background.beam),
            slit: self.slit_file.read(&settings)?,
        };
        let mut result = self.pipeline.run(&inputs, &settings)?;
        let facts = self.facts(&settings, inputs.background.as_ref());
        result.notes.splice(0..0, self.notes_on_flags(&layers.chosen, &settings, facts, &result));
        Ok(result)
    }

    /// The sample's scans co-added, or its spectrum.
    pub(crate) fn sample_beam(&mut self, layers: &Layers) -> Result<Beam> {
        self.sample.beam(layers)
    }

    /// The background that the settings ask for. One that cannot be had is no fault unless it is needed.
    pub(crate) fn background(&mut self, settings: &Settings, layers: &Layers) -> Result<Option<NamedBackground>> {
        let own = || {
            let Some(background) = &mut self.own_background else { return Ok(None) };
            let name = if background.measurement().is_some() { "recorded".into() } else { background.name.clone() };
            let beam = background.beam(layers).map_err(|error| error.about("background"))?;
            Ok(Some(NamedBackground { name, beam }))
        };
        match self.background_file.choose(settings, layers, own) {
            Err(_) if !settings.needs_background() => Ok(None),
            other => other,
        }
    }

    /// What is wrong with, or was guessed of, the file that the background was last taken from.
    pub(crate) fn background_cautions(&self) -> Vec<Note> {
        self.background_file.cautions()
    }

    /// `error` with what was guessed or is not known of how the files are to be read, if that may be its cause.
    pub(crate) fn with_reading(&self, error: Error) -> Error {
        let notes = self.notes.iter().cloned().chain(self.background_cautions());
        let on_reading = notes.filter(|note| note.is_guess_at_reading() || note.kind() == NoteKind::StepUnknown);
        let texts: Vec<String> = on_reading.map(|note| note.text()).collect();
        match error {
            _ if texts.is_empty() => error,
            Error::Setting(text) => Error::Setting(format!("{text} ({})", texts.join("; "))),
            Error::Data(text) if self.background_file.is_in_use() => {
                Error::Data(format!("{text} ({})", texts.join("; ")))
            }
            _ => error,
        }
    }

    /// The sample's name, or else the file's.
    pub(crate) fn title(&self) -> String {
        let title = match self.sample.measurement() {
            Some(measurement) if !measurement.name.is_empty() => measurement.name.clone(),
            _ => Path::new(&self.sample.name).file_name().unwrap_or_default().to_string_lossy().into(),
        };
        if self.instrument().simulated { format!("{title} (simulated)") } else { title }
    }

    /// The name and time of each spectrum of a data file, or the one of all its scans.
    pub(crate) fn captions(&self) -> &[Caption] {
        &self.sample.captions
    }

    pub(crate) fn instrument(&self) -> &Instrument {
        &self.sample.instrument
    }

    /// The last `count` scans, if the scans are in memory.
    pub(crate) fn last_scans(&self, count: usize) -> &[Scan] {
        match &self.sample.contents {
            Contents::Scans(scans) => &scans[scans.len().saturating_sub(count)..],
            _ => &[],
        }
    }

    /// The settings in force: `layers`, with those that the file records.
    pub(crate) fn settings(&self, layers: &Layers) -> Result<Arc<Settings>> {
        self.sample.settings(layers)
    }

    pub(crate) fn recorded_settings(&self) -> &Layer {
        &self.sample.recorded_settings
    }
}
