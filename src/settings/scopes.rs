//! The settings that one part of the work depends on.

use std::ops::RangeInclusive;

use super::key::{Layer, Scope};
use super::methods::PhaseMethod;
use super::syntax::Syntax;
use super::table::{KEYS, Settings};
use crate::model::{Measurement, Quantity, Role, Scale, StoredQuantity};

impl Settings {
    /// The text of every setting of the given scopes.
    pub(crate) fn of_scopes(&self, scopes: RangeInclusive<Scope>) -> Layer {
        let keys = KEYS.iter().filter(|key| scopes.contains(&key.scope));
        keys.filter_map(|key| Some((key.name.to_string(), self.get(key.name)?))).collect()
    }

    /// All that decides the spectrum of a file.
    pub(crate) fn input_and_processing(&self) -> Layer {
        self.of_scopes(Scope::Input..=Scope::Treatment)
    }

    /// All that decides a spectrum once its scans are read: what a recording stores.
    pub(crate) fn processing(&self) -> Layer {
        self.of_scopes(Scope::Scan..=Scope::Treatment)
    }

    /// The same, with every treatment off.
    pub(crate) fn without_treatments(&self) -> Self {
        let mut untreated = self.clone();
        for key in KEYS.iter().filter(|key| key.is_treatment_switch()) {
            untreated.set(key.name, key.default).expect("every default is tested to parse");
        }
        untreated
    }

    /// Whether the name of a quantity has a scale too, as `%T` has.
    pub(crate) fn names_a_scale(quantity: &str) -> bool {
        StoredQuantity::parse(quantity).is_ok_and(|stored| stored.scale.is_some_and(|scale| scale != Scale::Plain))
    }

    /// Whether a background would be used if there were one.
    pub(crate) fn needs_background(&self) -> bool {
        self.quantity.is_none_or(Quantity::is_ratio) || self.phase == PhaseMethod::Stored
    }

    /// While a background is being taken there is nothing to divide by, so it is shown as a single beam.
    pub(crate) fn suited_to(&self, measurement: Option<&Measurement>, has_background: bool) -> Self {
        let mut suited = self.clone();
        let is_background = measurement.is_some_and(|measurement| measurement.role == Role::Background);
        if is_background && !has_background {
            suited.quantity.take_if(|quantity| quantity.is_ratio());
            if suited.phase == PhaseMethod::Stored {
                suited.phase = PhaseMethod::Mertz;
            }
        }
        suited
    }
}
