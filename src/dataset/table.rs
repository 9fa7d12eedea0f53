//! A result as a table to export.

use crate::formats::export::Table;
use crate::pipeline::ProcessedSpectrum;
use crate::settings::Settings;

/// The spectrum, with those of `settings` that had a part in it.
pub fn table_of(result: &ProcessedSpectrum, title: &str, settings: &Settings) -> Table {
    let table = Table::of(title, settings, &result.spectrum);
    if result.plan.is_some() { table } else { table.without_transform() }
}
