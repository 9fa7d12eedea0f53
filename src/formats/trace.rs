//! A spectrum as a file stores it, and the way from that to one that can be processed.

use crate::model::text::{exact, quoted};
use crate::model::{Axis, Error, Note, NoteKind, Quantity, Result, Spectrum, Unit};
use crate::settings::Settings;

/// A number of this size is no measurement, and would overflow in the arithmetic.
const ABSURDLY_LARGE: f64 = 1e100;
/// Noise lifts a few points of a fraction above this, but never a quarter of them.
const MAX_FRACTION: f64 = 2.0;

/// The unit of an x axis, or else the file's name for one that is not among our spectral units.
pub type UnitOrName = std::result::Result<Unit, String>;

/// A spectrum as it is stored: in either order, and perhaps in percent.
#[derive(Debug, Clone)]
pub struct Trace {
    pub axis: Axis,
    /// One for each x.
    pub values: Vec<f64>,
    pub unit: UnitOrName,
    pub quantity: Quantity,
    /// Whether the file says that a ratio is in percent.
    pub is_percent: bool,
    /// Whether a single beam is known to be per cm⁻¹, whatever the unit of its axis. Else it is per that unit.
    pub is_per_wavenumber: bool,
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
    /// The names of x and y in a table of the stored values.
    pub fn column_names(&self) -> [String; 2] {
        let x_name = match &self.unit {
            Ok(unit) => unit.column_name().into(),
            Err(name) => name.clone(),
        };
        let suffix = if self.is_percent { "_percent" } else { "" };
        [x_name, format!("{}{suffix}", self.quantity.name())]
    }

    /// The trace on a rising axis, with ratios as fractions. `settings` may overrule its unit and quantity.
    /// Fails without a spectral unit, on fewer than two points, and on an x that is repeated or not finite.
    pub fn spectrum(&self, settings: &Settings, notes: &mut Vec<Note>) -> Result<Spectrum> {
        let unit = match settings.input_unit {
            Some(unit) => unit,
            None => self.spectral_unit()?,
        };
        let quantity = settings.input_quantity.unwrap_or(self.quantity);
        let AxisAndValues { axis, mut values } = self.on_rising_axis()?;
        if quantity.has_dips() && (self.is_percent || looks_like_percent(&values)) {
            for value in &mut values {
                *value /= 100.0;
            }
            let text = format!("the {} is stored in percent, and is given as a fraction", quantity.name());
            notes.push(Note::new(NoteKind::Percent, text));
        }
        let mut spectrum = Spectrum::new(axis, values, unit, quantity);
        if self.is_per_wavenumber {
            spectrum.per_unit = Unit::Wavenumber;
        }
        Ok(spectrum)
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

fn looks_like_percent(ratios: &[f64]) -> bool {
    let too_high_for_fractions = ratios.iter().filter(|ratio| **ratio > MAX_FRACTION).count();
    4 * too_high_for_fractions > ratios.len()
}
