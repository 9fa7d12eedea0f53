//! A measurement in a file, of whatever format, ready for the pipeline.

use std::path::Path;
use std::sync::Arc;

use super::side::{Backgrounds, Held, Named, Side, read_document};
use crate::formats::export::Table;
use crate::formats::npy::Rows;
use crate::model::text::counted;
use crate::model::{Error, Instrument, Length, Result, Scan, Spectrum};
use crate::pipeline::{Inputs, Outcome, Pipeline};
use crate::recording::{Index, is_recording};
use crate::settings::{Layers, Settings};

/// A measurement that has been opened: scans or a spectrum, with its background and its settings.
#[derive(Debug)]
pub struct Dataset {
    pub(super) sample: Side,
    background: Option<Side>,
    backgrounds: Backgrounds,
    pub(super) slit: super::SlitFile,
    /// Whether the spectrum is ours or the stored one, where a file could give either.
    pub(crate) origin: Option<String>,
    /// What the vendor's program computed from the same interferogram, by block name.
    pub(crate) stored: Vec<(String, Arc<Spectrum>)>,
    pub(crate) notes: Vec<String>,
    pipeline: Pipeline,
}

/// A spectrum, and the settings that gave it.
#[derive(Debug, Clone)]
pub struct Processed {
    pub outcome: Outcome,
    pub settings: Arc<Settings>,
}

/// A result, ready to be written with the settings that had a part in it.
pub fn table_of(outcome: &Outcome, title: &str, settings: &Settings) -> Table {
    let table = Table::of(title, settings, &outcome.spectrum);
    if outcome.plan.is_some() { table } else { table.without_transform() }
}

/// Settings by name, as flags would give them.
fn as_flags(settings: &[(&str, &str)]) -> Layers {
    Layers {
        chosen: settings.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect(),
        ..Layers::default()
    }
}

impl Dataset {
    /// Opens a recording or a data file. `settings`, named as the flags are, answer what a text file leaves open.
    pub fn open(path: impl AsRef<Path>, settings: &[(&str, &str)]) -> Result<Self> {
        Self::load(path.as_ref(), &as_flags(settings))
    }

    /// Scans to be co-added, with `step` of path difference between their samples.
    pub fn from_scans(scans: Vec<Scan>, step: Length) -> Self {
        Self::of(
            Side::of_scans("scans".into(), scans, Instrument { step: Some(step), ..Instrument::default() }),
            None,
            Vec::new(),
        )
    }

    /// The spectrum, with `settings` in place of those that the file records, and sentences on what
    /// the user should know of it. Only the stages after a changed setting are computed again.
    pub fn spectrum(&mut self, settings: &[(&str, &str)]) -> Result<(Arc<Spectrum>, Vec<String>)> {
        let Outcome { spectrum, notes, .. } = self.process(&as_flags(settings))?.outcome;
        Ok((spectrum, notes))
    }

    fn of(sample: Side, background: Option<Side>, notes: Vec<String>) -> Self {
        Self {
            sample,
            background,
            backgrounds: Backgrounds::default(),
            slit: Default::default(),
            origin: None,
            stored: Vec::new(),
            notes,
            pipeline: Pipeline::default(),
        }
    }

    fn of_recording(path: &Path, settings: &Settings) -> Result<Self> {
        let index = Arc::new(Index::of(path)?);
        let take = match &settings.measurement {
            Some(wanted) => index.find(wanted).map_err(|error| error.about(path.display()))?,
            None => index.last_take().ok_or_else(|| {
                Error::Data(format!("{} has no complete scan; `centerburst info` says what it holds", path.display()))
            })?,
        };
        let mut notes: Vec<String> = index.damage.iter().map(|damage| format!("warning: {damage}")).collect();
        notes.extend(
            (!index.finished)
                .then(|| "the recording was not closed, or is still being written; all that it holds is read".into()),
        );
        notes.extend(index.instrument_at(index.scans).simulated.then(|| "the data are simulated".into()));
        let background = index.background_of(take).map(|take| Side::of_take(path, &index, take));
        Ok(Self::of(Side::of_take(path, &index, take), background, notes))
    }

    pub(crate) fn load(path: &Path, layers: &Layers) -> Result<Self> {
        let settings = layers.resolve()?;
        if is_recording(path) {
            return Self::of_recording(path, &settings);
        }
        if let Some(rows) = Rows::of_scans(path).filter(|_| settings.reference.is_none()) {
            let mut sample = Side::of_scans(path.display().to_string(), Vec::new(), Instrument::default());
            sample.held = Held::Rows(path.into(), rows);
            return Ok(Self::of(sample, None, Vec::new()));
        }
        let (document, name) = (read_document(path, layers)?, path.display().to_string());
        let block = document.find(settings.block.as_deref(), document.input).map_err(|error| error.about(&name))?;
        let mut notes: Vec<String> =
            document.notes.iter().filter(|note| note.starts_with("warning")).cloned().collect();
        let sample = Side::of_block(name, block, &settings, &mut notes)?;
        let other = |index: usize| {
            Side::of_block(
                document.blocks[index].name.clone(),
                &document.blocks[index],
                &Settings::default(),
                &mut Vec::new(),
            )
        };
        let stored = |side: Side| {
            if let Held::Spectra(spectra) = side.held { Some((side.name, Arc::clone(&spectra[0]))) } else { None }
        };
        let stored = block.results.iter().filter_map(|index| stored(other(*index).ok()?)).collect();
        let results: Vec<&str> = block.results.iter().map(|index| document.blocks[*index].name.as_str()).collect();
        let origin = match (block.trace(), &results[..]) {
            (Some(_), _) if document.blocks.len() > 1 => {
                Some(format!("this is the stored block {}, not computed from an interferogram", block.name))
            }
            (None, [_, ..]) => Some(format!(
                "computed from the block {}; --block gives a stored one: {}",
                block.name,
                results.join(", ")
            )),
            _ => None,
        };
        let mut dataset = Self { stored, origin, ..Self::of(sample, block.background.map(other).transpose()?, notes) };
        dataset.find_window();
        Ok(dataset)
    }

    /// Several files as the scans of one measurement, with the first one's settings and background.
    pub(crate) fn coadded(paths: &[impl AsRef<Path>], layers: &Layers) -> Result<Self> {
        let (mut first, mut scans) = (Self::load(paths[0].as_ref(), layers)?, Vec::new());
        let step =
            |side: &Side| side.settings(layers).map(|settings| settings.step.or(side.instrument.step).map(Length::cm));
        for (index, path) in paths.iter().enumerate() {
            let side = if index == 0 { first.sample.clone() } else { Self::load(path.as_ref(), layers)?.sample };
            if step(&side)?.zip(step(&first.sample)?).is_some_and(|(a, b)| (a / b - 1.0).abs() > 1e-5) {
                return Err(Error::Data(format!(
                    "{} has another step than {}; co-add scans of one instrument",
                    side.name, first.sample.name
                )));
            }
            let start = scans.len();
            side.each_scan(|scan| {
                scans.push(scan);
                Ok(())
            })?;
            let gain = first.sample.instrument.gain.unwrap_or(1.0) / side.instrument.gain.unwrap_or(1.0);
            let alone = scans.len() - start == 1;
            for (number, scan) in (start as u64 + 1..).zip(&mut scans[start..]) {
                scan.source =
                    Some(if alone { side.name.clone() } else { format!("{}, scan {}", side.name, scan.number) });
                scan.number = number;
                if gain != 1.0 {
                    scan.signal = Arc::new(scan.signal.iter().map(|y| y * gain).collect());
                }
            }
        }
        first.sample.name = counted(paths.len(), "file");
        first.sample.held = Held::Scans(scans);
        (first.stored, first.origin) = Default::default();
        Ok(first)
    }

    pub(super) fn background(&mut self, settings: &Settings, layers: &Layers) -> Result<Option<Named>> {
        let own = |side: &mut Side| {
            let name = side.measurement().map_or(side.name.clone(), |_| "recorded".into());
            side.beam(layers).map(|beam| (name, beam)).map_err(|error| error.about("background"))
        };
        match self.backgrounds.choose(settings, layers, || self.background.as_mut().map(own).transpose()) {
            Err(_) if !settings.needs_background() => Ok(None),
            other => other,
        }
    }

    /// The sample's name, or else the file's.
    pub(crate) fn title(&self) -> String {
        let named = self.sample.measurement().map(|it| it.name.clone()).filter(|name| !name.is_empty());
        let title =
            named.unwrap_or(Path::new(&self.sample.name).file_name().unwrap_or_default().to_string_lossy().into());
        if self.sample.instrument.simulated { format!("{title} (simulated)") } else { title }
    }

    pub(crate) fn settings(&self, layers: &Layers) -> Result<Arc<Settings>> {
        self.sample.settings(layers)
    }

    pub(crate) fn recorded_settings(&self) -> crate::settings::Layer {
        self.sample.data.clone()
    }

    pub(crate) fn process(&mut self, layers: &Layers) -> Result<Processed> {
        let mut run = || {
            let settings = self.sample.settings(layers)?;
            let inputs = Inputs {
                sample: self.sample.beam(layers)?,
                background: self.background(&settings, layers)?.map(|named| named.1),
                slit: self.slit.read(&settings)?,
            };
            self.pipeline.run(&inputs, &settings).map(|outcome| Processed { outcome, settings })
        };
        let mut processed = run().map_err(|error| error.about(&self.sample.name))?;
        let several = match &self.sample.held {
            Held::Spectra(spectra) if spectra.len() > 1 => {
                Some(format!("this is the first of {} traces; --each gives them all", spectra.len()))
            }
            _ => None,
        };
        processed.outcome.notes.splice(0..0, self.notes.iter().cloned().chain(several));
        Ok(processed)
    }
}
