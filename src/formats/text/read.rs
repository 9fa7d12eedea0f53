//! The two steps of reading a text file.

use super::meaning::interpret;
use super::table::find_table;
use crate::formats::document::Document;
use crate::formats::hints::Hints;
use crate::model::Result;

/// `None` if `text` has no rows of numbers.
pub fn read_columns(text: &str, hints: Hints) -> Result<Option<Document>> {
    let Some(table) = find_table(text, hints.settings.decimal)? else { return Ok(None) };
    interpret(table, hints).map(Some)
}
