//! Writing a table in the format that was chosen.

use std::io::{self, Write};
use std::iter::once;

use super::format::Format;
use super::table::Table;
use super::{jcamp, svg};
use crate::formats::{csv, npy};
use crate::model::{Note, NoteKind};

/// For a format that has one label for all its spectra, or none.
pub fn warning_of_mixed_quantities() -> Note {
    Note::warning(
        NoteKind::OutputAdapted,
        "the spectra are of different quantities, which only CSV and JCAMP-DX tell apart",
    )
}

impl Table {
    /// What the user should know of how `format` holds it.
    pub fn notes_for(&self, format: Format) -> Vec<Note> {
        let has_one_quantity = self.columns.iter().all(|column| column.y_name == self.columns[0].y_name);
        match format {
            Format::Jcamp => Vec::from_iter(jcamp::note_on_form(self)),
            Format::Npy | Format::Svg if !has_one_quantity => vec![warning_of_mixed_quantities()],
            _ => Vec::new(),
        }
    }

    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Csv => write_csv(self, out),
            Format::Jcamp => jcamp::write(self, out),
            Format::Npy => write_npy(self, out),
            Format::Svg => svg::write(self, out),
        }
    }
}

fn write_csv(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut names = vec![&table.x_name];
    names.extend(table.columns.iter().map(|column| &column.name));
    csv::write_header(out, &names)?;
    for (row, x) in table.axis.iter().enumerate() {
        let values = table.columns.iter().map(|column| column.values.get(row).copied());
        csv::write_row(out, once(Some(x)).chain(values))?;
    }
    Ok(())
}

/// Each column becomes a row, after a row of x unless x only counts the samples.
fn write_npy(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let row_len = table.axis.len();
    let has_x_row = !table.is_by_sample_index();
    npy::write_header(usize::from(has_x_row) + table.columns.len(), row_len, out)?;
    if has_x_row {
        let x: Vec<f64> = table.axis.iter().collect();
        npy::write_row(&x, row_len, out)?;
    }
    for column in &table.columns {
        npy::write_row(&column.values, row_len, out)?;
    }
    Ok(())
}
