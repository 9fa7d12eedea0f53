//! A spectrum as a file stores it, and the way from that to one that can be processed.

use super::labels::UnitOrName;
use super::percent::guess_scale;
use crate::model::text::{exact, quoted, rounded};
use crate::model::{Axis, Caption, Error, Note, NoteKind, Quantity, Result, Scale, Spectrum, StoredQuantity, Unit};
use crate::settings::Settings;

/// A number of this size is no measurement, and would overflow in the arithmetic.
const ABSURDLY_LARGE: f64 = 1e100;
/// No spectrometer measures a higher absorbance, save in the noise of a few points.
pub const MAX_ABSORBANCE: f64 = 10.0;
/// A ratio that is called percent and has its top in this range is likelier a fraction.
const TOP_OF_A_FRACTION: std::ops::Range<f64> = 0.3..1.3;

/// A spectrum as it is stored: in either order, and perhaps in percent.
#[derive(Debug, Clone)]
pub struct Trace {
    pub axis: Axis,
    /// One for each x.
    pub values: Vec<f64>,
    pub unit: UnitOrName,
    pub y: StoredQuantity,
    /// Whether a single beam is known to be per cm⁻¹, whatever the unit of its axis. Else it is per that unit.
    pub is_per_wavenumber: bool,
    pub caption: Caption,
}

/// Stored numbers, before it is known what they measure.
#[derive(Debug, Clone)]
pub struct AxisAndValues {
    pub axis: Axis,
    /// One for each x.
    pub values: Vec<f64>,
}

/// One value, with its place on the axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// Whether `number` is neither NaN, infinite nor absurdly large.
pub fn is_plausible(number: f64) -> bool {
    number.abs() < ABSURDLY_LARGE
}

/// Whether `numbers` only rise or only fall, as those of an axis do.
pub fn is_monotonic(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|earlier, later| earlier < later) || numbers.is_sorted_by(|earlier, later| earlier > later)
}

impl Trace {
    /// A trace without a name or a time.
    pub fn new(axis: Axis, values: Vec<f64>, unit: UnitOrName, y: impl Into<StoredQuantity>) -> Self {
        Self { axis, values, unit, y: y.into(), is_per_wavenumber: false, caption: Caption::default() }
    }

    pub fn quantity(&self) -> Quantity {
        self.y.quantity
    }

    /// Takes note of what a single beam is per, if `y_name` is what this program calls one. That is per cm⁻¹ if its
    /// points are evenly spaced in wavenumber, as a transform's are, whatever the unit of its axis.
    pub fn keep_density_of(&mut self, y_name: &str) {
        let without_number = y_name.trim_end_matches(|character: char| character.is_ascii_digit() || character == '_');
        if let Ok(unit) = self.unit
            && without_number == Quantity::SingleBeam.name()
        {
            let wavenumbers = self.axis.iter().map(|x| unit.convert(x, Unit::Wavenumber));
            self.is_per_wavenumber = Axis::Listed(wavenumbers.collect()).is_even();
        }
    }

    /// The name of x in a table of the stored values.
    pub fn x_name(&self) -> String {
        match &self.unit {
            Ok(unit) => unit.column_name().into(),
            Err(name) => name.clone(),
        }
    }

    /// The scale of the stored values, by their look if the file does not state it. What the user should know of it is
    /// added to `notes`.
    pub fn scale(&self, notes: &mut Vec<Note>) -> Scale {
        scale_of(self.y, &self.values, notes)
    }

    /// The trace on a rising axis, with ratios as fractions. `settings` may overrule its unit and quantity.
    /// Fails without a spectral unit, on fewer than two points, and on an x that is repeated or not finite.
    pub fn spectrum(&self, settings: &Settings, notes: &mut Vec<Note>) -> Result<Spectrum> {
        let unit = settings.input_unit.map_or_else(|| self.spectral_unit(), Ok)?;
        let y = self.y_with(settings);
        let AxisAndValues { axis, mut values } = self.on_rising_axis()?;
        let scale = scale_of(y, &values, notes);
        if settings.input_quantity.is_none_or(|typed| typed.scale.is_none()) {
            notes.extend(doubt_of_percent(y, &values));
        }
        if settings.input_quantity.is_none() {
            notes.extend(doubt_of_absorbance(y, &values));
        }
        if scale != Scale::Plain {
            for value in &mut values {
                *value /= scale.divisor();
            }
        }
        let mut spectrum = Spectrum::new(axis, values, unit, y.quantity);
        if self.is_per_wavenumber {
            spectrum.per_unit = Unit::Wavenumber;
        }
        Ok(spectrum)
    }

    /// The same numbers, with the unit and the quantity that `settings` give them.
    pub fn relabelled(&self, settings: &Settings) -> Self {
        Self { unit: settings.input_unit.map_or(self.unit.clone(), Ok), y: self.y_with(settings), ..self.clone() }
    }

    /// The quantity that the user names, if any, on the file's scale if they name none and that suits it.
    fn y_with(&self, settings: &Settings) -> StoredQuantity {
        settings.input_quantity.map_or(self.y, |typed| typed.or_scale_of(self.y))
    }

    fn spectral_unit(&self) -> Result<Unit> {
        self.unit.clone().map_err(|name| {
            Error::Data(format!(
                "its x axis is in {}, which is not a spectral unit; name one with --input-unit",
                quoted(&name)
            ))
        })
    }

    /// The points in the order of x, with NaN for each value that cannot be a measurement.
    fn on_rising_axis(&self) -> Result<AxisAndValues> {
        if self.values.len() < 2 || !self.axis.iter().all(is_plausible) || self.axis.first() == self.axis.last() {
            return Err(Error::Data("a spectrum needs at least two points at different, finite x".into()));
        }
        let mut values: Vec<f64> = self.values.iter().map(|&y| if is_plausible(y) { y } else { f64::NAN }).collect();
        let mut axis = self.axis.clone();
        if axis.first() > axis.last() {
            axis = axis.reversed();
            values.reverse();
        }
        match &axis {
            Axis::Listed(x) if !x.is_sorted_by(|earlier, later| earlier < later) => sorted_by_x(x, values),
            _ => Ok(AxisAndValues { axis, values }),
        }
    }
}

fn sorted_by_x(x: &[f64], values: Vec<f64>) -> Result<AxisAndValues> {
    let mut points: Vec<Point> = x.iter().zip(values).map(|(&x, y)| Point { x, y }).collect();
    points.sort_by(|left, right| left.x.total_cmp(&right.x));
    if let Some(repeated) = points.windows(2).find(|pair| pair[0].x == pair[1].x) {
        return Err(Error::Data(format!("x = {} occurs twice; keep one value for each x", exact(repeated[0].x))));
    }
    Ok(AxisAndValues {
        axis: Axis::Listed(points.iter().map(|point| point.x).collect()),
        values: points.iter().map(|point| point.y).collect(),
    })
}

/// The scale that `values` of `y` are on. What the user should know of it is added to `notes`.
fn scale_of(y: StoredQuantity, values: &[f64], notes: &mut Vec<Note>) -> Scale {
    let name = y.quantity.name();
    if y.scale.is_some() || !y.quantity.has_dips() {
        let text = match y.scale {
            Some(Scale::Percent) => format!("the {name} is stored in percent, and is given as a fraction"),
            Some(Scale::Milli) => format!("the {name} is stored in mAU, and is given in AU"),
            _ => return Scale::Plain,
        };
        notes.push(Note::new(NoteKind::Percent, text));
        return y.scale.unwrap_or(Scale::Plain);
    }
    let guess = guess_scale(values);
    let (taken_for, other_scale) = match guess.scale {
        Scale::Percent => ("percent", Scale::Plain),
        _ => ("a fraction", Scale::Percent),
    };
    let otherwise =
        format!("--input-quantity {} changes that", StoredQuantity::on_scale(y.quantity, other_scale).name());
    if !guess.is_sure {
        let text = format!("the {name} may be in percent or a fraction, and is taken for {taken_for}; {otherwise}");
        notes.push(Note::warning(NoteKind::ReadingDoubted, text));
    } else if guess.scale == Scale::Percent {
        let text = format!("the {name} is stored in percent, by its size, and is given as a fraction; {otherwise}");
        notes.push(Note::new(NoteKind::Percent, text));
    }
    guess.scale
}

/// A spreadsheet shows 0.95 as 95%, and saves the fraction under the heading of a percentage.
fn doubt_of_percent(y: StoredQuantity, values: &[f64]) -> Option<Note> {
    let highest = values.iter().copied().fold(0.0, f64::max);
    (y.scale == Some(Scale::Percent) && TOP_OF_A_FRACTION.contains(&highest)).then(|| {
        let as_fraction = StoredQuantity::on_scale(y.quantity, Scale::Plain).name();
        let text = format!(
            "the {} is labelled as percent, but is never above {}; if it is a fraction, add --input-quantity {as_fraction}",
            y.quantity.name(),
            rounded(highest, 3)
        );
        Note::warning(NoteKind::ReadingDoubted, text)
    })
}

/// Some programs label every y as absorbance, and some leave out that it is in mAU.
fn doubt_of_absorbance(y: StoredQuantity, values: &[f64]) -> Option<Note> {
    let is_too_high = |value: &&f64| **value > MAX_ABSORBANCE;
    let is_plain_absorbance = y.quantity == Quantity::Absorbance && y.scale.is_none();
    (is_plain_absorbance && 4 * values.iter().filter(is_too_high).count() > values.len()).then(|| {
        let text = format!("the absorbance is often above {MAX_ABSORBANCE}, which no spectrometer measures; say what y is with --input-quantity, such as %T or mAU");
        Note::warning(NoteKind::ReadingDoubted, text)
    })
}
