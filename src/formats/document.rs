//! What any data file holds, as it is stored. Every format is read into this.

use super::block::{Block, Content};
use super::reading::Reading;
use super::trace::Trace;
use crate::model::text::quoted;
use crate::model::{Caption, Error, Note, NoteKind, Result};
use crate::settings::Settings;

/// The most block names that a message lists.
const MAX_LISTED_BLOCKS: usize = 40;

/// One thing that a file says of the instrument or the measurement.
#[derive(Debug, Clone)]
pub struct StatedParameter {
    pub name: String,
    pub value: String,
}

#[derive(Debug, Clone, Default)]
pub struct Document {
    /// The name of the file's format. It is filled in for a reader, from the list of formats.
    pub format: &'static str,
    /// At least one, once the file has been read.
    pub blocks: Vec<Block>,
    /// The index of the block that `convert` gives when none is named: the result that the vendor shows.
    pub shown_block: usize,
    /// The index of the block that is processed when none is named: the rawest.
    pub processed_block: usize,
    /// What the file says of the instrument and the measurement, for `info` to show.
    pub parameters: Vec<StatedParameter>,
    /// What reading the file found.
    pub notes: Vec<Note>,
    /// What was decided where the file does not plainly say what it holds.
    pub reading: Reading,
    /// The name and time of the measurement that the blocks belong to.
    pub caption: Caption,
    /// Every spectrum of a group, a series or an image, in the file's order. The blocks are those of one of them.
    pub series: Vec<Trace>,
}

/// The index of the one of `series` that `--measurement` names or numbers, or else of the first.
pub fn chosen_measurement(series: &[Trace], settings: &Settings) -> Result<usize> {
    let Some(wanted) = &settings.measurement else { return Ok(0) };
    let by_number =
        wanted.parse().ok().filter(|number| (1..=series.len()).contains(number)).map(|number: usize| number - 1);
    by_number.or_else(|| series.iter().position(|trace| trace.caption.name.eq_ignore_ascii_case(wanted))).ok_or_else(
        || {
            let count = series.len();
            Error::Setting(format!(
                "there is no measurement {}; it has {count}, which `centerburst info` lists",
                quoted(wanted)
            ))
        },
    )
}

impl Document {
    /// A file that holds only `block`.
    pub fn of(block: Block) -> Self {
        Self { blocks: vec![block], ..Self::default() }
    }

    /// A file of several spectra, with the one that `settings` choose as its block. `series` must not be empty.
    pub fn of_series(series: Vec<Trace>, settings: &Settings) -> Result<Self> {
        let chosen = series[chosen_measurement(&series, settings)?].clone();
        Ok(Self { caption: chosen.caption.clone(), series, ..Self::of(Block::of_traces("spectrum", vec![chosen])) })
    }

    /// Whether it has a series, and `settings` choose no part of that.
    pub fn is_series_unchosen(&self, settings: &Settings) -> bool {
        self.series.len() > 1 && settings.measurement.is_none() && settings.block.is_none()
    }

    /// Says that only the first of a series is given, if that is so.
    pub fn note_on_series(&self, settings: &Settings) -> Option<Note> {
        let count = self.series.len();
        let text =
            format!("this is the first of {count} spectra; --measurement chooses another, and --each gives them all");
        self.is_series_unchosen(settings).then(|| Note::new(NoteKind::PartChosen, text))
    }

    /// The name and time of each trace of `block`, or of the measurement if it holds scans.
    pub fn captions_of(&self, block: &Block) -> Vec<Caption> {
        let Content::Traces(traces) = &block.content else { return vec![self.caption.clone()] };
        let completed = |Trace { caption, .. }: &Trace| Caption {
            name: if caption.name.is_empty() && traces.len() == 1 { &self.caption.name } else { &caption.name }.clone(),
            time: caption.time.or(self.caption.time),
        };
        traces.iter().map(completed).collect()
    }

    /// Gives the index that `block` then has.
    pub fn add_block(&mut self, block: Block) -> usize {
        self.blocks.push(block);
        self.blocks.len() - 1
    }

    pub fn add_parameter(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.parameters.push(StatedParameter { name: name.into(), value: value.into() });
    }

    /// What goes with every result: how the file was read if that is a guess, and what is wrong with it.
    pub fn cautions(&self) -> Vec<Note> {
        let warnings = self.notes.iter().filter(|note| note.is_warning()).cloned();
        self.reading.note().into_iter().chain(warnings).collect()
    }

    /// The block that `wanted` names, or numbers from 1. Without `wanted`, the one at `default_index`.
    pub fn find(&self, wanted: Option<&str>, default_index: usize) -> Result<&Block> {
        let Some(wanted) = wanted else { return Ok(&self.blocks[default_index]) };
        let by_name = self.blocks.iter().find(|block| block.name.eq_ignore_ascii_case(wanted));
        by_name.or_else(|| self.block_numbered(wanted)).ok_or_else(|| self.no_such_block(wanted))
    }

    fn block_numbered(&self, number: &str) -> Option<&Block> {
        let number: usize = number.parse().ok()?;
        self.blocks.get(number.checked_sub(1)?)
    }

    fn no_such_block(&self, wanted: &str) -> Error {
        let names: Vec<&str> = self.blocks.iter().take(MAX_LISTED_BLOCKS).map(|block| block.name.as_str()).collect();
        Error::Setting(format!("there is no block {}; the blocks are {}", quoted(wanted), names.join(", ")))
    }
}
