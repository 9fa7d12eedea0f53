//! Reading columns of numbers, and telling whether they are scans or spectra.

use super::columns::{axis_step, put_x_first};
use super::detect::detect_dialect;
use super::scans::read_scans;
use super::spectra::read_spectra;
use super::table::Table;
use super::table_reader::read_table;
use crate::formats::document::Document;
use crate::formats::labels::{self, Keywords};
use crate::model::text::counted;
use crate::model::{Error, MIN_SCAN_POINTS, Quantity, Result};
use crate::settings::{Kind, Settings};

/// Beside path difference, these name the x of an interferogram.
const SCAN_AXIS_NAMES: Keywords = Keywords::whole_words(&["index", "time", "point", "position"]);
/// The most titles and comments that `info` shows.
const MAX_SHOWN_REMARKS: usize = 40;

/// `None` if `text` has no rows of numbers. `settings` answer what it leaves open.
pub fn read_columns(text: &str, settings: &Settings) -> Result<Option<Document>> {
    let Some(dialect) = detect_dialect(text, settings.decimal)? else { return Ok(None) };
    let Some(mut table) = read_table(text, dialect, settings.decimal)? else { return Ok(None) };
    if table.row_count() < 2 {
        let rows = counted(table.row_count(), "row");
        return Err(Error::File(format!("it has only {rows} of numbers; give a whole scan or spectrum")));
    }
    put_x_first(&mut table, settings);
    let first_column_step = axis_step(&table.columns[0]);
    let block = match settings.kind.unwrap_or_else(|| guess_kind(&table, settings, first_column_step)) {
        Kind::Interferogram => read_scans(&table, settings, first_column_step)?,
        Kind::Spectrum => read_spectra(&table, settings)?,
    };
    let mut document = Document::of(block);
    for remark in table.remarks.into_iter().take(MAX_SHOWN_REMARKS) {
        document.add_parameter("comment", remark);
    }
    Ok(Some(document))
}

/// The name of the first column decides if it can. Otherwise several columns are spectra, unless there is any
/// sign of an interferogram.
fn guess_kind(table: &Table, settings: &Settings, first_column_step: Option<f64>) -> Kind {
    let x_name = &table.names[0];
    if table.columns.len() == 1 || labels::is_path_difference(x_name) || SCAN_AXIS_NAMES.occur_in(x_name) {
        return Kind::Interferogram;
    }
    if x_name.lines().any(labels::is_spectral_axis) {
        return Kind::Spectrum;
    }
    let counts_samples = first_column_step == Some(1.0) && matches!(table.columns[0][0], 0.0 | 1.0);
    let has_no_axis = first_column_step.is_none() && table.row_count() >= MIN_SCAN_POINTS;
    let is_named_so = labels::quantity(&table.names[1]) == Some(Quantity::Interferogram);
    let has_scan_settings = settings.step.is_some()
        || settings.laser.is_some()
        || settings.reference.is_some()
        || settings.position.is_some();
    if counts_samples || has_no_axis || is_named_so || has_scan_settings { Kind::Interferogram } else { Kind::Spectrum }
}
