//! OPUS's parameters, which go by names of three letters.
//!
//! A block of them is a run of records up to the name `END`. A record is the name and a NUL, a u16 for the
//! value's type, a u16 for its length in units of two bytes, and the value.

use std::collections::BTreeMap;

use super::block_type::BlockType;
use super::directory::Directory;
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::model::text::exact;
use crate::model::{Note, NoteKind, Result};

const NAME_LEN: usize = 3;
const RECORD_HEADER_LEN: usize = 8;
// The types of a value. Any other is text.
const INTEGER: u16 = 0;
const FLOAT: u16 = 1;

/// Numbers print exactly, so all values are kept as text.
#[derive(Debug, Clone, Default)]
pub struct Parameters {
    by_name: BTreeMap<String, String>,
}

impl Parameters {
    /// Adds those of `block` that are new. If it is damaged, those before the damage are still added.
    pub fn add_block(&mut self, block: Bytes) -> Result<()> {
        let mut offset = 0;
        while offset + RECORD_HEADER_LEN <= block.len() && !block.after(offset).as_slice().starts_with(b"END") {
            let name = block.part(offset, NAME_LEN)?.text();
            let value_type = block.u16_at(offset + 4)?;
            let value_len = 2 * usize::from(block.u16_at(offset + 6)?);
            let value = block.part(offset + RECORD_HEADER_LEN, value_len)?;
            let text = match value_type {
                INTEGER => value.i32_at(0)?.to_string(),
                FLOAT => exact(value.f64_at(0)?),
                _ => value.text(),
            };
            self.by_name.entry(name).or_insert(text);
            offset += RECORD_HEADER_LEN + value_len;
        }
        Ok(())
    }

    /// Empty if there is no such parameter.
    pub fn text(&self, name: &str) -> &str {
        self.by_name.get(name).map_or("", String::as_str)
    }

    /// The value, if it is a finite number.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.text(name).parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// The value, if it is a number above zero.
    pub fn positive(&self, name: &str) -> Option<f64> {
        self.number(name).filter(|value| *value > 0.0)
    }
}

/// How the sample and the reference were measured and transformed.
pub struct MeasurementParameters {
    sample: Parameters,
    /// The sample's, with the reference's own in their place where it has any.
    reference: Parameters,
}

impl MeasurementParameters {
    /// Reads every block of parameters. `document` gets a copy of them to show, and a warning of any damage.
    pub fn read(directory: &Directory, document: &mut Document) -> Self {
        let mut sample = Parameters::default();
        let mut reference_only = Parameters::default();
        for entry in directory.entries.iter().filter(|entry| entry.block_type.is_parameters()) {
            let parameters = if entry.block_type.is_reference() { &mut reference_only } else { &mut sample };
            if parameters.add_block(entry.content).is_err() {
                let text = format!("parameter block {} is damaged, and some settings may be missing", entry.block_type);
                document.notes.push(Note::warning(NoteKind::FileDamaged, text));
            }
        }
        for (name, value) in &sample.by_name {
            document.add_parameter(name, value);
        }
        for (name, value) in &reference_only.by_name {
            document.add_parameter(format!("reference {name}"), value);
        }
        let mut reference = sample.clone();
        reference.by_name.extend(reference_only.by_name);
        Self { sample, reference }
    }

    /// Those that apply to a block of data.
    pub fn of(&self, block_type: BlockType) -> &Parameters {
        if block_type.is_reference() { &self.reference } else { &self.sample }
    }
}
