//! Named columns on one axis, which is what every format writes.

use std::sync::Arc;

use crate::formats::labels;
use crate::model::{Axis, Spectrum, StoredQuantity};
use crate::settings::{KEYS, Layer, Scope, Settings};

/// The most values in a table, which is in memory whole.
pub const MAX_VALUES: usize = 1 << 27;
/// The settings of the transform that a summary always gives.
const TRANSFORM_SUMMARY: [&str; 4] = ["apodization", "phase", "resolution", "zero-fill"];

pub struct Column {
    /// Its heading.
    pub name: String,
    /// What it holds, such as `absorbance` or `transmittance_percent`. The heading may add a number, or be a sample's name.
    pub y_name: String,
    /// They may end before the axis does.
    pub values: Arc<Vec<f64>>,
}

impl Column {
    /// One that is headed with what it holds, and with its `number` if it is one of several.
    pub fn new(y_name: &str, number: Option<usize>, values: Arc<Vec<f64>>) -> Self {
        let name = number.map_or(y_name.into(), |number| format!("{y_name}_{number}"));
        Self { name, y_name: y_name.into(), values }
    }

    /// What it holds, unless that is raw samples.
    pub(super) fn quantity(&self) -> Option<StoredQuantity> {
        labels::quantity(&self.y_name).map(|named| named.stored)
    }
}

pub struct Table {
    pub title: String,
    /// How it was made; empty for stored values.
    pub settings: Layer,
    /// The heading of the axis.
    pub x_name: String,
    pub axis: Axis,
    pub columns: Vec<Column>,
}

impl Table {
    /// A spectrum that was computed with `settings`.
    pub fn of(title: &str, settings: &Settings, spectrum: &Spectrum) -> Self {
        let [x_name, y_name] = spectrum.column_names();
        Self {
            title: title.into(),
            settings: settings.processing(),
            x_name: x_name.into(),
            axis: spectrum.axis.clone(),
            columns: vec![Column::new(y_name, None, spectrum.shared_values())],
        }
    }

    /// Values as a file stores them.
    pub fn stored(x_name: String, axis: Axis, columns: Vec<Column>) -> Self {
        Self { title: String::new(), settings: Layer::new(), x_name, axis, columns }
    }

    /// For a spectrum that was not computed from an interferogram here, whose transform is not known.
    pub fn without_transform(mut self) -> Self {
        let transform_settings = Settings::default().of_scopes(Scope::Scan..=Scope::Transform);
        self.settings.retain(|name, _| !transform_settings.contains_key(name));
        self
    }

    /// Whether x only counts the samples.
    pub(super) fn is_by_sample_index(&self) -> bool {
        self.x_name == "index"
    }

    /// Whether x is optical path difference, in cm.
    pub(super) fn is_by_path_difference(&self) -> bool {
        self.x_name == "opd_cm"
    }

    /// The settings that a reader of the result most needs: the transform's, and each treatment that is on.
    pub(super) fn summary(&self) -> String {
        let treatments = KEYS.iter().filter(|key| key.is_treatment_switch()).map(|key| key.name);
        let mut parts = Vec::new();
        for name in TRANSFORM_SUMMARY.into_iter().chain(treatments) {
            if let Some(value) = self.settings.get(name)
                && !matches!(value.as_str(), "off" | "all")
            {
                parts.push(format!("{name} {value}"));
            }
        }
        if parts.is_empty() { "as stored".into() } else { parts.join(", ") }
    }
}
