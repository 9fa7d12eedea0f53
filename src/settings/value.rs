//! The text form of a setting's value.

use crate::model::text::{exact, nearest, quoted};
use crate::model::{Length, Quantity, Unit, Width, split_number};

pub trait Value: Sized {
    /// The error is a sentence about `text`, without the setting's name.
    fn parse(text: &str) -> Result<Self, String>;
    /// Text that parses to the same value, or `None` for a value that is not set.
    fn show(&self) -> Option<String>;
}

/// Looks `text` up among `names`, in any case.
pub fn choose<T: Clone>(text: &str, names: &[(&str, T)]) -> Result<T, String> {
    let typed = text.trim().to_lowercase().replace(['_', ' '], "-");
    let all = || names.iter().map(|(name, _)| *name);
    names.iter().find(|(name, _)| *name == typed).map(|(_, value)| value.clone()).ok_or_else(|| {
        let hint = nearest(&typed, all()).map_or(String::new(), |name| format!("did you mean {name}? "));
        format!("{} is not known; {hint}the choices are {}", quoted(text), all().collect::<Vec<_>>().join(", "))
    })
}

/// Splits `name:a,b` into the name and what follows the colon.
pub fn name_and_parameters(text: &str) -> (&str, Option<&str>) {
    text.trim().split_once([':', ' ']).map_or((text.trim(), None), |(name, rest)| (name, Some(rest.trim())))
}

/// Declares an enum whose variants are chosen by name.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($(#[$variant_doc])* $variant),+ }

        impl $name {
            pub const NAMES: &[(&str, Self)] = &[$(($text, Self::$variant)),+];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize].0
            }
        }

        impl $crate::settings::value::Value for $name {
            fn parse(text: &str) -> Result<Self, String> {
                $crate::settings::value::choose(text, Self::NAMES)
            }
            fn show(&self) -> Option<String> {
                Some(self.name().into())
            }
        }
    };
}
pub(super) use choice;

impl<T: Value> Value for Option<T> {
    fn parse(text: &str) -> Result<Self, String> {
        let unset =
            ["auto", "none", "off", "all", ""].iter().any(|word| text.trim_matches(' ').eq_ignore_ascii_case(word));
        if unset { Ok(None) } else { T::parse(text).map(Some) }
    }
    fn show(&self) -> Option<String> {
        self.as_ref().and_then(T::show)
    }
}

/// Implements [`Value`] from an expression for each direction.
macro_rules! value {
    ($type:ty, |$text:ident| $parse:expr, |$value:ident| $show:expr) => {
        impl Value for $type {
            fn parse($text: &str) -> Result<Self, String> {
                $parse
            }
            fn show(&self) -> Option<String> {
                let $value = self;
                Some($show)
            }
        }
    };
}
pub(super) use value;

/// A finite number, bare or followed by `unit`, that passes `test`; `what` words the test.
pub fn number(text: &str, unit: &str, what: &str, test: impl Fn(f64) -> bool) -> Result<f64, String> {
    let fits = |(value, given): &(f64, String)| (given.is_empty() || given == unit) && test(*value);
    split_number(text).filter(fits).map(|(value, _)| value).ok_or_else(|| format!("{} is not {what}", quoted(text)))
}

/// A whole number from `MIN` to `MAX`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Whole<const MIN: usize, const MAX: usize>(pub usize);

impl<const MIN: usize, const MAX: usize> Value for Whole<MIN, MAX> {
    fn parse(text: &str) -> Result<Self, String> {
        let whole = |value: f64| value.fract() == 0.0 && (MIN as f64..=MAX as f64).contains(&value);
        number(text, "", &format!("a whole number from {MIN} to {MAX}"), whole).map(|value| Self(value as usize))
    }
    fn show(&self) -> Option<String> {
        Some(self.0.to_string())
    }
}

/// A number above zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Positive(pub f64);

/// A number from zero up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NotNegative(pub f64);

/// An interval in cm⁻¹.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wavenumbers(pub f64);

fn sane(value: f64) -> bool {
    (1e-100..=1e100).contains(&value)
}

value!(Positive, |text| number(text, "", "a number above zero", sane).map(Self), |it| exact(it.0));
value!(NotNegative, |text| number(text, "", "a number from zero up", |x| x == 0.0 || sane(x)).map(Self), |it| exact(
    it.0
));
value!(Wavenumbers, |text| number(text, "cm-1", "a number of cm⁻¹ above zero", sane).map(Self), |it| exact(it.0));
value!(Length, |text| text.parse(), |it| it.to_string());
value!(Width, |text| text.parse(), |it| it.to_string());
value!(String, |text| Ok(text.into()), |it| it.clone());

value!(Quantity, |text| choose(text, &Self::NAMES), |it| it.name().into());
value!(Unit, |text| Self::named(text).map_or_else(|| choose(text, &Self::NAMES), Ok), |it| it.name().into());
value!(
    bool,
    |text| choose(
        text,
        &[("true", true), ("false", false), ("on", true), ("off", false), ("yes", true), ("no", false)]
    ),
    |it| it.to_string()
);
