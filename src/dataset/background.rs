//! Choosing the background: the data's own, none, or another file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::data_file::read_document;
use super::sample_or_background::SampleOrBackground;
use super::vendor_nonlinearity::fit_nonlinearity;
use crate::model::{Error, Note, NoteKind, Result, Subject};
use crate::pipeline::Beam;
use crate::recording::{Index, is_recording};
use crate::settings::{Background, Layers, Settings};

/// A background, with the name that the user knows it by.
#[derive(Debug, Clone)]
pub struct NamedBackground {
    pub name: String,
    pub beam: Beam,
}

/// The file that the background setting names, read once.
#[derive(Debug, Clone, Default)]
pub struct BackgroundFile {
    last_read: Option<ReadFile>,
    /// Whether the last choice was that file, and it was needed.
    is_in_use: bool,
}

#[derive(Debug, Clone)]
struct ReadFile {
    path: PathBuf,
    background: Result<SampleOrBackground>,
    /// What reading it found.
    notes: Vec<Note>,
}

impl BackgroundFile {
    /// The background that `settings` ask for; `own` gives that of the data.
    pub fn choose(
        &mut self,
        settings: &Settings,
        layers: &Layers,
        own: impl FnOnce() -> Result<Option<NamedBackground>>,
    ) -> Result<Option<NamedBackground>> {
        self.is_in_use = matches!(settings.background, Background::File(_)) && settings.needs_background();
        match &settings.background {
            Background::None => Ok(None),
            Background::Own => own(),
            Background::File(path) => self.read(path, layers).map(Some).map_err(|error| error.about("background")),
        }
    }

    fn read(&mut self, path: &Path, layers: &Layers) -> Result<NamedBackground> {
        self.last_read.take_if(|file| file.path != path);
        let file = self.last_read.get_or_insert_with(|| {
            let mut notes = Vec::new();
            let background = if is_recording(path) {
                of_recording(path, &mut notes)
            } else {
                of_data_file(path, layers, &mut notes)
            };
            ReadFile { path: path.into(), background, notes }
        });
        let background = file.background.as_mut().map_err(|error| error.clone())?;
        let beam = background.beam(layers).map_err(|error| error.about(path.display()))?;
        Ok(NamedBackground { name: path.file_name().unwrap_or_default().to_string_lossy().into(), beam })
    }

    pub fn is_in_use(&self) -> bool {
        self.is_in_use
    }

    /// What is wrong with the file, and what was guessed of it, if it is in use.
    pub fn cautions(&self) -> Vec<Note> {
        let Some(file) = self.last_read.as_ref().filter(|_| self.is_in_use) else { return Vec::new() };
        let cautions = file
            .notes
            .iter()
            .filter(|note| note.is_warning() || note.is_guess_at_reading() || note.kind() == NoteKind::PartChosen);
        cautions.map(|note| note.clone().about(Subject::Background)).collect()
    }
}

/// A recording's last background, or else its last measurement.
fn of_recording(path: &Path, notes: &mut Vec<Note>) -> Result<SampleOrBackground> {
    let index = Arc::new(Index::of(path)?);
    let measurement = index
        .last_background()
        .or(index.last_measurement())
        .ok_or_else(|| Error::Data(format!("{} has no complete scan", path.display())))?;
    notes.extend(index.damage_warnings());
    Ok(SampleOrBackground::of_recording(path, &index, measurement))
}

fn of_data_file(path: &Path, layers: &Layers, notes: &mut Vec<Note>) -> Result<SampleOrBackground> {
    // A block, a measurement and a file with the laser's channel, are the sample's.
    let is_about_sample = |name: &str, value: &str| {
        name == "block" || name == "measurement" || name == "reference" && Path::new(value).is_file()
    };
    let mut layers = layers.clone();
    for layer in [&mut layers.user, &mut layers.config, &mut layers.chosen] {
        layer.retain(|name, value| !is_about_sample(name, value));
    }
    let document = read_document(path, &layers)?;
    let settings = layers.resolve()?;
    notes.extend(document.cautions().into_iter().chain(document.note_on_series(&settings)));
    let block = &document.blocks[document.processed_block];
    let mut background = SampleOrBackground::of_block(path.display().to_string(), block, &settings, notes)?;
    fit_nonlinearity(&mut background, block, &document, &layers);
    Ok(background)
}
