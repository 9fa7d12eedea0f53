//! A sample or a background in a file, with the settings that the file records for it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::recorded::{coadd_recorded, for_each_scan};
use crate::formats::npy::ScanRows;
use crate::formats::{Block, Content};
use crate::model::{Caption, Error, Instrument, Interval, Measurement, Note, Result, Scan, Spectrum};
use crate::pipeline::{Beam, MeasurementScans};
use crate::recording::Index;
use crate::settings::{Layer, Layers, Settings};

/// What was measured, or where it is to be read from.
#[derive(Debug, Clone)]
pub enum Contents {
    Scans(Vec<Scan>),
    /// At least one.
    Spectra(Vec<Arc<Spectrum>>),
    /// A measurement of a recording, which is read when it is needed and is never in memory whole.
    Recorded {
        path: PathBuf,
        index: Arc<Index>,
        /// Its position in the index's list.
        measurement: usize,
    },
    /// The rows of a NumPy array, which are read likewise.
    ArrayRows(ScanRows),
}

#[derive(Debug, Clone)]
pub struct SampleOrBackground {
    /// What messages call it: its file, or its block.
    pub name: String,
    pub recorded_settings: Layer,
    pub instrument: Instrument,
    pub contents: Contents,
    /// One for each spectrum of a data file, or one for all its scans.
    pub captions: Vec<Caption>,
    /// Its scans as they were last co-added.
    coadded: Option<MeasurementScans>,
}

impl SampleOrBackground {
    pub fn new(name: String, contents: Contents) -> Self {
        Self {
            name,
            recorded_settings: Layer::new(),
            instrument: Instrument::default(),
            contents,
            captions: Vec::new(),
            coadded: None,
        }
    }

    /// A block of a data file. What the user should know of it is added to `notes`.
    pub fn of_block(name: String, block: &Block, settings: &Settings, notes: &mut Vec<Note>) -> Result<Self> {
        notes.extend(block.notes.iter().cloned());
        let mut instrument = Instrument::default();
        let contents = match &block.content {
            Content::Scans(stored) => {
                instrument = stored.instrument.clone();
                Contents::Scans(stored.scans.clone())
            }
            Content::Traces(traces) => {
                let mut spectra = Vec::new();
                for trace in traces {
                    let mut own_notes = Vec::new();
                    spectra
                        .push(Arc::new(trace.spectrum(settings, &mut own_notes).map_err(|error| error.about(&name))?));
                    // One of each kind is enough, however many traces there are.
                    own_notes.retain(|note| {
                        !notes.iter().any(|said| said.kind() == note.kind() && said.level() == note.level())
                    });
                    notes.extend(own_notes);
                }
                Contents::Spectra(spectra)
            }
        };
        Ok(Self { recorded_settings: block.settings.clone(), instrument, ..Self::new(name, contents) })
    }

    /// A measurement of a recording, with the settings that were last in force.
    pub fn of_recording(path: &Path, index: &Arc<Index>, measurement: usize) -> Self {
        let contents = Contents::Recorded { path: path.into(), index: Arc::clone(index), measurement };
        let instrument = index.instrument_of(measurement);
        let mut recorded_settings = index.settings_at(index.scans);
        // Those settings repeat what the last instrument said of itself, which does not hold for an earlier one.
        let last = index.instrument_at(index.scans);
        for (name, own, of_last) in [("step", instrument.step, last.step), ("laser", instrument.laser, last.laser)] {
            if own != of_last {
                recorded_settings.remove(name);
                recorded_settings.extend(own.map(|length| (name.to_string(), length.to_string())));
            }
        }
        Self { recorded_settings, instrument, ..Self::new(path.display().to_string(), contents) }
    }

    /// How many complete scans or traces it has.
    pub fn count(&self) -> usize {
        match &self.contents {
            Contents::Scans(scans) => scans.len(),
            Contents::Spectra(spectra) => spectra.len(),
            Contents::Recorded { index, measurement, .. } => index.measurements[*measurement].complete as usize,
            Contents::ArrayRows(rows) => rows.count(),
        }
    }

    pub fn for_each_scan(&self, receive: impl FnMut(Scan) -> Result<()>) -> Result<()> {
        match &self.contents {
            Contents::Scans(scans) => scans.iter().cloned().try_for_each(receive),
            Contents::ArrayRows(rows) => rows.for_each_scan(receive),
            Contents::Recorded { path, index, measurement } => for_each_scan(path, index, Some(*measurement), receive),
            Contents::Spectra(_) => {
                Err(Error::Data(format!("{} is a spectrum, and only interferograms are co-added", self.name)))
            }
        }
    }

    /// What a recording says of it.
    pub fn measurement(&self) -> Option<&Measurement> {
        match &self.contents {
            Contents::Recorded { index, measurement, .. } => Some(&index.measurements[*measurement].measurement),
            _ => None,
        }
    }

    /// The settings in force for it.
    pub fn settings(&self, layers: &Layers) -> Result<Arc<Settings>> {
        let mut layers = layers.with_data(self.recorded_settings.clone());
        if matches!(self.contents, Contents::Spectra(_)) {
            // A resolution in the user's own configuration is for their interferograms.
            layers.user.remove("resolution");
        }
        layers.resolve().map(Arc::new)
    }

    /// Its first spectrum, or its scans co-added. That is done again only after a change of a setting
    /// that it depends on.
    pub fn beam(&mut self, layers: &Layers) -> Result<Beam> {
        let settings = self.settings(layers)?;
        if let Contents::Spectra(spectra) = &self.contents {
            return Ok(Beam::Spectrum(Arc::clone(&spectra[0])));
        }
        self.coadded.take_if(|coadded| !coadded.adopt(&settings));
        let coadded = match self.coadded.take() {
            Some(coadded) => coadded,
            None => self.coadd(settings, self.instrument_with(layers)?)?,
        };
        self.coadded.insert(coadded).interferogram().map(Beam::Interferogram)
    }

    /// The instrument, with the converter that the user states for these data. The one in their own configuration
    /// is their rig's, and says nothing of a file.
    pub fn instrument_with(&self, layers: &Layers) -> Result<Instrument> {
        let mut instrument = self.instrument.clone();
        if let Some(text) = layers.chosen.get("converter").or(layers.config.get("converter"))
            && self.measurement().is_none()
        {
            let mut stated = Settings::default();
            stated.set("converter", text)?;
            instrument.converter = stated.converter.map(|range| Interval { low: range.low, high: range.high });
        }
        Ok(instrument)
    }

    fn coadd(&self, settings: Arc<Settings>, instrument: Instrument) -> Result<MeasurementScans> {
        match &self.contents {
            Contents::Scans(scans) => Ok(MeasurementScans::of_scans(scans, settings, instrument)),
            Contents::Recorded { path, index, measurement } => coadd_recorded(path, index, *measurement, &settings),
            Contents::ArrayRows(_) | Contents::Spectra(_) => {
                let mut coadded = MeasurementScans::new(Measurement::default(), settings, instrument);
                self.for_each_scan(|scan| {
                    coadded.add(scan);
                    Ok(())
                })?;
                Ok(coadded)
            }
        }
    }
}
