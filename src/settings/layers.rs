//! Where settings come from, and which source wins.

use serde::{Deserialize, Serialize};

use super::key::{Key, Layer};
use super::nonlinearity::unambiguous_pair;
use super::table::Settings;
use crate::model::Result;

/// A recorded `layer` as this release reads it: without the settings that it does not have, as a later one may record,
/// and with a nonlinearity of two whole numbers, as an earlier one may, kept apart from a decimal comma.
pub fn as_recorded(mut layer: Layer) -> Layer {
    layer.retain(|name, _| Key::named(name).is_ok());
    layer.entry("nonlinearity".into()).and_modify(|pair| *pair = unambiguous_pair(pair));
    layer
}

/// The sources of settings. Each beats those above it, and all beat the defaults.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Layers {
    /// The user's own configuration file.
    pub user: Layer,
    /// What the data file or the instrument records.
    pub data: Layer,
    /// The file named by `--config`.
    pub config: Layer,
    /// Flags, and changes made in the console.
    pub chosen: Layer,
}

impl Layers {
    /// The same, for a file or an instrument that records `data`.
    pub fn with_data(&self, data: Layer) -> Self {
        Self { data, ..self.clone() }
    }

    /// The settings in force.
    pub fn resolve(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        for layer in [&self.user, &self.data, &self.config, &self.chosen] {
            // This is another way of giving the step, so it must beat a step from a weaker source.
            if layer.contains_key("samples-per-fringe") {
                settings.step = None;
            }
            for (name, value) in layer {
                settings.set(name, value)?;
            }
        }
        Ok(settings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_beat_config_which_beats_the_data_which_beats_the_user() {
        let names = ["resolution", "phase-resolution", "scale", "zero-fill"];
        let layer =
            |count: usize, value: &str| names[..count].iter().map(|name| (name.to_string(), value.into())).collect();
        let layers = Layers { user: layer(4, "1"), data: layer(3, "2"), config: layer(2, "3"), chosen: layer(1, "4") };
        let settings = layers.resolve().unwrap();
        assert_eq!(names.map(|name| settings.get(name).unwrap()), ["4", "3", "2", "1"]);
    }
}
