//! What an instrument says of itself, as settings.

use crate::model::Instrument;
use crate::settings::Layer;

/// These beat the user's configuration file, as a data file's do.
pub fn settings_stated_by(instrument: &Instrument) -> Layer {
    let mut layer = Layer::new();
    for (name, length) in [("step", instrument.step), ("laser", instrument.laser)] {
        if let Some(length) = length {
            layer.insert(name.into(), length.to_string());
        }
    }
    layer
}
