//! Opening a recording or a data file, of whatever format.

use std::path::Path;
use std::sync::Arc;

use super::data_file::read_document;
use super::opened::{Dataset, VendorSpectrum, as_flags};
use super::sample_or_background::{Contents, SampleOrBackground};
use super::vendor_nonlinearity::fit_nonlinearity;
use crate::formats::npy::ScanRows;
use crate::formats::{Block, Document};
use crate::model::{Error, Note, NoteKind, Result, Subject};
use crate::recording::{Index, is_recording};
use crate::settings::{Layers, Settings};

impl Dataset {
    /// Opens a recording or a data file. `settings`, named as the flags are, answer what a text file leaves open.
    pub fn open(path: impl AsRef<Path>, settings: &[(&str, &str)]) -> Result<Self> {
        Self::load(path.as_ref(), &as_flags(settings))
    }

    pub(crate) fn load(path: &Path, layers: &Layers) -> Result<Self> {
        Self::load_with(path, layers, Self::of_document)
    }

    /// The same, but with every spectrum of a group, a series or an image, unless the settings choose a part of it.
    pub(crate) fn load_whole_series(path: &Path, layers: &Layers) -> Result<Self> {
        Self::load_with(path, layers, |path, mut document, layers| {
            if document.is_series_unchosen(&layers.resolve()?) {
                document.blocks = vec![Block::of_traces("series", std::mem::take(&mut document.series))];
                document.processed_block = 0;
            }
            Self::of_document(path, document, layers)
        })
    }

    fn load_with(
        path: &Path,
        layers: &Layers,
        of_document: fn(&Path, Document, &Layers) -> Result<Self>,
    ) -> Result<Self> {
        let settings = layers.resolve()?;
        if is_recording(path) {
            return Self::of_recording(path, &settings);
        }
        if let Some(rows) = ScanRows::open(path).filter(|_| settings.reference.is_none()) {
            let contents = Contents::ArrayRows(rows);
            return Ok(Self::new(SampleOrBackground::new(path.display().to_string(), contents), "npy"));
        }
        of_document(path, read_document(path, layers)?, layers)
    }

    fn of_recording(path: &Path, settings: &Settings) -> Result<Self> {
        let index = Arc::new(Index::of(path)?);
        let measurement = match &settings.measurement {
            Some(wanted) => index.find(wanted).map_err(|error| error.about(path.display()))?,
            None => index.last_measurement().ok_or_else(|| {
                Error::Data(format!("{} has no complete scan; `centerburst info` says what it holds", path.display()))
            })?,
        };
        let recorded = |measurement| SampleOrBackground::of_recording(path, &index, measurement);
        let mut dataset = Self::new(recorded(measurement), "recording");
        dataset.own_background = index.background_of(measurement).map(recorded);
        dataset.notes = index.damage_warnings();
        if !index.finished {
            let text = "the recording was not closed, or is still being written; all that it holds is read";
            dataset.notes.push(Note::new(NoteKind::RecordingUnfinished, text));
        }
        if index.instrument_at(index.scans).simulated {
            dataset.notes.push(Note::new(NoteKind::Simulated, "the data are simulated"));
        }
        Ok(dataset)
    }

    fn of_document(path: &Path, document: Document, layers: &Layers) -> Result<Self> {
        let settings = layers.resolve()?;
        let name = path.display().to_string();
        let block =
            document.find(settings.block.as_deref(), document.processed_block).map_err(|error| error.about(&name))?;
        let mut notes = document.cautions();
        notes.extend(document.note_on_series(&settings));
        let mut sample = SampleOrBackground::of_block(name, block, &settings, &mut notes)?;
        notes.extend(fit_nonlinearity(&mut sample, block, &document, layers));
        sample.captions = document.captions_of(block);
        let mut dataset = Self::new(sample, document.format);
        if let Some(of_background) = block.background.map(|index| &document.blocks[index]) {
            let mut background = as_stored(of_background)?;
            let fitted = fit_nonlinearity(&mut background, of_background, &document, layers);
            notes.extend(fitted.map(|note| note.about(Subject::Background)));
            dataset.own_background = Some(background);
        }
        dataset.notes = notes;
        dataset.has_series = !document.series.is_empty();
        dataset.vendor_spectra =
            block.results.iter().filter_map(|index| vendor_spectrum(&document.blocks[*index])).collect();
        dataset.origin = origin_of(block, &document);
        dataset.find_window();
        dataset.check_stored_result();
        Ok(dataset)
    }
}

/// A block other than the sample's, to which the user's word on the sample does not apply.
fn as_stored(block: &Block) -> Result<SampleOrBackground> {
    SampleOrBackground::of_block(block.name.clone(), block, &Settings::default(), &mut Vec::new())
}

fn vendor_spectrum(block: &Block) -> Option<VendorSpectrum> {
    let Contents::Spectra(spectra) = as_stored(block).ok()?.contents else { return None };
    Some(VendorSpectrum { name: block.name.clone(), spectrum: Arc::clone(&spectra[0]) })
}

/// Says whether the spectrum is ours or the stored one, where the file could give either.
fn origin_of(block: &Block, document: &Document) -> Option<Note> {
    let is_spectrum = block.trace().is_some();
    let text = if is_spectrum && document.blocks.len() > 1 {
        format!("this is the stored block {}, not computed from an interferogram", block.name)
    } else if !is_spectrum && !block.results.is_empty() {
        let stored: Vec<&str> = block.results.iter().map(|index| document.blocks[*index].name.as_str()).collect();
        format!("computed from the block {}; --block gives a stored one: {}", block.name, stored.join(", "))
    } else {
        return None;
    };
    Some(Note::new(NoteKind::PartChosen, text))
}
