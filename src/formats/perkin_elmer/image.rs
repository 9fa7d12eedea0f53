//! The `.fsm` file: one chunk that describes an image, and then one with the spectrum of each pixel.

use super::chunks::{chunks_in, find_chunk, missing, time_of_first_step};
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::labels;
use crate::formats::reading::Reading;
use crate::formats::trace::Trace;
use crate::model::{Axis, Caption, Note, NoteKind, Result};
use crate::settings::Settings;

const DESCRIPTION: u16 = 5100;
/// A data set like that of a `.sp`, for the history.
const HISTORY: u16 = 5104;
const PIXEL: u16 = 5105;

// After its name, the description has ten f64, three i32 and four labels.
const FIRST_X_AT: usize = 24;
const LAST_X_AT: usize = 32;
const SIZES_AT: usize = 80;
const POINT_COUNT_AT: usize = 88;
const LABELS_AT: usize = 92;

pub fn is_image(chunks: Bytes) -> bool {
    chunks.u16_at(0) == Ok(DESCRIPTION)
}

/// Takes text that follows a u16 count of its bytes off the front of `unread`.
fn take_text(unread: &mut Bytes) -> Result<String> {
    let len = usize::from(unread.u16_at(0)?);
    let text = unread.part(2, len)?.text();
    *unread = unread.after(2 + len);
    Ok(text)
}

pub fn read(chunks: Bytes, settings: &Settings) -> Result<Document> {
    let mut fields = find_chunk(chunks, DESCRIPTION).ok_or_else(|| missing("description"))?;
    let image_name = take_text(&mut fields)?;
    let sizes = [fields.size_at(SIZES_AT)?, fields.size_at(SIZES_AT + 4)?];
    let len = fields.size_at(POINT_COUNT_AT)?.max(1);
    let axis = Axis::Even { first: fields.f64_at(FIRST_X_AT)?, last: fields.f64_at(LAST_X_AT)?, len };
    let mut labels = fields.after(LABELS_AT);
    let _of_image_axes = [take_text(&mut labels)?, take_text(&mut labels)?];
    let (x_label, y_label) = (take_text(&mut labels)?, take_text(&mut labels)?);

    let mut reading = Reading::default();
    let y = reading.quantity_of_label(&y_label, settings);
    let unit = labels::unit_or_name(&x_label);
    let time = find_chunk(chunks, HISTORY).and_then(time_of_first_step);
    let pixels = chunks_in(chunks).filter(|chunk| chunk.id == PIXEL);
    let whole_pixels = pixels.map_while(|pixel| pixel.content.f32_values_at(0, len).ok());
    let trace_of = |(number, values): (usize, Vec<f64>)| Trace {
        caption: Caption { name: format!("{image_name} pixel {number}").trim().into(), time },
        ..Trace::new(axis.clone(), values, unit.clone(), y)
    };
    let series: Vec<Trace> = (1..).zip(whole_pixels).map(trace_of).collect();
    if series.is_empty() {
        return Err(missing("whole pixel"));
    }

    let (found, announced) = (series.len(), sizes[0].saturating_mul(sizes[1]));
    let mut document = Document { reading, ..Document::of_series(series, settings)? };
    if found < announced {
        let text = format!("the file is cut short: it has {found} of its {announced} pixels");
        document.notes.push(Note::warning(NoteKind::FileCutShort, text));
    }
    document.add_parameter("pixels", format!("{} × {}", sizes[0], sizes[1]));
    document.add_parameter("x unit", x_label);
    document.add_parameter("y unit", y_label);
    Ok(document)
}
