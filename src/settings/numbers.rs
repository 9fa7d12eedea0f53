//! The syntax of settings that are a number or two, each with its limits.

use super::syntax::{Syntax, number};
use crate::model::text::{exact, quoted};
use crate::model::{Interval, NumberWithUnit, Unit};

/// Declares the syntax of an `f64`: the unit that may follow it, what an error calls it, and its limits.
macro_rules! number_syntax {
    ($(#[$doc:meta])* $name:ident, unit: $unit:literal, expected: $expected:literal, allowed: $allowed:expr) => {
        $(#[$doc])*
        pub enum $name {}

        impl Syntax for $name {
            type Value = f64;

            fn parse(text: &str) -> Result<f64, String> {
                number(text, $unit, $expected, $allowed)
            }

            fn show(value: &f64) -> Option<String> {
                Some(exact(*value))
            }
        }
    };
}

/// Above zero, and not so large or small that the arithmetic overflows.
fn is_positive(value: f64) -> bool {
    (1e-100..=1e100).contains(&value)
}

number_syntax! { Positive, unit: "", expected: "a number above zero", allowed: is_positive }

number_syntax! {
    NotNegative, unit: "", expected: "a number from zero up", allowed: |value| value == 0.0 || is_positive(value)
}

number_syntax! {
    /// An interval in cm⁻¹.
    Wavenumbers, unit: "cm-1", expected: "a number of cm⁻¹ above zero", allowed: is_positive
}

number_syntax! {
    /// How many times the shortest transform's length is used.
    ZeroFill, unit: "", expected: "0.5 or a whole number from 1 to 256",
    allowed: |factor| factor == 0.5 || factor.fract() == 0.0 && (1.0..=256.0).contains(&factor)
}

number_syntax! {
    /// A factor that is near 1, as one that corrects a scale is.
    CalibrationFactor, unit: "", expected: "a factor from 0.5 to 2", allowed: |factor| (0.5..=2.0).contains(&factor)
}

number_syntax! {
    /// How many times narrower lines are to become.
    NarrowingFactor, unit: "", expected: "a factor from 1 to 10", allowed: |factor| (1.0..=10.0).contains(&factor)
}

number_syntax! {
    /// Frames a second.
    FrameRate, unit: "", expected: "a number from 0.01 to 60", allowed: |rate| (0.01..=60.0).contains(&rate)
}

/// A whole number from `MIN` to `MAX`.
pub enum Whole<const MIN: usize, const MAX: usize> {}

impl<const MIN: usize, const MAX: usize> Syntax for Whole<MIN, MAX> {
    type Value = usize;

    fn parse(text: &str) -> Result<usize, String> {
        let allowed = |value: f64| value.fract() == 0.0 && (MIN as f64..=MAX as f64).contains(&value);
        let value = number(text, "", &format!("a whole number from {MIN} to {MAX}"), allowed)?;
        Ok(value as usize)
    }

    fn show(value: &usize) -> Option<String> {
        Some(value.to_string())
    }
}

/// The wavenumber, in cm⁻¹, below which a scan holds only the drift of its source.
pub enum DriftCutoff {}

impl DriftCutoff {
    /// What `on` stands for.
    const USUAL: &str = "100";
}

impl Syntax for DriftCutoff {
    type Value = f64;

    fn parse(text: &str) -> Result<f64, String> {
        let text =
            if matches!(text.trim().to_lowercase().as_str(), "on" | "true" | "yes") { Self::USUAL } else { text };
        number(text, "cm-1", "on, off or a number of cm⁻¹ from 0.01", |cutoff| (0.01..1e6).contains(&cutoff))
    }

    fn show(cutoff: &f64) -> Option<String> {
        Some(exact(*cutoff))
    }

    fn choices() -> Vec<&'static str> {
        vec![Self::USUAL]
    }
}

/// A stretch of the axis. Without a unit it is in the axis's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span {
    pub low: f64,
    pub high: f64,
    pub unit: Option<Unit>,
}

impl Span {
    /// Its ends in `unit`. `axis_unit` is the unit that it has if it names none.
    pub fn in_unit(self, unit: Unit, axis_unit: Unit) -> Interval {
        let own_unit = self.unit.unwrap_or(axis_unit);
        Interval::between(own_unit.convert(self.low, unit), own_unit.convert(self.high, unit))
    }

    /// The two ends in `400:4000`, `4000-400`, `400 to 4000` or `400, 4000`.
    fn ends_in(text: &str) -> Option<(&str, &str)> {
        let by_mark = [":", "..", "…", "–", "—", ";", " to ", ", "].iter().find_map(|mark| text.split_once(mark));
        // Other hyphens are signs, or part of an exponent or of cm-1.
        let is_dash = |index: &usize| {
            let before = text[..*index].trim_end();
            !before.is_empty() && !before.ends_with(['e', '-', '^', ',']) && !before.ends_with("cm")
        };
        let dash = text.match_indices('-').map(|(index, _)| index).find(is_dash);
        let by_dash = dash.map(|index| (&text[..index], &text[index + 1..]));
        by_mark.or(by_dash).or(text.split_once(',')).or(text.split_once(' '))
    }

    /// `None` if `text` is no range. Fails on a comma that could mark decimals or thousands.
    pub fn from_text(text: &str) -> Result<Option<Self>, String> {
        let plain = text.to_lowercase().replace(['[', ']', '(', ')'], "");
        let Some((from, to)) = Self::ends_in(plain.trim()) else { return Ok(None) };
        let [from, to] = [from, to].map(|end| NumberWithUnit::only_reading(end, |_| true));
        Ok(from?.zip(to?).and_then(|(from, to)| Self::between(from, to)))
    }

    fn between(from: NumberWithUnit, to: NumberWithUnit) -> Option<Self> {
        let units_agree = from.unit.is_empty() || from.unit == to.unit;
        if from.value == to.value || !units_agree {
            return None;
        }
        let unit = if to.unit.is_empty() { None } else { Some(Unit::named(&to.unit)?) };
        let Interval { low, high } = Interval::between(from.value, to.value);
        Some(Self { low, high, unit })
    }
}

impl std::str::FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        <Self as Syntax>::parse(text)
    }
}

impl Syntax for Span {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        Self::from_text(text)?.ok_or_else(|| {
            format!("{} is not a range; write two different ends, such as 400:4000 or 2:15um", quoted(text))
        })
    }

    fn show(span: &Self) -> Option<String> {
        Some(format!("{}:{}{}", exact(span.low), exact(span.high), span.unit.map_or("", Unit::name)))
    }
}
