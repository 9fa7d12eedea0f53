//! What is known of a setting besides its value.

use std::collections::BTreeMap;

/// Some settings, as text by name.
pub type Layer = BTreeMap<String, String>;

/// The part of the work that a setting acts on, in the order in which the work is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// Talking to a sampler.
    Link,
    /// Reading a file.
    Input,
    /// Preparing, screening and co-adding scans.
    Scan,
    /// From the interferogram to the single beam.
    Transform,
    /// The background, and the quantity, axis and range of the spectrum.
    Spectrum,
    /// What is done to a finished spectrum only if it is asked for. The default of the setting that
    /// turns a treatment on is `off`.
    Treatment,
    /// Drawing, which changes no number.
    Screen,
}

/// One row of the table of settings.
#[derive(Debug, Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    /// Its table in a configuration file.
    pub section: &'static str,
    pub scope: Scope,
    pub default: &'static str,
    /// What the help calls its value.
    pub value_name: &'static str,
    pub help: &'static str,
    pub(super) named_values: fn() -> Vec<&'static str>,
}

impl Key {
    /// Whether it is the setting that turns a treatment on.
    pub fn is_treatment_switch(&self) -> bool {
        self.scope == Scope::Treatment && self.default == "off"
    }

    /// The values that the console steps through. There are none for what is only typed, as is all
    /// that opens a port or a file.
    pub fn choices(&self) -> Vec<&'static str> {
        let mut choices = if self.scope > Scope::Input { (self.named_values)() } else { Vec::new() };
        if self.default == "off" && !choices.is_empty() {
            choices.insert(0, "off");
        }
        choices
    }
}
