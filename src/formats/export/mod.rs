//! Results in the formats that other tools read.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::csv;
use crate::dsp::peaks::Peak;
use crate::model::text::quoted;
use crate::model::{Axis, Error, Result, Spectrum};
use crate::settings::Settings;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Csv,
}

impl Format {
    const EXTENSIONS: [(&str, Self); 2] = [("csv", Self::Csv), ("txt", Self::Csv)];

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

/// A spectrum, with what it is of and how it was made.
pub struct Export<'a> {
    pub title: &'a str,
    pub settings: &'a Settings,
    pub spectrum: &'a Spectrum,
}

impl Export<'_> {
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Csv => {
                csv::header(out, &self.spectrum.column_names())?;
                self.spectrum.points().try_for_each(|(x, y)| csv::row(out, [Some(x), Some(y)]))
            }
        }
    }
}

/// Named columns on one axis. A column may end before the axis does.
pub struct Table {
    pub x: (String, Axis),
    pub columns: Vec<(String, Arc<Vec<f64>>)>,
}

impl Table {
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Csv => {
                csv::header(
                    out,
                    &[&self.x.0].into_iter().chain(self.columns.iter().map(|column| &column.0)).collect::<Vec<_>>(),
                )?;
                let cells = |row: usize| self.columns.iter().map(move |column| column.1.get(row).copied());
                self.x
                    .1
                    .iter()
                    .enumerate()
                    .try_for_each(|(row, x)| csv::row(out, [Some(x)].into_iter().chain(cells(row))))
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
