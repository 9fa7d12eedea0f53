//! JASCO's `.jws`. It comes flat, with its fields at fixed places, or as one of Microsoft's compound files.

use std::io::{Cursor, Read};

use cfb::CompoundFile;
use encoding_rs::UTF_16LE;

use super::block::Block;
use super::bytes::Bytes;
use super::document::Document;
use super::file_format::{FileFormat, Reader};
use super::hints::Hints;
use super::reading::Evidence;
use super::trace::Trace;
use super::unread::{COMPOUND_SIGNATURE, other_compound_file};
use crate::model::{Axis, Caption, Error, Note, NoteKind, Quantity, Result, Scale, StoredQuantity, Timestamp, Unit};

pub const FORMAT: FileFormat =
    FileFormat { name: "jasco", title: "JASCO", reader: Reader::Binary { recognises, read } };

const FLAT_SIGNATURE: &[u8] = b"L~S ";
/// A compound file counts days from 30 December 1899, so many before 1970.
const DAYS_TO_1970: f64 = 25_569.0;

// The codes of the x axis.
const WAVENUMBER: u32 = 0x1000_0100;
const RAMAN_SHIFT: u32 = 0x1000_0101;
const NANOMETRES: u32 = 0x1000_0103;

// The codes of the y axis.
const PERCENT_TRANSMITTANCE: u32 = 0;
const PERCENT_REFLECTANCE: u32 = 2;
const ABSORBANCE: u32 = 3;
const SINGLE_BEAMS: [u32; 4] = [8, 9, 10, 14];

/// What either layout holds.
struct Contents {
    axis: Axis,
    /// Those of the first channel.
    values: Vec<f64>,
    channels: usize,
    x_code: u32,
    y_code: u32,
    caption: Caption,
}

fn recognises(file: &[u8]) -> bool {
    file.starts_with(FLAT_SIGNATURE) || file.starts_with(COMPOUND_SIGNATURE)
}

fn read(file: Bytes, hints: Hints) -> Result<Document> {
    let is_flat = file.as_slice().starts_with(FLAT_SIGNATURE);
    let Contents { axis, values, channels, x_code, y_code, caption } =
        if is_flat { read_flat(file)? } else { read_compound(file)? };
    let mut document = Document { caption, ..Document::default() };
    let unit = match x_code {
        WAVENUMBER | RAMAN_SHIFT => Ok(Unit::Wavenumber),
        NANOMETRES => Ok(Unit::Nanometre),
        code => Err(format!("JASCO's unit {code:#x}")),
    };
    let y = match y_code {
        PERCENT_TRANSMITTANCE => StoredQuantity::on_scale(Quantity::Transmittance, Scale::Percent),
        PERCENT_REFLECTANCE => StoredQuantity::on_scale(Quantity::Reflectance, Scale::Percent),
        ABSORBANCE => Quantity::Absorbance.into(),
        code if SINGLE_BEAMS.contains(&code) => Quantity::SingleBeam.into(),
        _ => document.reading.guess_quantity(Quantity::SingleBeam.into(), Evidence::Nothing, hints.settings),
    };
    let mut block = Block::of_traces("spectrum", vec![Trace::new(axis, values, unit, y)]);
    if channels > 1 {
        let text = format!("this is the first of {channels} channels; for the others, export the file as text");
        block.notes.push(Note::new(NoteKind::PartSkipped, text));
    }
    document.add_block(block);
    Ok(document)
}

fn read_flat(file: Bytes) -> Result<Contents> {
    const CHANNELS_AT: usize = 0x82;
    const POINT_COUNT_AT: usize = 0x84;
    const FIRST_X_AT: usize = 0x88;
    const X_STEP_AT: usize = 0x98;
    const X_CODE_AT: usize = 0xa0;
    const Y_CODE_AT: usize = 0xa4;
    const NAME_AT: usize = 0x180;
    const NAME_LEN: usize = 64;
    /// Seconds since 1970.
    const TIME_AT: usize = 0x2c0;
    const VALUES_AT: usize = 0x740;

    let len = file.size_at(POINT_COUNT_AT)?.max(1);
    Ok(Contents {
        values: file.f32_values_at(VALUES_AT, len)?,
        axis: Axis::stepped(file.f64_at(FIRST_X_AT)?, file.f64_at(X_STEP_AT)?, len),
        channels: file.u16_at(CHANNELS_AT)?.into(),
        x_code: file.u32_at(X_CODE_AT)?,
        y_code: file.u32_at(Y_CODE_AT)?,
        caption: Caption {
            name: file.part(NAME_AT, NAME_LEN)?.text(),
            time: Timestamp::utc(file.u32_at(TIME_AT)?.into()),
        },
    })
}

fn read_compound(file: Bytes) -> Result<Contents> {
    // The fields of the stream `DataInfo`.
    const CHANNELS_AT: usize = 12;
    const IS_EVEN_AT: usize = 16;
    const POINT_COUNT_AT: usize = 20;
    const FIRST_X_AT: usize = 24;
    const X_STEP_AT: usize = 40;
    const X_CODE_AT: usize = 48;
    const Y_CODE_AT: usize = 52;

    let damaged = |cause: std::io::Error| {
        Error::File(format!("this compound file is cut short or damaged ({cause}); copy it again"))
    };
    let mut compound = CompoundFile::open(Cursor::new(file.as_slice())).map_err(damaged)?;
    if !compound.is_stream("DataInfo") || !compound.is_stream("Y-Data") {
        return Err(other_compound_file(|name| compound.exists(name)));
    }
    // A damaged stream may go round in a circle, and no sound one is longer than its file.
    let mut stream = |name: &str| {
        let mut bytes = Vec::new();
        compound.open_stream(name)?.take(file.len() as u64).read_to_end(&mut bytes).map(|_| bytes)
    };
    let info = stream("DataInfo").map_err(damaged)?;
    let info = Bytes::new(&info);
    let len = info.size_at(POINT_COUNT_AT)?.max(1);
    let values = Bytes::new(&stream("Y-Data").map_err(damaged)?).f32_values_at(0, len)?;
    let axis = match info.u32_at(IS_EVEN_AT)? {
        0 => Axis::Listed(Bytes::new(&stream("X-Data").map_err(damaged)?).f32_values_at(0, len)?.into()),
        _ => Axis::stepped(info.f64_at(FIRST_X_AT)?, info.f64_at(X_STEP_AT)?, len),
    };
    Ok(Contents {
        axis,
        values,
        channels: info.size_at(CHANNELS_AT)?,
        x_code: info.u32_at(X_CODE_AT)?,
        y_code: info.u32_at(Y_CODE_AT)?,
        caption: caption_in(Bytes::new(&stream("SampleInfo").unwrap_or_default())),
    })
}

/// The stream `SampleInfo` has a u32 version, then the name as a u32 count of bytes and UTF-16, and last the day as an f64.
fn caption_in(sample_info: Bytes) -> Caption {
    let name = sample_info.size_at(4).and_then(|len| sample_info.part(8, len));
    let name = name.map_or(String::new(), |name| UTF_16LE.decode(name.as_slice()).0.trim_end_matches('\0').into());
    let day = sample_info.f64_at(sample_info.len().saturating_sub(8)).ok();
    Caption { name, time: day.and_then(|day| Timestamp::utc(((day - DAYS_TO_1970) * 86_400.0).round())) }
}
