//! The notes of one result, on their way to the user and to the report.

use super::messages::say;
use crate::dataset::Dataset;
use crate::model::text::counted;
use crate::model::{Error, Note, Result};
use crate::pipeline::ProcessedSpectrum;
use crate::settings::{Layer, Layers};

/// What making one result has brought to light.
pub struct Findings {
    /// Whether a warning is a failure.
    pub strict: bool,
    /// The settings in force, with the input's own once it has been read.
    pub settings: Layer,
    notes: Vec<Note>,
    /// How many of them the user has seen.
    said: usize,
}

impl Findings {
    pub fn new(strict: bool, settings: Layer) -> Self {
        Self { strict, settings, notes: Vec::new(), said: 0 }
    }

    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub fn add(&mut self, notes: impl IntoIterator<Item = Note>) {
        self.notes.extend(notes);
    }

    /// The spectrum of `dataset`, whose settings are kept even if there is none.
    pub fn process(&mut self, dataset: &mut Dataset, layers: &Layers) -> Result<ProcessedSpectrum> {
        self.settings = dataset.settings(layers)?.input_and_processing();
        dataset.process(layers)
    }

    /// Prints the notes that have not been printed yet.
    pub fn say(&mut self) {
        self.notes[self.said..].iter().for_each(say);
        self.said = self.notes.len();
    }

    /// Fails if `--strict` forbids the result. It must be asked before anything is written.
    pub fn check(&self) -> Result<()> {
        let warnings = self.notes.iter().filter(|note| note.is_warning()).count();
        if self.strict && warnings > 0 {
            return Err(Error::Data(format!(
                "--strict refuses a result with {}, so it is not written; mend the cause, or leave out --strict",
                counted(warnings, "warning")
            )));
        }
        Ok(())
    }
}
