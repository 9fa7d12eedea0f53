//! The questions about a table, in their order.

use super::axis_label::label_in_heading;
use super::columns::ChosenColumns;
use super::kind::decide_kind;
use super::layout::in_columns;
use super::records::Records;
use super::scans::read_scans;
use super::spectra::read_spectra;
use super::x_columns::XColumns;
use crate::formats::document::Document;
use crate::formats::hints::Hints;
use crate::formats::reading::Reading;
use crate::formats::shape::axis_step;
use crate::formats::text::table::Table;
use crate::model::text::{counted, quoted};
use crate::model::{Error, Note, NoteKind, Result};
use crate::settings::Kind;

/// The scans or spectra in `table`.
pub fn interpret(table: Table, hints: Hints) -> Result<Document> {
    let mut reading = Reading::default();
    let table = in_columns(table, hints.settings, &mut reading)?;
    if table.row_count < 2 {
        let rows = counted(table.row_count, "row");
        return Err(Error::File(format!("it has only {rows} of numbers; give a whole scan or spectrum")));
    }
    check_has_y(&table, hints)?;
    let records = Records::of(&table);
    let mut notes = table.warnings.clone();

    let chosen = ChosenColumns::of(&table, hints.settings, &mut notes)?;
    let x = XColumns::of(&table, &records, &chosen, hints, &mut reading);
    let kind = decide_kind(&table, &records, &x, &chosen, hints, &mut reading, &mut notes);
    notes.extend(warning_of_missing_rows(&table, &records, kind).filter(|_| table.warnings.is_empty()));
    let block = match kind {
        Kind::Interferogram => read_scans(&table, &x, &chosen, hints)?,
        Kind::Spectrum => read_spectra(&table, &records, &x, &chosen, hints.settings, &mut reading)?,
    };

    let mut document = Document { reading, notes, caption: records.caption(), ..Document::of(block) };
    for remark in table.remarks.iter() {
        document.add_parameter("comment", &remark.text);
    }
    if table.remarks.left_out > 0 {
        document.add_parameter("comments left out", table.remarks.left_out.to_string());
    }
    Ok(document)
}

/// The only column may be an x whose y was lost in saving. It is one if it is headed so, and runs one way.
fn check_has_y(table: &Table, hints: Hints) -> Result<()> {
    let [only] = &table.columns[..] else { return Ok(()) };
    if hints.settings.signal.is_none() && label_in_heading(only).is_some() && axis_step(&only.values).is_some() {
        let name = quoted(&only.name());
        return Err(Error::File(format!(
            "its only column of numbers is {name}, which is an x; save it again with its y"
        )));
    }
    Ok(())
}

/// A file may count several things, so the least of its counts must be more than it has.
fn warning_of_missing_rows(table: &Table, records: &Records, kind: Kind) -> Option<Note> {
    let least_count = records.point_counts(kind).min();
    let (announced, record) =
        least_count.filter(|(announced, _)| *announced > table.row_count + table.rows_without_y)?;
    let text = format!(
        "the file is cut short: it announces {announced} points, in {}, and has {}",
        quoted(record),
        table.row_count
    );
    Some(Note::warning(NoteKind::FileCutShort, text))
}
