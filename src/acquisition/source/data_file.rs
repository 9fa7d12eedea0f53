//! A data file as a source.

use std::path::{Path, PathBuf};

use super::interface::{Source, SourceState};
use crate::dataset::Dataset;
use crate::model::Result;
use crate::pipeline::{Beam, RECENT_SCANS, Screening};
use crate::settings::{Layer, Layers, Scope, notes_on};
use crate::snapshot::SourceInfo;

pub struct DataFile {
    path: PathBuf,
    dataset: Dataset,
    /// The settings that the file was read with. When they change, it is read again.
    read_with: Layer,
}

fn input_settings(layers: &Layers) -> Result<Layer> {
    Ok(layers.resolve()?.of_scopes(Scope::Input..=Scope::Input))
}

impl DataFile {
    pub fn open(path: &Path, layers: &Layers) -> Result<Self> {
        Ok(Self { path: path.into(), dataset: Dataset::load(path, layers)?, read_with: input_settings(layers)? })
    }
}

impl Source for DataFile {
    fn state(&mut self, layers: &Layers) -> Result<SourceState> {
        if input_settings(layers)? != self.read_with {
            *self = Self::open(&self.path, layers)?;
        }
        let dataset = &mut self.dataset;
        let settings = dataset.settings(layers)?;
        let sample = dataset.sample_beam(layers);
        let background = dataset.background(&settings, layers);
        let screening = match &sample {
            Ok(Beam::Interferogram(coadded)) => coadded.screening.clone(),
            _ => Screening::default(),
        };
        let used_background = background.as_ref().ok().and_then(|background| Some(&background.as_ref()?.beam));
        let facts = dataset.facts(&settings, used_background);
        let of_flags = notes_on(&layers.chosen, |key| facts.unused(key, &settings));
        let mut notes = [dataset.notes.clone(), dataset.background_cautions(), of_flags].concat();
        // The last is the one that stays on the screen.
        notes.sort_by_key(|note| (note.is_warning(), note.is_guess_at_reading()));
        let info = SourceInfo {
            title: self.path.file_name().unwrap_or_default().to_string_lossy().into(),
            instrument: dataset.instrument().clone(),
            recorded_settings: dataset.recorded_settings().clone(),
            screening,
            notes,
            vendor_spectra: dataset.vendor_spectra.clone(),
            ..SourceInfo::default()
        };
        let recent_scans = dataset.last_scans(RECENT_SCANS).to_vec();
        Ok(SourceState { info, settings, sample: Some(sample), background, recent_scans, arriving_scan: None })
    }
}
