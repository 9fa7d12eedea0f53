//! Reading an OMNIC file: its main trace, and the interferograms that this was computed from.

use super::directory::{
    BACKGROUND_INTERFEROGRAM, BENCH_SETTINGS, Directory, HEADER, HISTORY, MAIN_TRACE, SAMPLE_INTERFEROGRAM,
};
use super::header::{Header, positive_at};
use crate::formats::block::Block;
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::trace::Trace;
use crate::model::text::exact;
use crate::model::{Note, NoteKind, Result, Unit};
use crate::settings::Settings;

pub const FORMAT: FileFormat =
    FileFormat { name: "omnic", title: "OMNIC", reader: Reader::Binary { recognises, read } };

const SIGNATURE: &[u8] = b"Spectral Data File";
const TITLE_AT: usize = 30;
const TITLE_LEN: usize = 256;
/// Where the bench settings have the sample's gain, an f32.
const SAMPLE_GAIN_AT: usize = 44;
/// The most keys that a note lists.
const MAX_LISTED_KEYS: usize = 40;

fn recognises(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE)
}

fn read(file: Bytes, _settings: &Settings) -> Result<Document> {
    let directory = Directory::read(file)?;
    let header = Header { fields: directory.required_part(HEADER, "header")? };
    let main_trace = directory.required_part(MAIN_TRACE, "trace")?;

    let mut document = Document::default();
    document.add_parameter("title", file.part(TITLE_AT, TITLE_LEN)?.text());
    add_parameters(&mut document, &directory, header);
    document.notes.extend(note_on_skipped_parts(&directory));
    if header.is_of_interferogram()? {
        document.blocks.push(header.read_interferogram(main_trace, "interferogram", sample_gain(&directory))?);
    } else {
        add_spectrum_and_interferograms(&mut document, header.read_spectrum(main_trace)?, &directory, header);
    }
    Ok(document)
}

fn sample_gain(directory: &Directory) -> Option<f64> {
    positive_at(directory.optional_part(BENCH_SETTINGS)?, SAMPLE_GAIN_AT)
}

fn add_parameters(document: &mut Document, directory: &Directory, header: Header) {
    if let Some(wavenumber) = header.laser_wavenumber() {
        document.add_parameter("laser", exact(wavenumber));
    }
    if let Some(gain) = sample_gain(directory) {
        document.add_parameter("gain", exact(gain));
    }
    if let Some(gain) = header.background_gain() {
        document.add_parameter("background gain", exact(gain));
    }
    if let Some(history) = directory.optional_part(HISTORY).map(Bytes::text) {
        let words: Vec<&str> = history.split_whitespace().collect();
        document.add_parameter("history", words.join(" "));
    }
}

fn note_on_skipped_parts(directory: &Directory) -> Option<Note> {
    let keys: Vec<String> = directory.unknown_keys().take(MAX_LISTED_KEYS).map(|key| key.to_string()).collect();
    if keys.is_empty() {
        return None;
    }
    Some(Note::new(NoteKind::PartSkipped, format!("skipped the parts with keys {}", keys.join(", "))))
}

/// Adds `spectrum`, and those of its interferograms that the file has. If they suffice to compute it again,
/// the sample's becomes the block to process.
fn add_spectrum_and_interferograms(document: &mut Document, spectrum: Trace, directory: &Directory, header: Header) {
    let is_ratio = spectrum.quantity.is_ratio();
    let wavenumbers = (spectrum.unit == Ok(Unit::Wavenumber)).then(|| spectrum.axis.clone());
    let spectrum_index = document.add_block(Block::of_traces("spectrum", vec![spectrum]));

    let mut add_interferogram = |key: u16, name: &str, gain: Option<f64>| {
        let part = directory.part(key)?;
        match part.and_then(|part| header.read_interferogram(part, name, gain)) {
            Ok(mut block) => {
                if let Some(axis) = &wavenumbers {
                    block.record_range(axis);
                }
                Some(document.add_block(block))
            }
            Err(reason) => {
                document.notes.push(Note::warning(NoteKind::FileDamaged, format!("skipped block {name}: {reason}")));
                None
            }
        }
    };
    let gain = sample_gain(directory);
    let sample_index = add_interferogram(SAMPLE_INTERFEROGRAM, "interferogram", gain);
    let background_index = add_interferogram(BACKGROUND_INTERFEROGRAM, "background", header.background_gain().or(gain));

    let Some(sample_index) = sample_index else { return };
    // A ratio is computed only if both of its interferograms are there.
    if is_ratio && background_index.is_none() {
        return;
    }
    document.processed_block = sample_index;
    let sample = &mut document.blocks[sample_index];
    sample.results = vec![spectrum_index];
    sample.background = if is_ratio { background_index } else { None };
}
