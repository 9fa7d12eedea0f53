//! A spectrum: values on an axis, and what they mean.

use super::{Axis, Unit};

/// What the values of a trace are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    SingleBeam,
    Transmittance,
    Absorbance,
    Reflectance,
    Phase,
    Interferogram,
}

impl Quantity {
    pub const NAMES: [(&'static str, Self); 6] = [
        ("single-beam", Self::SingleBeam),
        ("transmittance", Self::Transmittance),
        ("absorbance", Self::Absorbance),
        ("reflectance", Self::Reflectance),
        ("phase", Self::Phase),
        ("interferogram", Self::Interferogram),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn title(self) -> &'static str {
        ["Single beam", "Transmittance", "Absorbance", "Reflectance", "Phase", "Interferogram"][self as usize]
    }

    /// Whether it is measured against a background.
    pub fn is_ratio(self) -> bool {
        matches!(self, Self::Transmittance | Self::Absorbance | Self::Reflectance)
    }

    /// Whether its bands point down.
    pub fn has_dips(self) -> bool {
        matches!(self, Self::Transmittance | Self::Reflectance)
    }
}

/// Values on a rising axis. A point that has no value, for want of light, is NaN.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrum {
    pub(crate) axis: Axis,
    pub(crate) values: Vec<f64>,
    /// Of no meaning for an interferogram, whose axis is path difference in centimetres.
    pub(crate) unit: Unit,
    pub(crate) quantity: Quantity,
}

impl Spectrum {
    /// The points as (x, y), with x rising.
    pub fn points(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + '_ {
        self.axis.iter().zip(self.values.iter().copied())
    }

    /// The names of x and y as a CSV header has them, such as `wavenumber_cm-1` and `absorbance`.
    pub fn column_names(&self) -> [&'static str; 2] {
        match self.quantity {
            Quantity::Interferogram => ["opd_cm", "interferogram"],
            quantity => [self.unit.column_name(), quantity.name()],
        }
    }

    /// The same axis and meaning with other values.
    pub(crate) fn with_values(&self, values: Vec<f64>) -> Self {
        Self { axis: self.axis.clone(), values, unit: self.unit, quantity: self.quantity }
    }

    /// The same points on an axis in `unit`, less those that have no place on it (0 cm⁻¹ in µm).
    pub(crate) fn in_unit(mut self, unit: Unit) -> Self {
        if unit.is_wavelength() == self.unit.is_wavelength() {
            if unit != self.unit {
                self.axis = self.axis.scaled(self.unit.convert(1.0, unit));
            }
        } else {
            let positive = self.axis.count_below(1e-290);
            let moved = self.axis.iter().skip(positive).rev().map(|x| self.unit.convert(x, unit));
            self.axis = Axis::Listed(moved.collect());
            self.values.drain(..positive);
            self.values.reverse();
        }
        Self { unit, ..self }
    }
}
