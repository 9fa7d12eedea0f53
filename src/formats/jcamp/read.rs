//! Reading each block of a JCAMP-DX file that has a table, and skipping the rest with a note.

use super::points::read_points;
use super::records::{Record, Records, split_into_blocks};
use crate::formats::block::{Block, Scans};
use crate::formats::document::Document;
use crate::formats::encoding::lines;
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::labels;
use crate::formats::trace::{AxisAndValues, Trace};
use crate::model::text::quoted;
use crate::model::{Error, MAX_SCAN_POINTS, Note, NoteKind, Quantity, Result};
use crate::settings::Settings;

pub const FORMAT: FileFormat =
    FileFormat { name: "jcamp", title: "JCAMP-DX", reader: Reader::Text { recognises, read } };

/// A file is JCAMP-DX if two records with these labels are among its opening lines.
const TYPICAL_LABELS: [&str; 4] = ["TITLE", "JCAMPDX", "DATATYPE", "XYDATA"];
const OPENING_LINES: usize = 50;
const NO_TABLE: &str = "it has no XYDATA or XYPOINTS, and peak tables and NTUPLES are not read";

fn recognises(text: &str) -> bool {
    let records = lines(text).take(OPENING_LINES).filter_map(|line| Record::parse(line.text));
    records.filter(|record| TYPICAL_LABELS.contains(&record.label.as_str())).count() >= 2
}

fn read(text: &str, _settings: &Settings) -> Result<Document> {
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
                }
                document.blocks.push(block_of(points, records));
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
    if block_count > 1 {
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

/// `points` as the interferogram or the spectrum that `records` say they are.
fn block_of(points: AxisAndValues, records: &Records) -> Block {
    let AxisAndValues { axis, values } = points;
    let title = records.text("TITLE");
    let name = if title.is_empty() { "spectrum" } else { title };
    if labels::quantity(records.text("DATATYPE")) == Some(Quantity::Interferogram) {
        return Block::of_scans(name, Scans::numbered([values], Some(axis)));
    }
    let y_label = records.text("YUNITS");
    let trace = Trace {
        axis,
        values,
        unit: labels::unit_or_name(records.text("XUNITS")),
        quantity: labels::quantity(y_label).unwrap_or(Quantity::SingleBeam),
        is_percent: labels::is_percent(y_label),
        is_per_wavenumber: false,
    };
    Block::of_traces(name, vec![trace])
}
