//! Reading each block of a JCAMP-DX file that has a table, and skipping the rest with a note.

use super::own_records::{X_NAME, Y_NAME, mark_gaps};
use super::points::read_points;
use super::records::{Record, Records, split_into_blocks};
use crate::formats::block::{Block, Scans};
use crate::formats::dates::{DateOrder, timestamp};
use crate::formats::document::{Document, chosen_measurement};
use crate::formats::encoding::lines;
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::hints::Hints;
use crate::formats::labels;
use crate::formats::reading::Reading;
use crate::formats::text::has_table;
use crate::formats::trace::{AxisAndValues, Trace};
use crate::model::text::quoted;
use crate::model::{Caption, Error, MAX_SCAN_POINTS, Note, NoteKind, Quantity, Result, Scale, Unit};
use crate::settings::Settings;

pub const FORMAT: FileFormat =
    FileFormat { name: "jcamp", title: "JCAMP-DX", reader: Reader::Text { recognises, read } };

/// A file is JCAMP-DX if two records with these labels are among its opening lines.
const TYPICAL_LABELS: [&str; 4] = ["TITLE", "JCAMPDX", "DATATYPE", "XYDATA"];
/// The labels of the records that numbers follow.
const DATA_LABELS: [&str; 6] = ["XYDATA", "XYPOINTS", "PEAKTABLE", "PEAKASSIGNMENTS", "NTUPLES", "RADATA"];
const OPENING_LINES: usize = 50;
const NO_TABLE: &str = "it has no XYDATA or XYPOINTS, and peak tables and NTUPLES are not read";

fn recognises(text: &str) -> bool {
    let records = lines(text).take(OPENING_LINES).filter_map(|line| Record::parse(line.text));
    let begins_so = records.filter(|record| TYPICAL_LABELS.contains(&record.label.as_str())).count() >= 2;
    // Shimadzu's text has a few such records, and then plain columns.
    let mut all_records = lines(text).filter_map(|line| Record::parse(line.text));
    begins_so && (all_records.any(|record| DATA_LABELS.contains(&record.label.as_str())) || !has_table(text))
}

fn read(text: &str, hints: Hints) -> Result<Document> {
    let mut document = Document::default();
    // A short table can stand for very many points, so the blocks share one allowance.
    let mut points_allowed = MAX_SCAN_POINTS;
    let mut first_failure = None;
    for records in split_into_blocks(text).iter().filter(|records| !records.is_link()) {
        let skipped = |reason: &str| format!("skipped block {}: {reason}", quoted(records.text("TITLE")));
        if !records.has_table() {
            document.notes.push(Note::new(NoteKind::PartSkipped, skipped(NO_TABLE)));
            first_failure.get_or_insert(NO_TABLE.into());
            continue;
        }
        match read_points(records, points_allowed, &mut document.notes) {
            Ok(points) => {
                points_allowed = points_allowed.saturating_sub(points.values.len());
                if document.blocks.is_empty() {
                    add_parameters(&mut document, records);
                    document.caption = caption_of(records);
                }
                let block = block_of(points, records, hints.settings, &mut document.reading);
                document.blocks.push(block);
            }
            Err(reason) => {
                // A table that failed has cost time too, and a file could have any number of them.
                points_allowed /= 2;
                document.notes.push(Note::warning(NoteKind::FileDamaged, skipped(&reason)));
                first_failure.get_or_insert(reason);
            }
        }
    }

    let block_count = document.blocks.len();
    if block_count == 0 {
        let reason = first_failure.unwrap_or("it has no data block".into());
        return Err(Error::File(format!("this JCAMP-DX file gives no spectrum: {reason}")));
    }
    let traces: Vec<Trace> = document.blocks.iter().filter_map(Block::trace).cloned().collect();
    if block_count > 1 && traces.len() == block_count {
        let chosen = chosen_measurement(&traces, hints.settings)?;
        (document.shown_block, document.processed_block) = (chosen, chosen);
        document.caption = traces[chosen].caption.clone();
        document.series = traces;
    } else if block_count > 1 {
        let text = format!("this is the first of {block_count} blocks; --block chooses another");
        document.blocks[0].notes.push(Note::new(NoteKind::PartChosen, text));
    }
    Ok(document)
}

fn add_parameters(document: &mut Document, records: &Records) {
    for (label, value) in &records.by_label {
        if !value.is_empty() {
            document.add_parameter(label, *value);
        }
    }
}

fn caption_of(records: &Records) -> Caption {
    let long_date = timestamp(records.text("LONGDATE"), DateOrder::Unknown);
    let short_date = || timestamp(&format!("{} {}", records.text("DATE"), records.text("TIME")), DateOrder::YearFirst);
    Caption { name: records.text("TITLE").into(), time: long_date.or_else(short_date) }
}

/// `points` as the interferogram or the spectrum that `records` say they are. A guess is added to `reading`.
fn block_of(points: AxisAndValues, records: &Records, settings: &Settings, reading: &mut Reading) -> Block {
    let AxisAndValues { axis, mut values } = points;
    mark_gaps(&mut values, records);
    let title = records.text("TITLE");
    let name = if title.is_empty() { "spectrum" } else { title };
    let own_x_name = records.text(X_NAME);
    if labels::quantity(records.text("DATATYPE")).is_some_and(|named| named.stored.quantity == Quantity::Interferogram)
    {
        let step_cm = (own_x_name == "opd_cm").then(|| axis.mean_step().abs());
        let mut block = Block::of_scans(name, Scans::numbered([values], Some(axis)));
        step_cm.into_iter().for_each(|step_cm| block.record_step(step_cm));
        return block;
    }
    let own_y_name = records.text(Y_NAME);
    let y_label = if own_y_name.is_empty() { records.text("YUNITS") } else { own_y_name };
    let mut y = reading.quantity_of_label(y_label, settings);
    // What this program writes is never in percent.
    y.scale = if own_y_name.is_empty() { y.scale } else { Some(Scale::Plain) };
    let mut trace = Trace::new(axis, values, labels::unit_or_name(records.text("XUNITS")), y);
    if labels::unit(own_x_name) == Some(Unit::Terahertz) && trace.unit == Ok(Unit::Wavenumber) {
        trace.axis = trace.axis.scaled(Unit::Wavenumber.convert(1.0, Unit::Terahertz));
        trace.unit = Ok(Unit::Terahertz);
    }
    trace.keep_density_of(own_y_name);
    trace.caption = caption_of(records);
    Block::of_traces(name, vec![trace])
}
