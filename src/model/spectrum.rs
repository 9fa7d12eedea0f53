//! A spectrum: values on an axis, what they mean, and what later steps need to know of them.

use std::ops::Range;
use std::sync::Arc;

use super::runs::runs_where;
use super::text::axis_range;
use super::{Axis, InstrumentFunction, Noise, Unit};

/// What the values of a trace are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    SingleBeam,
    Transmittance,
    Absorbance,
    Reflectance,
    Phase,
    Interferogram,
    /// (1 − R)²/2R of a diffuse reflectance, as a file stores it.
    KubelkaMunk,
}

impl Quantity {
    pub const NAMES: [(&'static str, Self); 7] = [
        ("single-beam", Self::SingleBeam),
        ("transmittance", Self::Transmittance),
        ("absorbance", Self::Absorbance),
        ("reflectance", Self::Reflectance),
        ("phase", Self::Phase),
        ("interferogram", Self::Interferogram),
        ("kubelka-munk", Self::KubelkaMunk),
    ];

    pub fn name(self) -> &'static str {
        let (name, _) = Self::NAMES[self as usize];
        name
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::SingleBeam => "Single beam",
            Self::Transmittance => "Transmittance",
            Self::Absorbance => "Absorbance",
            Self::Reflectance => "Reflectance",
            Self::Phase => "Phase",
            Self::Interferogram => "Interferogram",
            Self::KubelkaMunk => "Kubelka-Munk",
        }
    }

    /// Whether it is measured against a background.
    pub fn is_ratio(self) -> bool {
        matches!(self, Self::Transmittance | Self::Absorbance | Self::Reflectance)
    }

    /// Whether it has bands at all, which a phase and an interferogram do not.
    pub fn has_bands(self) -> bool {
        !matches!(self, Self::Phase | Self::Interferogram)
    }

    /// Whether its bands point down.
    pub fn has_dips(self) -> bool {
        matches!(self, Self::Transmittance | Self::Reflectance)
    }
}

/// Values on a rising axis. A point that has no value, for want of light, is NaN.
#[derive(Debug, Clone)]
pub struct Spectrum {
    pub(crate) axis: Axis,
    /// Of no meaning for an interferogram, whose axis is path difference in centimetres.
    pub(crate) unit: Unit,
    pub(crate) quantity: Quantity,
    /// The unit that a single beam's values are per. It stays when the axis is given in another.
    pub(crate) per_unit: Unit,
    /// Whether they have been converted to that unit, which the name of their column then says.
    is_converted_density: bool,
    pub(crate) noise: Noise,
    pub(crate) instrument_function: InstrumentFunction,
    /// Private, so that they always agree with `without_light`. Clones share them.
    values: Arc<Vec<f64>>,
    /// The runs of points that have no light, in order.
    without_light: Arc<[Range<usize>]>,
}

/// Spectra are equal if their points and the meaning of those are.
impl PartialEq for Spectrum {
    fn eq(&self, other: &Self) -> bool {
        self.axis == other.axis
            && self.values == other.values
            && self.unit == other.unit
            && self.quantity == other.quantity
    }
}

fn runs_of_nan(values: &[f64]) -> Arc<[Range<usize>]> {
    runs_where(values, f64::is_nan).into()
}

impl Spectrum {
    /// A spectrum whose noise and instrument function are not known. NaN marks the points without light.
    pub(crate) fn new(axis: Axis, values: Vec<f64>, unit: Unit, quantity: Quantity) -> Self {
        let without_light = runs_of_nan(&values);
        Self { without_light, ..Self::without_gaps(axis, values, unit, quantity) }
    }

    /// The same for values that are known to hold no NaN, as a transform's, which saves a pass over them.
    pub(crate) fn without_gaps(axis: Axis, values: Vec<f64>, unit: Unit, quantity: Quantity) -> Self {
        Self {
            axis,
            unit,
            quantity,
            per_unit: unit,
            is_converted_density: false,
            noise: Noise::Unknown,
            instrument_function: InstrumentFunction::default(),
            values: Arc::new(values),
            without_light: Arc::default(),
        }
    }

    /// A trace whose axis is not a spectral one: path difference, or the numbers of samples.
    pub(crate) fn interferogram(axis: Axis, values: Vec<f64>) -> Self {
        Self::new(axis, values, Unit::Wavenumber, Quantity::Interferogram)
    }

    /// The points as (x, y), with x rising.
    pub fn points(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + '_ {
        self.axis.iter().zip(self.values.iter().copied())
    }

    /// The names of x and y as a CSV header has them, such as `wavenumber_cm-1` and `absorbance`.
    pub fn column_names(&self) -> [&'static str; 2] {
        match self.quantity {
            Quantity::Interferogram => ["opd_cm", "interferogram"],
            Quantity::SingleBeam if self.is_converted_density => [self.unit.column_name(), self.unit.density_name()],
            quantity => [self.unit.column_name(), quantity.name()],
        }
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The values, to keep without copying them.
    pub(crate) fn shared_values(&self) -> Arc<Vec<f64>> {
        Arc::clone(&self.values)
    }

    /// The highest value, or 0 if none is above that.
    pub(crate) fn highest(&self) -> f64 {
        self.values.iter().copied().fold(0.0, f64::max)
    }

    /// Such as `400 to 4000 cm⁻¹`, for a message.
    pub(crate) fn describe_axis(&self) -> String {
        axis_range(self.axis.first(), self.axis.last(), self.unit.symbol())
    }

    pub(crate) fn count_without_light(&self) -> usize {
        self.without_light.iter().map(Range::len).sum()
    }

    pub(crate) fn runs_without_light(&self) -> &[Range<usize>] {
        &self.without_light
    }

    /// The points from the first that has light to the last.
    pub(crate) fn span_with_light(&self) -> Range<usize> {
        let len = self.values.len();
        let dark_start = self.without_light.first().filter(|run| run.start == 0);
        let dark_end = self.without_light.last().filter(|run| run.end == len);
        let start = dark_start.map_or(0, |run| run.end);
        let end = dark_end.map_or(len, |run| run.start);
        start..end.max(start)
    }

    /// The same spectrum with other values. A point without light stays so, whatever it is given, and a
    /// point that is given NaN becomes so. Their noise is not known.
    pub(crate) fn with_values(&self, mut values: Vec<f64>) -> Self {
        for run in self.without_light.iter() {
            values[run.clone()].fill(f64::NAN);
        }
        Self { without_light: runs_of_nan(&values), values: Arc::new(values), noise: Noise::Unknown, ..self.clone() }
    }

    /// A single beam with its values per unit of its axis, so that an area on that axis is a power.
    pub(crate) fn per_unit_of_axis(&self) -> Self {
        let values = self.points().map(|(x, value)| value * self.unit.stretch_at(x, self.per_unit));
        Self { per_unit: self.unit, is_converted_density: true, ..self.with_values(values.collect()) }
    }

    /// Only these points, of which there must be at least one.
    pub(crate) fn slice(&self, points: Range<usize>) -> Self {
        self.of_selected_points(self.axis.slice(points.clone()), |all| all[points.clone()].to_vec())
    }

    /// The same points on an axis in `unit`, less those that have no place on it (0 cm⁻¹ in µm).
    pub(crate) fn in_unit(&self, unit: Unit) -> Self {
        if unit == self.unit {
            return self.clone();
        }
        let mut converted = if unit.is_wavelength() == self.unit.is_wavelength() {
            Self { axis: self.axis.scaled(self.unit.convert(1.0, unit)), ..self.clone() }
        } else {
            let first_positive = self.axis.count_below(1e-290);
            let reversed = self.axis.iter().skip(first_positive).rev();
            let axis = Axis::Listed(reversed.map(|x| self.unit.convert(x, unit)).collect());
            self.of_selected_points(axis, |all| all[first_positive..].iter().rev().copied().collect())
        };
        converted.unit = unit;
        converted
    }

    /// The points that `select` picks out, on their new `axis`, each with its own noise.
    fn of_selected_points(&self, axis: Axis, select: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let values = select(&self.values);
        let without_light = if self.without_light.is_empty() { Arc::default() } else { runs_of_nan(&values) };
        let noise = self.noise.of_selected_points(select);
        Self { axis, noise, values: Arc::new(values), without_light, ..self.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DARK: f64 = f64::NAN;

    fn ratio(values: Vec<f64>) -> Spectrum {
        Spectrum::new(Axis::stepped(0.0, 1000.0, values.len()), values, Unit::Wavenumber, Quantity::Transmittance)
    }

    #[test]
    fn a_point_without_light_stays_so_whatever_a_step_gives_it() {
        let spectrum = ratio(vec![DARK, DARK, 1.0, DARK, 2.0, 3.0, DARK]);
        assert_eq!(spectrum.span_with_light(), 2..6);
        let treated = spectrum.with_values(vec![9.0, 9.0, 9.0, 9.0, 9.0, DARK, 9.0]);
        let has_light: Vec<bool> = treated.values().iter().map(|value| !value.is_nan()).collect();
        assert_eq!(has_light, [false, false, true, false, true, false, false]);
        assert_eq!(treated.count_without_light(), 5);
        assert_eq!(treated.span_with_light(), 2..5);
        assert!(ratio(vec![DARK; 3]).span_with_light().is_empty());
    }

    #[test]
    fn noise_and_darkness_follow_their_points_into_a_slice_and_onto_a_wavelength_axis() {
        let mut spectrum = ratio(vec![0.5, DARK, 0.7, 0.8, 0.9]);
        spectrum.noise = Noise::OfRatio { in_beam: 2.0, background: Arc::new(vec![1.0, 0.0, 8.0, 4.0, 2.0]) };
        let in_micrometres = spectrum.slice(0..3).in_unit(Unit::Micrometre);
        assert_eq!(in_micrometres.points().next(), Some((5.0, 0.7)));
        assert_eq!(in_micrometres.noise.at(0), Some(0.25));
        assert_eq!(in_micrometres.span_with_light(), 0..1);
    }
}
