//! Excel's `.xlsx`. A sheet is turned into text with a tab between its cells, and is then read as any table is.

use std::io::Cursor;

use calamine::{DataRef, Reader as _, Xlsx, XlsxError};

use super::bytes::Bytes;
use super::document::Document;
use super::file_format::{FileFormat, Reader};
use super::hints::Hints;
use super::text::{has_table, read_columns};
use super::unread::{ZIP_SIGNATURE, other_archive};
use crate::model::text::{byte_size, exact, quoted};
use crate::model::{Error, Note, NoteKind, Result};

pub const FORMAT: FileFormat =
    FileFormat { name: "xlsx", title: "Excel .xlsx", reader: Reader::Binary { recognises, read } };

/// A small archive can unpack to any size.
const MAX_SHEET_BYTES: usize = 200_000_000;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn recognises(file: &[u8]) -> bool {
    file.starts_with(ZIP_SIGNATURE)
}

fn damaged(cause: XlsxError) -> Error {
    Error::File(format!("this Excel workbook is cut short or damaged ({cause}); copy it again, or save it as CSV"))
}

/// Reads the sheet that `--block` names, or else the first that has a table.
fn read(file: Bytes, hints: Hints) -> Result<Document> {
    if let Some(error) = other_archive(file.as_slice()) {
        return Err(error);
    }
    let mut workbook = Workbook::new(Cursor::new(file.as_slice())).map_err(damaged)?;
    let names = workbook.sheet_names();
    let wanted = hints.settings.block.as_deref();
    let is_wanted = |name: &&String| wanted.is_none_or(|wanted| wanted.eq_ignore_ascii_case(name));
    for name in names.iter().filter(is_wanted) {
        let text = sheet_as_text(&mut workbook, name)?;
        if !has_table(&text) {
            continue;
        }
        let about_sheet = |error: Error| error.about(format!("sheet {}", quoted(name)));
        let Some(mut document) = read_columns(&text, hints).map_err(about_sheet)? else { continue };
        document.blocks[0].name = name.clone();
        document.add_parameter("sheets", names.join(", "));
        if names.len() > 1 && wanted.is_none() {
            let text = format!("this is the sheet {}; --block chooses among {}", quoted(name), names.join(", "));
            document.blocks[0].notes.push(Note::new(NoteKind::PartChosen, text));
        }
        return Ok(document);
    }
    let sheet = wanted.map_or("sheet".into(), |wanted| format!("sheet {}", quoted(wanted)));
    Err(Error::File(format!(
        "this workbook has no {sheet} with columns of numbers; its sheets are {}",
        names.join(", ")
    )))
}

/// Each row is the line of the same number, so that a message names it rightly.
fn sheet_as_text(workbook: &mut Workbook, name: &str) -> Result<String> {
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Ok(cells) => cells,
        // A sheet may be only a chart.
        Err(XlsxError::NotAWorksheet(_)) => return Ok(String::new()),
        Err(cause) => return Err(damaged(cause)),
    };
    let mut text = String::new();
    let (mut row, mut column) = (0, 0);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let Some(content) = cell_as_text(cell.get_value()) else { continue };
        let (cell_row, cell_column) = cell.get_position();
        let new_lines = cell_row.saturating_sub(row) as usize;
        let tabs = cell_column.saturating_sub(if new_lines > 0 { 0 } else { column }) as usize;
        if text.len() + new_lines + tabs + content.len() > MAX_SHEET_BYTES {
            let limit = byte_size(MAX_SHEET_BYTES as u64);
            return Err(Error::File(format!(
                "the sheet {} is over the limit of {limit}; save it as CSV",
                quoted(name)
            )));
        }
        text += &"\n".repeat(new_lines);
        text += &"\t".repeat(tabs);
        text += &content;
        (row, column) = (cell_row, cell_column);
    }
    text.push('\n');
    Ok(text)
}

/// `None` for an empty cell.
fn cell_as_text(value: &DataRef) -> Option<String> {
    let in_one_cell = |words: &str| words.replace(['\t', '\n', '\r'], " ").replace('"', "'");
    match value {
        DataRef::Empty => None,
        DataRef::Int(number) => Some(number.to_string()),
        DataRef::Float(number) => Some(exact(*number)),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => Some(in_one_cell(words)),
        DataRef::SharedString(words) => Some(in_one_cell(words)),
        DataRef::Bool(truth) => Some(truth.to_string()),
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            Some(format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"))
        }
        DataRef::Error(error) => Some(error.to_string()),
    }
}
