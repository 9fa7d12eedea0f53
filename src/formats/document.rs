//! What any data file holds, as it is stored.

use crate::model::text::{exact, quoted};
use crate::model::{Axis, Error, Instrument, Quantity, Result, Scan, Spectrum, Unit};
use crate::model::{Note, NoteKind};
use crate::settings::{Layer, Settings};

#[derive(Debug, Clone, Default)]
pub struct Document {
    pub format: &'static str,
    pub blocks: Vec<Block>,
    /// The block that `convert` gives when none is named: the result that the vendor shows.
    pub main: usize,
    /// The block that is processed when none is named: the rawest.
    pub input: usize,
    /// What the file says of the instrument and the measurement.
    pub parameters: Vec<(String, String)>,
    pub notes: Vec<Note>,
}

#[derive(Debug, Clone)]
pub struct Block {
    pub name: String,
    pub content: Content,
    /// The vendor's choices, as our settings.
    pub settings: Layer,
    /// The block that this one is divided by.
    pub background: Option<usize>,
    /// The blocks that the vendor computed from this one.
    pub results: Vec<usize>,
    /// What matters only when this block is processed.
    pub notes: Vec<Note>,
}

#[derive(Debug, Clone)]
pub enum Content {
    Scans(Scans),
    Traces(Vec<Trace>),
}

#[derive(Debug, Clone, Default)]
pub struct Scans {
    pub scans: Vec<Scan>,
    pub instrument: Instrument,
    /// The x values stored with a scan, or with all of them end to end.
    pub axis: Option<Axis>,
}

/// A spectrum as it is stored: in either order, and perhaps in percent.
#[derive(Debug, Clone)]
pub struct Trace {
    pub axis: Axis,
    pub values: Vec<f64>,
    /// The unit, or the name of one that is not spectral.
    pub unit: std::result::Result<Unit, String>,
    pub quantity: Quantity,
    /// Whether a ratio is in percent, if the file says so.
    pub percent: bool,
}

impl Document {
    pub fn of(format: &'static str, block: Block) -> Self {
        Self { format, blocks: vec![block], ..Self::default() }
    }

    /// What is wrong with the file as a whole.
    pub fn warnings(&self) -> Vec<Note> {
        self.notes.iter().filter(|note| note.is_warning()).cloned().collect()
    }

    /// The block of that name or number from 1, or else the one at `usual`.
    pub fn find(&self, name: Option<&str>, usual: usize) -> Result<&Block> {
        let Some(name) = name else { return Ok(&self.blocks[usual]) };
        let named = self.blocks.iter().find(|block| block.name.eq_ignore_ascii_case(name));
        named.or_else(|| self.blocks.get(name.parse::<usize>().ok()?.checked_sub(1)?)).ok_or_else(|| {
            let names: Vec<&str> = self.blocks.iter().take(40).map(|block| block.name.as_str()).collect();
            Error::Setting(format!("there is no block {}; the blocks are {}", quoted(name), names.join(", ")))
        })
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

    pub fn set(&mut self, name: &str, value: impl ToString) {
        let value = value.to_string();
        match Settings::default().set(name, &value) {
            Ok(()) => drop(self.settings.insert(name.into(), value)),
            Err(error) => self.notes.push(Note::warning(
                NoteKind::RecordedSettingUnused,
                format!("a setting that the file records is not used: {error}"),
            )),
        }
    }

    /// Keeps the range of a stored spectrum, with room for a point that rounding moves outside it.
    pub fn set_range(&mut self, axis: &Axis) {
        let (low, high) = (axis.first().min(axis.last()), axis.first().max(axis.last()));
        let room = 0.25 * axis.mean_step().abs();
        let [low, high] = [low - room, high + room].map(|end| exact((end * 1e4).round() / 1e4));
        self.set("range", format!("{low}:{high}cm-1"));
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

    pub fn trace(&self) -> Option<&Trace> {
        if let Content::Traces(traces) = &self.content { traces.first() } else { None }
    }
}

impl Trace {
    /// The names of x and y in a table of the stored values.
    pub fn column_names(&self) -> [String; 2] {
        let x = self.unit.clone().map_or_else(|other| other, |unit| unit.column_name().into());
        [x, format!("{}{}", self.quantity.name(), if self.percent { "_percent" } else { "" })]
    }

    /// The trace on a rising axis, with ratios as fractions.
    pub fn spectrum(&self, settings: &Settings, notes: &mut Vec<Note>) -> Result<Spectrum> {
        let unit = settings.input_unit.map_or_else(|| self.unit.clone(), Ok);
        let unit = unit.map_err(|name| {
            Error::Data(format!(
                "its x axis is in {}, which is not a spectral unit; name one with --input-unit",
                quoted(&name)
            ))
        })?;
        let quantity = settings.input_quantity.unwrap_or(self.quantity);
        if self.values.len() < 2 || !self.axis.iter().all(|x| x.abs() < 1e100) || self.axis.first() == self.axis.last()
        {
            return Err(Error::Data("a spectrum needs at least two points at different, finite x".into()));
        }
        let mut values: Vec<f64> = self.values.iter().map(|y| if y.abs() < 1e100 { *y } else { f64::NAN }).collect();
        let mut axis = self.axis.clone();
        if axis.first() > axis.last() {
            axis = axis.reversed();
            values.reverse();
        }
        if let Axis::Listed(x) = &axis
            && !x.is_sorted_by(|a, b| a < b)
        {
            let mut points: Vec<(f64, f64)> = x.iter().copied().zip(values).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(Error::Data(format!("x = {} occurs twice; keep one value for each x", exact(pair[0].0))));
            }
            values = points.iter().map(|point| point.1).collect();
            axis = Axis::Listed(points.iter().map(|point| point.0).collect());
        }
        // Noise lifts a few points of a fraction above 2, but never a quarter of them.
        let looks_like_percent = || 4 * values.iter().filter(|y| **y > 2.0).count() > values.len();
        if quantity.has_dips() && (self.percent || looks_like_percent()) {
            values.iter_mut().for_each(|y| *y /= 100.0);
            notes.push(Note::new(
                NoteKind::Percent,
                format!("the {} is stored in percent, and is given as a fraction", quantity.name()),
            ));
        }
        Ok(Spectrum::new(axis, values, unit, quantity))
    }
}
