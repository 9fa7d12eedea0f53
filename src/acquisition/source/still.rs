//! A data file as a source.

use std::path::{Path, PathBuf};

use super::{Action, News, Source, View, misplaced};
use crate::acquisition::Dataset;
use crate::acquisition::side::Held;
use crate::acquisition::snapshot::About;
use crate::model::Result;
use crate::pipeline::Beam;
use crate::settings::{Layer, Layers, Stage};

pub struct Still {
    path: PathBuf,
    dataset: Dataset,
    /// The settings that the file was read with.
    read_with: Layer,
}

fn reading(layers: &Layers) -> Result<Layer> {
    Ok(layers.resolve()?.of_stages(Stage::Input..=Stage::Input))
}

impl Still {
    pub fn open(path: &Path, layers: &Layers) -> Result<Self> {
        Ok(Self { path: path.into(), dataset: Dataset::load(path, layers)?, read_with: reading(layers)? })
    }
}

impl Source for Still {
    fn view(&mut self, layers: &Layers) -> Result<View> {
        if reading(layers)? != self.read_with {
            *self = Self::open(&self.path, layers)?;
        }
        let dataset = &mut self.dataset;
        let (settings, sample) = (dataset.sample.settings(layers)?, dataset.sample.beam(layers));
        let about = About {
            title: self.path.file_name().unwrap_or_default().to_string_lossy().into(),
            instrument: dataset.sample.instrument.clone(),
            data: dataset.sample.data.clone(),
            screening: sample
                .as_ref()
                .ok()
                .and_then(Beam::interferogram)
                .map(|it| it.screening.clone())
                .unwrap_or_default(),
            notes: dataset.notes.clone(),
            stored: dataset.stored.clone(),
            ..About::default()
        };
        let recent = if let Held::Scans(scans) = &dataset.sample.held {
            scans[scans.len().saturating_sub(3)..].into()
        } else {
            Vec::new()
        };
        Ok(View {
            about,
            background: dataset.background(&settings, layers),
            settings,
            sample: Some(sample),
            recent,
            arriving: None,
        })
    }

    fn obey(&mut self, action: Action, _: &Layers, _: &mut News) -> Result<()> {
        Err(misplaced(&action))
    }
}
