//! Telling an image from a spectrum. Either file is `PEPE`, a description in 40 bytes, and then chunks.

use super::{image, spectrum};
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::hints::Hints;
use crate::model::Result;

pub const FORMAT: FileFormat =
    FileFormat { name: "perkinelmer", title: "PerkinElmer", reader: Reader::Binary { recognises, read } };

const SIGNATURE: &[u8] = b"PEPE";
const DESCRIPTION_LEN: usize = 40;

fn recognises(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE)
}

fn read(file: Bytes, hints: Hints) -> Result<Document> {
    let description = file.part(SIGNATURE.len(), DESCRIPTION_LEN)?.text();
    let chunks = file.after(SIGNATURE.len() + DESCRIPTION_LEN);
    let read_chunks = if image::is_image(chunks) { image::read } else { spectrum::read };
    let mut document = read_chunks(chunks, hints.settings)?;
    document.add_parameter("description", description);
    Ok(document)
}
