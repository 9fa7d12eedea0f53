//! `centerburst info`

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::{Map, Value, json};

use super::flags::ReadFlags;
use super::messages::{CommandResult, print};
use crate::dataset::read_document;
use crate::formats::{Block, Content, Document};
use crate::model::text::printable;
use crate::model::{Caption, Note};
use crate::recording::{CUT_OFF, Index, Reader, RecordedMeasurement, is_recording};

/// Say what a recording or a data file holds
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  centerburst info run.mcap\n  centerburst info sample.0 --json")]
pub struct Arguments {
    /// A recording or a data file
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: ReadFlags,
}

fn utc(nanoseconds: u64) -> String {
    humantime::format_rfc3339_millis(UNIX_EPOCH + Duration::from_nanos(nanoseconds)).to_string()
}

fn of_measurement(recorded: &RecordedMeasurement) -> Value {
    json!({
        "number": recorded.measurement.number,
        "role": recorded.measurement.role.name(),
        "name": recorded.measurement.name,
        "scans": recorded.complete,
        "start": utc(recorded.time),
    })
}

/// Why the last run ended. One that is going on has no reason yet, and the first release gave none.
fn ending(index: &Index, is_being_recorded: bool) -> Option<&str> {
    if is_being_recorded {
        return None;
    }
    index.ending().or((!index.finished).then_some(CUT_OFF))
}

fn of_recording(index: &Index, is_being_recorded: bool) -> Value {
    let ending = ending(index, is_being_recorded);
    let says_last_end = ending.is_some() && index.ending().is_some();
    let earlier_ends = &index.ends[..index.ends.len() - usize::from(says_last_end)];
    let instrument = index.instrument_at(index.scans);
    json!({
        "format": "mcap",
        "scans": index.complete,
        "points": index.points,
        "damaged_scans": index.scans - index.complete,
        "samples": index.samples,
        "unfinished_samples": index.unfinished_samples(),
        "finished": index.finished,
        "simulated": instrument.simulated,
        "instrument": instrument.name,
        "start": index.times.map(|times| utc(times.start)),
        "end": index.times.map(|times| utc(times.end)),
        "ended": ending,
        "earlier_ends": earlier_ends.iter().map(|end| format!("{} {}", utc(end.time), end.reason)).collect::<Vec<_>>(),
        "measurements": index.measurements.iter().map(of_measurement).collect::<Vec<_>>(),
        "settings": index.settings_at(index.scans),
        "faults": index.faults.iter().map(|fault| format!("{} {}", utc(fault.time), fault.text)).collect::<Vec<_>>(),
        "damage": index.damage,
    })
}

fn of_block(block: &Block) -> Value {
    let count = block.count();
    let points = block.points();
    match block.trace() {
        None => {
            json!({ "name": block.name, "quantity": "interferogram", "scans": count, "points": points })
        }
        Some(trace) => json!({
            "name": block.name,
            "quantity": trace.quantity().name(),
            "traces": count,
            "points": points,
            "first": trace.axis.first(),
            "last": trace.axis.last(),
            "unit": trace.unit.clone().map_or_else(|label| label, |unit| unit.name().into()),
        }),
    }
}

/// A name that comes again gets a number, as in `comment 2`.
fn stated_parameters(document: &Document) -> Map<String, Value> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let mut parameters = Map::new();
    for parameter in &document.parameters {
        let count = counts.entry(&parameter.name).and_modify(|count| *count += 1).or_insert(1);
        let name = if *count == 1 { parameter.name.clone() } else { format!("{} {count}", parameter.name) };
        parameters.insert(name, json!(parameter.value));
    }
    parameters
}

/// Each spectrum of a series or of a table, or else the file's one measurement.
fn measurements(document: &Document) -> Vec<Value> {
    let mut captions: Vec<Caption> = document.series.iter().map(|trace| trace.caption.clone()).collect();
    if captions.is_empty() {
        captions = document.captions_of(&document.blocks[document.shown_block]);
    }
    if captions.iter().all(|caption| caption.name.is_empty()) && document.series.is_empty() {
        captions = Vec::from_iter(Some(document.caption.clone()).filter(|caption| *caption != Caption::default()));
    }
    let of_caption = |(number, caption): (usize, Caption)| json!({ "number": number, "name": caption.name, "start": caption.time.map(|time| time.to_string()) });
    (1..).zip(captions).map(of_caption).collect()
}

fn of_document(document: &Document) -> Value {
    let input = &document.blocks[document.processed_block];
    let count = input.count();
    let longest = input.points();
    let whole = match &input.content {
        Content::Scans(stored) => {
            stored.scans.iter().filter(|scan| scan.fault.is_none() && scan.signal.len() + 1 >= longest).count()
        }
        Content::Traces(_) => count,
    };
    json!({
        "format": document.format,
        "scans": whole,
        "points": document.blocks[document.shown_block].points(),
        "damaged_scans": count - whole,
        "processes": input.name,
        "converts": document.blocks[document.shown_block].name,
        "blocks": document.blocks.iter().map(of_block).collect::<Vec<_>>(),
        "measurements": measurements(document),
        "reading": document.reading.decisions.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "settings": input.settings,
        "parameters": stated_parameters(document),
        "notes": document.reading.note().iter().chain(&document.notes).chain(&input.notes).map(Note::to_string).collect::<Vec<_>>(),
    })
}

fn in_line(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Object(fields) => {
            let given = fields.iter().filter(|(_, value)| *value != "" && !value.is_null());
            given.map(|(name, value)| format!("{name} {}", in_line(value))).collect::<Vec<_>>().join(", ")
        }
        value => value.to_string(),
    }
}

/// A plain fact is a line. A list or a table is a heading and indented lines, or nothing if it is empty.
fn as_text(facts: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, value) in facts.as_object().into_iter().flatten() {
        let name = name.replace('_', " ");
        let indented: Vec<String> = match value {
            Value::Array(items) => items.iter().map(|item| format!("  {}", in_line(item))).collect(),
            Value::Object(fields) => {
                fields.iter().map(|(name, value)| format!("  {name:<17} {}", in_line(value))).collect()
            }
            Value::Null => continue,
            plain => {
                lines.push(format!("{name:<19} {}", in_line(plain)));
                continue;
            }
        };
        if !indented.is_empty() {
            lines.push(name);
            lines.extend(indented);
        }
    }
    lines
}

impl Arguments {
    pub fn run(self) -> CommandResult {
        let layers = self.flags.layers()?;
        let facts = if is_recording(&self.file) {
            let is_being_recorded = Reader::open(&self.file)?.is_being_recorded();
            of_recording(&Index::of(&self.file)?, is_being_recorded)
        } else {
            of_document(&read_document(&self.file, &layers)?)
        };
        if self.json { print(format!("{facts:#}").lines().map(printable)) } else { print(as_text(&facts)) }
    }
}
