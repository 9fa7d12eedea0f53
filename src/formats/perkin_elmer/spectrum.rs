//! The `.sp` file, whose one spectrum is the members of one chunk, the data set.

use super::chunks::{find_chunk, missing, read_text, time_of_first_step};
use crate::formats::block::Block;
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::labels;
use crate::formats::trace::Trace;
use crate::model::{Axis, Caption, Result};
use crate::settings::Settings;

// The ids of the chunks that are read.
const DATA_SET: u16 = 120;
const X_ENDS: u16 = 35698;
const X_UNIT: u16 = 35703;
const Y_UNIT: u16 = 35704;
const Y_VALUES: u16 = 35708;
/// The path that the file was saved under.
const PATH: u16 = 35709;

pub fn read(chunks: Bytes, settings: &Settings) -> Result<Document> {
    let data_set = find_chunk(chunks, DATA_SET).ok_or_else(|| missing("data set"))?;
    let x_ends = find_chunk(data_set, X_ENDS).ok_or_else(|| missing("x axis"))?;
    let y_values = find_chunk(data_set, Y_VALUES).ok_or_else(|| missing("values"))?;
    let text_of = |id: u16| find_chunk(data_set, id).and_then(read_text).unwrap_or_default();
    let (x_label, y_label, path) = (text_of(X_UNIT), text_of(Y_UNIT), text_of(PATH));

    let values = read_values(y_values)?;
    let axis = read_axis(x_ends, values.len())?;
    let mut document = Document::default();
    let y = document.reading.quantity_of_label(&y_label, settings);
    document.add_block(Block::of_traces("spectrum", vec![Trace::new(axis, values, labels::unit_or_name(&x_label), y)]));

    let file_name = path.rsplit(['\\', '/']).next().unwrap_or("");
    let name = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
    document.caption = Caption { name: name.into(), time: time_of_first_step(data_set) };
    document.add_parameter("x unit", x_label);
    document.add_parameter("y unit", y_label);
    Ok(document)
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
