//! Results in the formats that other tools read.

mod jcamp;
mod svg;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::{csv, npy};
use crate::dsp::peaks::Peak;
use crate::model::text::quoted;
use crate::model::{Axis, Error, Result, Spectrum};
use crate::settings::{Layer, Settings, Stage};

/// The most values in a table, which is in memory whole.
pub const MAX_VALUES: usize = 1 << 27;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Csv,
    Jcamp,
    Npy,
    Svg,
}

impl Format {
    const EXTENSIONS: [(&str, Self); 8] = [
        ("csv", Self::Csv),
        ("jdx", Self::Jcamp),
        ("npy", Self::Npy),
        ("svg", Self::Svg),
        ("txt", Self::Csv),
        ("dx", Self::Jcamp),
        ("jcm", Self::Jcamp),
        ("jcamp", Self::Jcamp),
    ];

    pub fn named(name: &str) -> Result<Self> {
        let known = Self::EXTENSIONS.iter().find(|(extension, _)| extension.eq_ignore_ascii_case(name));
        known.map(|(_, format)| *format).ok_or_else(|| {
            Error::Setting(format!("{} is not a format that is written; use csv, jdx, npy or svg", quoted(name)))
        })
    }

    /// The format that was asked for, or else that of the extension, or else CSV.
    pub fn choose(asked: Option<Self>, path: Option<&Path>) -> Result<Self> {
        match (asked, path.and_then(Path::extension)) {
            (Some(format), _) => Ok(format),
            (None, Some(extension)) => Self::named(&extension.to_string_lossy()),
            (None, None) => Ok(Self::Csv),
        }
    }

    pub fn extension(self) -> &'static str {
        Self::EXTENSIONS[self as usize].0
    }
}

/// Named columns on one axis. A column may end before the axis does.
pub struct Table {
    pub title: String,
    /// How it was made; empty for stored values.
    pub settings: Layer,
    pub x: (String, Axis),
    pub columns: Vec<(String, Arc<Vec<f64>>)>,
}

impl Table {
    pub fn of(title: &str, settings: &Settings, spectrum: &Spectrum) -> Self {
        let [x, y] = spectrum.column_names();
        Self {
            title: title.into(),
            settings: settings.processing(),
            x: (x.into(), spectrum.axis.clone()),
            columns: vec![(y.into(), Arc::new(spectrum.values.clone()))],
        }
    }

    /// Stored values, on `axis`.
    pub fn stored(x: String, axis: Axis, columns: Vec<(String, Arc<Vec<f64>>)>) -> Self {
        Self { title: String::new(), settings: Layer::new(), x: (x, axis), columns }
    }

    /// For a spectrum that was not computed from an interferogram here, whose transform is not known.
    pub fn without_transform(mut self) -> Self {
        let unknown = Settings::default().of_stages(Stage::Scan..=Stage::Transform);
        self.settings.retain(|name, _| !unknown.contains_key(name));
        self
    }

    /// The settings that a reader of the result most needs.
    fn summary(&self) -> String {
        let given = |name: &str| {
            self.settings
                .get(name)
                .filter(|value| !matches!(value.as_str(), "off" | "all"))
                .map(|value| format!("{name} {value}"))
        };
        let parts: Vec<String> =
            ["apodization", "phase", "resolution", "zero-fill", "slit", "baseline", "self-deconvolve"]
                .into_iter()
                .filter_map(given)
                .collect();
        if parts.is_empty() { "as stored".into() } else { parts.join(", ") }
    }

    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let (name, axis) = &self.x;
        match format {
            Format::Jcamp => jcamp::write(self, out),
            Format::Svg => svg::write(self, out),
            Format::Csv => {
                csv::header(
                    out,
                    &[name].into_iter().chain(self.columns.iter().map(|column| &column.0)).collect::<Vec<_>>(),
                )?;
                let cells = |row: usize| self.columns.iter().map(move |column| column.1.get(row).copied());
                axis.iter().enumerate().try_for_each(|(row, x)| csv::row(out, [Some(x)].into_iter().chain(cells(row))))
            }
            Format::Npy => {
                let x: Option<Vec<f64>> = (name != "index").then(|| axis.iter().collect());
                npy::write_header(x.iter().len() + self.columns.len(), axis.len(), out)?;
                x.iter()
                    .chain(self.columns.iter().map(|column| &*column.1))
                    .try_for_each(|row| npy::write_row(row, axis.len(), out))
            }
        }
    }
}

/// A peak table as CSV, with the standard errors if the peaks were `fitted`.
pub fn write_peaks(peaks: &[Peak], fitted: bool, out: &mut dyn Write) -> io::Result<()> {
    let names = ["position", "height", "fwhm", "area", "position_error", "height_error", "fwhm_error", "area_error"];
    csv::header(out, &names[..if fitted { 8 } else { 4 }])?;
    let cells = |peak: &Peak| {
        [peak.position, peak.height, peak.fwhm, peak.area].into_iter().chain(peak.errors.into_iter().flatten())
    };
    peaks.iter().try_for_each(|peak| csv::row(out, cells(peak).map(Some)))
}
