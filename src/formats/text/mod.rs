//! Columns of numbers as people save them. What is ambiguous is refused with its line, not guessed.

mod dialect;
mod meaning;
mod table;
#[cfg(test)]
mod tests;

use super::Document;
use crate::model::Result;
use crate::settings::Settings;

pub fn read(text: &str, settings: &Settings) -> Result<Document> {
    let dialect = dialect::Dialect::detect(text, settings.decimal)?;
    meaning::interpret(table::Table::read(text, dialect)?, settings)
}
