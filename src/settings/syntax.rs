//! How the value of a setting is written as text. Each row of the table names a [`Syntax`].

use super::synonyms::{is_synonym, spelling_key};
use crate::model::text::{nearest, quoted};
use crate::model::{Length, NumberWithUnit, Quantity, StoredQuantity, Unit};

/// A way of writing values. Most types are their own syntax; plain numbers have one for each set of limits.
pub trait Syntax {
    /// What the text stands for.
    type Value;

    /// The error is a sentence about `text`, without the setting's name.
    fn parse(text: &str) -> Result<Self::Value, String>;

    /// Text that parses to the same value, or `None` for a value that is not set.
    fn show(value: &Self::Value) -> Option<String>;

    /// The values that a key in the console steps through, if there are few.
    fn choices() -> Vec<&'static str> {
        Vec::new()
    }
}

/// The names in a table of names and values.
pub fn names_of<T>(table: &[(&'static str, T)]) -> Vec<&'static str> {
    table.iter().map(|(name, _)| *name).collect()
}

/// Looks `text` up in a table of names and values. Case, spaces and hyphens do not count, and synonyms do.
pub fn choose<T: Clone>(text: &str, table: &[(&'static str, T)]) -> Result<T, String> {
    let typed = spelling_key(text);
    let by_name = table.iter().find(|(name, _)| spelling_key(name) == typed);
    if let Some((_, value)) = by_name.or_else(|| table.iter().find(|(name, _)| is_synonym(&typed, name))) {
        return Ok(value.clone());
    }
    let names = names_of(table);
    let hint = nearest(text, names.iter().copied()).map_or(String::new(), |name| format!("did you mean {name}? "));
    Err(format!("{} is not known; {hint}the choices are {}", quoted(text), names.join(", ")))
}

/// A finite number, bare or followed by `unit`, that is `allowed`. `expected` words that for the error.
pub fn number(text: &str, unit: &str, expected: &str, allowed: impl Fn(f64) -> bool) -> Result<f64, String> {
    let fits = |typed: &NumberWithUnit| (typed.unit.is_empty() || typed.unit == unit) && allowed(typed.value);
    let typed = NumberWithUnit::only_reading(text, fits)?;
    typed.map(|typed| typed.value).ok_or_else(|| format!("{} is not {expected}", quoted(text)))
}

/// Declares an enum whose variants are chosen by name.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($(#[$variant_doc])* $variant),+ }

        impl $name {
            const NAMES: &[(&str, Self)] = &[$(($text, Self::$variant)),+];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),+ }
            }
        }

        impl $crate::settings::syntax::Syntax for $name {
            type Value = Self;

            fn parse(text: &str) -> Result<Self, String> {
                $crate::settings::syntax::choose(text, Self::NAMES)
            }

            fn show(value: &Self) -> Option<String> {
                Some(value.name().into())
            }

            fn choices() -> Vec<&'static str> {
                $crate::settings::syntax::names_of(Self::NAMES)
            }
        }
    };
}
pub(super) use choice;

/// A setting that can be left unset.
impl<S: Syntax> Syntax for Option<S> {
    type Value = Option<S::Value>;

    fn parse(text: &str) -> Result<Self::Value, String> {
        let word = text.trim_matches(' ');
        let is_unset = ["auto", "none", "off", "all", ""].iter().any(|unset| word.eq_ignore_ascii_case(unset));
        if is_unset { Ok(None) } else { S::parse(text).map(Some) }
    }

    fn show(value: &Self::Value) -> Option<String> {
        value.as_ref().and_then(S::show)
    }

    fn choices() -> Vec<&'static str> {
        S::choices()
    }
}

impl Syntax for String {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        Ok(text.into())
    }

    fn show(text: &Self) -> Option<String> {
        Some(text.clone())
    }
}

impl Syntax for bool {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        choose(text, &[("true", true), ("false", false), ("on", true), ("off", false), ("yes", true), ("no", false)])
    }

    fn show(truth: &Self) -> Option<String> {
        Some(truth.to_string())
    }

    fn choices() -> Vec<&'static str> {
        vec!["true", "false"]
    }
}

impl Syntax for Length {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        text.parse()
    }

    fn show(length: &Self) -> Option<String> {
        Some(length.to_string())
    }
}

impl Syntax for Quantity {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        // `%T` and the like name a quantity too, although a result is never on their scale.
        choose(text, &Self::NAMES).or_else(|error| Ok(StoredQuantity::parse(text).map_err(|_| error)?.quantity))
    }

    fn show(quantity: &Self) -> Option<String> {
        Some(quantity.name().into())
    }
}

impl Syntax for StoredQuantity {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        let plain = Quantity::NAMES.map(|(name, quantity)| (name, quantity.into()));
        choose(text, &[&plain[..], &Self::SCALED_NAMES].concat())
    }

    fn show(stored: &Self) -> Option<String> {
        Some(stored.name().into())
    }
}

impl Syntax for Unit {
    type Value = Self;

    fn parse(text: &str) -> Result<Self, String> {
        match Self::named(text) {
            Some(unit) => Ok(unit),
            None => choose(text, &Self::NAMES),
        }
    }

    fn show(unit: &Self) -> Option<String> {
        Some(unit.name().into())
    }
}
