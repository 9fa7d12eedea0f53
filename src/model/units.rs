//! Lengths and spectral units, kept as they were typed so that they print back unchanged.

use std::fmt;
use std::str::FromStr;

use super::text::{exact, quoted};
use super::typed_number::{NumberWithUnit, plain_spelling};

/// The speed of light in centimetres a picosecond: terahertz to a wavenumber.
const THZ_PER_WAVENUMBER: f64 = 0.029_979_245_8;

/// A path step or a wavelength.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Length {
    value: f64,
    unit: &'static str,
    per_cm: f64,
}

impl Length {
    const UNITS: [(&'static str, f64); 6] =
        [("nm", 1e7), ("um", 1e4), ("mm", 10.0), ("cm", 1.0), ("m", 0.01), ("a", 1e8)];

    /// A length given in centimetres.
    pub fn from_cm(value: f64) -> Self {
        Self { value, unit: "cm", per_cm: 1.0 }
    }

    fn of(typed: &NumberWithUnit) -> Option<Self> {
        match Self::UNITS.iter().find(|(name, _)| *name == typed.unit) {
            Some(&(unit, per_cm)) => Some(Self { value: typed.value, unit, per_cm }),
            None => (typed.unit == "cm-1").then(|| Self::from_cm(1.0 / typed.value)),
        }
    }

    /// The length in centimetres.
    pub fn cm(self) -> f64 {
        self.value / self.per_cm
    }
}

impl FromStr for Length {
    type Err = String;

    /// Also takes `HeNe`, and a wavenumber, as lasers are often named, and gives its wavelength.
    fn from_str(text: &str) -> Result<Self, String> {
        /// The vacuum wavelength of the red helium-neon laser.
        const HELIUM_NEON: &str = "632.991nm";
        /// A laser's wavelength or an infrared step, in cm. That tells `632,991nm` from `1,550nm`.
        const USUAL: std::ops::Range<f64> = 1e-5..1e-2;

        if matches!(text.trim().to_lowercase().replace(['-', ' '], "").as_str(), "hene" | "heliumneon") {
            return HELIUM_NEON.parse();
        }
        let is_usual = |typed: &NumberWithUnit| Self::of(typed).is_some_and(|length| USUAL.contains(&length.cm()));
        let typed = NumberWithUnit::only_reading(text, |_| true)
            .or_else(|doubt| NumberWithUnit::only_reading(text, is_usual)?.map(Some).ok_or(doubt))?;
        let length = typed.as_ref().and_then(Self::of).ok_or_else(|| {
            format!("{} is not a length; write a number and a unit, such as 632.991nm or 0.833um", quoted(text))
        })?;
        if (1e-12..=1e3).contains(&length.cm()) {
            Ok(length)
        } else {
            Err(format!("{} must be above zero and at most 10 m", quoted(text)))
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", exact(self.value), self.unit)
    }
}

/// The unit of a spectrum's axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Unit {
    #[default]
    Wavenumber,
    Micrometre,
    Nanometre,
    Terahertz,
}

impl Unit {
    pub const NAMES: [(&'static str, Self); 4] =
        [("cm-1", Self::Wavenumber), ("um", Self::Micrometre), ("nm", Self::Nanometre), ("thz", Self::Terahertz)];

    /// The unit of that name, in any of its usual spellings.
    pub fn named(name: &str) -> Option<Self> {
        let name = plain_spelling(name);
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|(_, unit)| *unit)
    }

    pub fn name(self) -> &'static str {
        let (name, _) = Self::NAMES[self as usize];
        name
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Wavenumber => "cm⁻¹",
            Self::Micrometre => "µm",
            Self::Nanometre => "nm",
            Self::Terahertz => "THz",
        }
    }

    pub fn column_name(self) -> &'static str {
        match self {
            Self::Wavenumber => "wavenumber_cm-1",
            Self::Micrometre => "wavelength_um",
            Self::Nanometre => "wavelength_nm",
            Self::Terahertz => "frequency_thz",
        }
    }

    /// The name of the column of a single beam that has been converted to be per this unit.
    pub fn density_name(self) -> &'static str {
        match self {
            Self::Wavenumber => "single-beam_per_cm-1",
            Self::Micrometre => "single-beam_per_um",
            Self::Nanometre => "single-beam_per_nm",
            Self::Terahertz => "single-beam_per_thz",
        }
    }

    pub fn is_wavelength(self) -> bool {
        matches!(self, Self::Micrometre | Self::Nanometre)
    }

    /// The value in this unit at 1 cm⁻¹.
    fn factor(self) -> f64 {
        match self {
            Self::Wavenumber => 1.0,
            Self::Micrometre => 1e4,
            Self::Nanometre => 1e7,
            Self::Terahertz => THZ_PER_WAVENUMBER,
        }
    }

    /// How many of the unit `to` a small stretch of one of this unit covers, at the position `x`.
    pub fn stretch_at(self, x: f64, to: Self) -> f64 {
        if self.is_wavelength() == to.is_wavelength() { self.convert(1.0, to) } else { self.convert(x, to) / x }
    }

    /// The position `x` in another unit. Zero wavenumber is an infinite wavelength.
    pub fn convert(self, x: f64, to: Self) -> f64 {
        if self == to {
            x
        } else if self.is_wavelength() == to.is_wavelength() {
            x * to.factor() / self.factor()
        } else {
            self.factor() * to.factor() / x
        }
    }
}

/// The width of a line or slit, constant in its own unit. Without one it is in the axis's unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Width {
    pub value: f64,
    pub unit: Option<Unit>,
}

impl Width {
    /// Gives a bare width its unit.
    pub fn with_default_unit(self, unit: Unit) -> Self {
        Self { unit: self.unit.or(Some(unit)), ..self }
    }

    /// The width at the position `x` of an axis in `axis` units, in those units.
    pub fn at(self, x: f64, axis: Unit) -> f64 {
        let own = self.unit.unwrap_or(axis);
        if own.is_wavelength() == axis.is_wavelength() {
            own.convert(self.value, axis)
        } else {
            self.value * x / axis.convert(x, own)
        }
    }
}

impl FromStr for Width {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wrong = || format!("{} is not a width; write a number, bare or with cm-1, um, nm, A or thz", quoted(text));
        let typed = NumberWithUnit::only_reading(text, |_| true)?.ok_or_else(wrong)?;
        let (value, unit) = match typed.unit.as_str() {
            "" => (typed.value, None),
            "a" => (typed.value / 10.0, Some(Unit::Nanometre)),
            name => (typed.value, Some(Unit::named(name).ok_or_else(wrong)?)),
        };
        if value > 0.0 {
            Ok(Self { value, unit })
        } else {
            Err(format!("a width must be above zero, and {} is not", quoted(text)))
        }
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", exact(self.value), self.unit.map_or("", Unit::name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wavenumbers_convert_to_wavelengths() {
        let nm = [8000.0, 4000.0, 1250.0].map(|x| Unit::Wavenumber.convert(x, Unit::Nanometre));
        assert_eq!(nm, [1250.0, 2500.0, 8000.0]);
        assert!((Unit::Terahertz.convert(1.0, Unit::Micrometre) - 299.792_458).abs() < 1e-9);
    }

    #[test]
    fn a_483_angstrom_slit_is_6_359_wavenumbers_at_the_pyridine_line() {
        let width: Width = "483Å".parse().unwrap();
        assert!((width.at(1147.4, Unit::Wavenumber) - 6.359).abs() < 5e-4);
    }

    #[test]
    fn a_length_needs_a_unit_and_a_positive_size() {
        for text in ["0.833um", "833 nm", "0.833µm", "8.33e-5cm", "8330Å"] {
            assert!((text.parse::<Length>().unwrap().cm() - 8.33e-5).abs() < 1e-18, "{text}");
        }
        for text in ["0.833", "-1um", "0nm", "infnm", "0cm-1", "um"] {
            assert!(text.parse::<Length>().is_err(), "{text}");
        }
    }
}
