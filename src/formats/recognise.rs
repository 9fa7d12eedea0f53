//! Finding a file's format from its content, and reading it as that.

use std::path::Path;

use super::bytes::Bytes;
use super::document::Document;
use super::encoding::decode;
use super::file_format::Reader;
use super::input::read_bytes;
use super::list::FORMATS;
use super::text::read_columns;
use crate::model::{Error, Result};
use crate::settings::Settings;

/// The largest data file, which is read whole. Recordings are not, and have no limit.
const MAX_FILE_BYTES: u64 = 4_000_000_000;

/// Reads a data file. `settings` answer what a text file leaves open.
pub fn read(path: &Path, settings: &Settings) -> Result<Document> {
    let bytes = read_bytes(path, MAX_FILE_BYTES)?;
    parse(&bytes, settings).map_err(|error| error.about(path.display()))
}

/// Reads a data file that is in memory.
pub fn parse(bytes: &[u8], settings: &Settings) -> Result<Document> {
    if bytes.is_empty() {
        return Err(Error::File("the file is empty; check that it was copied or saved whole".into()));
    }
    for format in FORMATS {
        if let Reader::Binary { recognises, read } = format.reader
            && recognises(bytes)
        {
            return Ok(Document { format: format.name, ..read(Bytes::new(bytes), settings)? });
        }
    }
    let text = decode(bytes).ok_or_else(not_a_data_file)?;
    for format in FORMATS {
        if let Reader::Text { recognises, read } = format.reader
            && recognises(&text)
        {
            return Ok(Document { format: format.name, ..read(&text, settings)? });
        }
    }
    let columns = read_columns(&text, settings)?.ok_or_else(not_a_data_file)?;
    Ok(Document { format: "text", ..columns })
}

fn not_a_data_file() -> Error {
    let mut titles: Vec<&str> = FORMATS.iter().map(|format| format.title).collect();
    let last_title = titles.pop().unwrap_or_default();
    Error::File(format!(
        "this is not a data file; give a recording, an {} or {last_title} file, or columns of numbers as text",
        titles.join(", ")
    ))
}
