//! PerkinElmer's `.sp`, which holds one spectrum.
//!
//! The file is `PEPE`, a description in 40 bytes, and then chunks. A chunk is a u16 id, a u32 length and that
//! many bytes of content. One chunk, the data set, is itself made of chunks, which are called its members.
//! A member's content opens with a u16 that gives its type, which is not needed here.

use super::block::Block;
use super::bytes::Bytes;
use super::document::Document;
use super::file_format::{FileFormat, Reader};
use super::labels;
use super::trace::Trace;
use crate::model::{Axis, Error, Quantity, Result};
use crate::settings::Settings;

pub const FORMAT: FileFormat =
    FileFormat { name: "perkinelmer", title: "PerkinElmer", reader: Reader::Binary { recognises, read } };

const SIGNATURE: &[u8] = b"PEPE";
const DESCRIPTION_LEN: usize = 40;
/// The bytes of a chunk's id and length.
const CHUNK_HEADER_LEN: usize = 6;

// The ids of the chunks that are read.
const DATA_SET: u16 = 120;
const X_ENDS: u16 = 35698;
const X_UNIT: u16 = 35703;
const Y_UNIT: u16 = 35704;
const Y_VALUES: u16 = 35708;

fn recognises(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE)
}

fn read(file: Bytes, _settings: &Settings) -> Result<Document> {
    let description = file.part(SIGNATURE.len(), DESCRIPTION_LEN)?.text();
    let chunks = file.after(SIGNATURE.len() + DESCRIPTION_LEN);
    let data_set = find_chunk(chunks, DATA_SET).ok_or_else(|| missing("data set"))?;
    let x_ends = find_chunk(data_set, X_ENDS).ok_or_else(|| missing("x axis"))?;
    let y_values = find_chunk(data_set, Y_VALUES).ok_or_else(|| missing("values"))?;
    let x_label = find_chunk(data_set, X_UNIT).and_then(read_label).unwrap_or_default();
    let y_label = find_chunk(data_set, Y_UNIT).and_then(read_label).unwrap_or_default();

    let values = read_values(y_values)?;
    let axis = read_axis(x_ends, values.len())?;
    let ratio = labels::quantity(&y_label).filter(|quantity| quantity.is_ratio());
    let trace = Trace {
        axis,
        values,
        unit: labels::unit_or_name(&x_label),
        quantity: ratio.unwrap_or(Quantity::SingleBeam),
        is_percent: labels::is_percent(&y_label),
        is_per_wavenumber: false,
    };

    let mut document = Document::of(Block::of_traces("spectrum", vec![trace]));
    document.add_parameter("description", description);
    document.add_parameter("x unit", x_label);
    document.add_parameter("y unit", y_label);
    Ok(document)
}

/// The content of the first of `chunks` that has `wanted_id`. If it is cut short, it is given as far as it goes.
fn find_chunk(mut chunks: Bytes<'_>, wanted_id: u16) -> Option<Bytes<'_>> {
    loop {
        let id = chunks.u16_at(0).ok()?;
        let content_len = chunks.size_at(2).ok()?;
        let after_header = chunks.after(CHUNK_HEADER_LEN);
        if id == wanted_id {
            return Some(after_header.at_most(content_len));
        }
        chunks = after_header.after(content_len);
    }
}

/// After the member's type come the first x and the last, each an f64.
fn read_axis(member: Bytes, len: usize) -> Result<Axis> {
    Ok(Axis::Even { first: member.f64_at(2)?, last: member.f64_at(10)?, len })
}

/// After the member's type come a u32 count of bytes, and the values, each an f64.
fn read_values(member: Bytes) -> Result<Vec<f64>> {
    let count = member.size_at(2)? / size_of::<f64>();
    // A trace must have a point, so one is asked for even if the file claims none.
    member.values_at(6, count.max(1), f64::from_le_bytes)
}

/// After the member's type come a u16 count of bytes, and the text.
fn read_label(member: Bytes) -> Option<String> {
    let len = member.u16_at(2).ok()?;
    let label = member.part(4, len.into()).ok()?;
    Some(label.text())
}

fn missing(what: &str) -> Error {
    Error::File(format!("this PerkinElmer file has no {what}, so it is cut short or is not a spectrum; copy it again"))
}
