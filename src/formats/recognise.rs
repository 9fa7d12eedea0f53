//! Finding a file's format from its content, and reading it as that.

use std::path::Path;

use super::bytes::Bytes;
use super::document::Document;
use super::encoding::decode;
use super::file_format::Reader;
use super::hints::Hints;
use super::input::{Makeup, read_data};
use super::list::FORMATS;
use super::text::{has_table, read_columns};
use super::unread;
use crate::model::{Error, Result};

/// Reads a data file, or standard input if `path` is `-`.
pub fn read(path: &Path, hints: Hints) -> Result<Document> {
    let unknown = || unread::by_extension(path).unwrap_or_else(not_a_data_file);
    let bytes = read_data(path, |start| judge_start(start)?.ok_or_else(unknown))?;
    let document = parse_if_known(&bytes, hints).and_then(|document| document.ok_or_else(unknown));
    document.map_err(|error| error.about(path.display()))
}

/// Reads a data file that is in memory.
#[cfg(test)]
pub fn parse(bytes: &[u8], settings: &crate::settings::Settings) -> Result<Document> {
    parse_if_known(bytes, Hints::typed(settings))?.ok_or_else(not_a_data_file)
}

/// What a long file that begins with `start` is, or `None` if it is no data file.
fn judge_start(start: &[u8]) -> Result<Option<Makeup>> {
    if let Some(refusal) = unread::by_signature(start) {
        return Err(refusal);
    }
    let text = decode(start);
    for format in FORMATS {
        match format.reader {
            Reader::Binary { recognises, .. } if recognises(start) => return Ok(Some(Makeup::Binary)),
            Reader::Text { recognises, .. } if text.as_deref().is_some_and(recognises) => {
                return Ok(Some(Makeup::Text));
            }
            _ => {}
        }
    }
    Ok(text.is_some_and(|text| has_table(&text)).then_some(Makeup::Text))
}

fn parse_if_known(bytes: &[u8], hints: Hints) -> Result<Option<Document>> {
    if bytes.is_empty() {
        return Err(Error::File("the file is empty; check that it was copied or saved whole".into()));
    }
    if let Some(refusal) = unread::by_signature(bytes) {
        return Err(refusal);
    }
    for format in FORMATS {
        if let Reader::Binary { recognises, read } = format.reader
            && recognises(bytes)
        {
            return Ok(Some(Document { format: format.name, ..read(Bytes::new(bytes), hints)? }));
        }
    }
    let Some(text) = decode(bytes) else { return Ok(None) };
    for format in FORMATS {
        if let Reader::Text { recognises, read } = format.reader
            && recognises(&text)
        {
            return Ok(Some(Document { format: format.name, ..read(&text, hints)? }));
        }
    }
    Ok(read_columns(&text, hints)?.map(|columns| Document { format: "text", ..columns }))
}

fn not_a_data_file() -> Error {
    let mut titles: Vec<&str> = FORMATS.iter().map(|format| format.title).collect();
    let last_title = titles.pop().unwrap_or_default();
    Error::File(format!(
        "this is not a data file; give a recording, an {} or {last_title} file, or columns of numbers as text",
        titles.join(", ")
    ))
}
