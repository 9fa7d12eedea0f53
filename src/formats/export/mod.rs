//! Results in the formats that other tools read.

mod jcamp;
mod svg;
mod table;

use std::io::{self, Write};
use std::path::Path;

pub use table::{Column, MAX_VALUES, Table};

use super::{csv, npy};
use crate::dsp::bands::peaks::Peak;
use crate::model::text::quoted;
use crate::model::{Error, Result};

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

impl Table {
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Csv => self.write_csv(out),
            Format::Jcamp => jcamp::write(self, out),
            Format::Npy => self.write_npy(out),
            Format::Svg => svg::write(self, out),
        }
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut names = vec![&self.x_name];
        names.extend(self.columns.iter().map(|column| &column.name));
        csv::header(out, &names)?;
        for (row, x) in self.axis.iter().enumerate() {
            let cells = self.columns.iter().map(|column| column.values.get(row).copied());
            csv::row(out, std::iter::once(Some(x)).chain(cells))?;
        }
        Ok(())
    }

    /// One row a column, after a row of x unless x only counts the samples.
    fn write_npy(&self, out: &mut dyn Write) -> io::Result<()> {
        let points = self.axis.len();
        let has_x = self.x_name != "index";
        npy::write_header(usize::from(has_x) + self.columns.len(), points, out)?;
        if has_x {
            npy::write_row(&self.axis.iter().collect::<Vec<_>>(), points, out)?;
        }
        self.columns.iter().try_for_each(|column| npy::write_row(&column.values, points, out))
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
