//! From a text to its table.

use super::contents::Table;
use super::cut::cut_last_line;
use super::detect::detect;
use super::log_line::without_escape_codes;
use super::reader::read_table;
use crate::formats::encoding::lines;
use crate::model::text::quoted;
use crate::model::{Note, NoteKind, Result};
use crate::settings::Decimal;

/// The table in `text`, or `None` if it has no rows. `decimal` is the user's word on the decimal mark.
/// Fails on a row that is damaged or ambiguous.
pub fn find_table(text: &str, decimal: Option<Decimal>) -> Result<Option<Table>> {
    let text = without_escape_codes(text);
    let Some(form) = detect(&text, decimal)? else { return Ok(None) };
    let cut = cut_last_line(&text, &form);
    let whole_lines = &text[..cut.as_ref().map_or(text.len(), |line| line.start)];
    let Some(mut table) = read_table(whole_lines, &form, decimal)? else { return Ok(None) };
    if let Some(line) = cut {
        let number = lines(whole_lines).count() + 1;
        let words = format!("the file is cut short within line {number}, {}, which is left out", quoted(&text[line]));
        table.warnings.push(Note::warning(NoteKind::FileCutShort, words));
    }
    Ok(Some(table))
}

/// Whether any way of reading `text` gives rows of numbers. It may be only the beginning of a file.
pub fn has_table(text: &str) -> bool {
    !matches!(detect(&without_escape_codes(text), None), Ok(None))
}
