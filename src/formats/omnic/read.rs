//! Reading an OMNIC file: its main trace, and the interferograms that this was computed from. Of a group, every
//! spectrum is read, and the interferograms of the one that is chosen.

use super::directory::{
    BACKGROUND_INTERFEROGRAM, BACKGROUND_SAMPLING, BENCH_SETTINGS, CAPTION, Directory, HEADER, HISTORY, MAIN_TRACE,
    SAMPLE_INTERFEROGRAM, SAMPLE_SAMPLING,
};
use super::header::{Header, StoredInterferogram, positive_at, time_at};
use super::series;
use crate::formats::block::Block;
use crate::formats::bytes::Bytes;
use crate::formats::document::{Document, chosen_measurement};
use crate::formats::file_format::{FileFormat, Reader};
use crate::formats::hints::Hints;
use crate::formats::trace::Trace;
use crate::model::text::exact;
use crate::model::{Caption, Error, Note, NoteKind, Quantity, Result, Unit};
use crate::settings::Settings;

pub const FORMAT: FileFormat =
    FileFormat { name: "omnic", title: "OMNIC", reader: Reader::Binary { recognises, read } };

const SIGNATURE: &[u8] = b"Spectral Data File";
const TITLE_AT: usize = 30;
const TITLE_LEN: usize = 256;
/// Where a file of one spectrum has its time.
const TIME_AT: usize = 296;
/// Where the bench settings have the sample's gain, an f32.
const SAMPLE_GAIN_AT: usize = 44;
/// The most keys that a note lists.
const MAX_LISTED_KEYS: usize = 40;

fn recognises(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE) || file.starts_with(series::SIGNATURE)
}

fn read(file: Bytes, hints: Hints) -> Result<Document> {
    let settings = hints.settings;
    if file.as_slice().starts_with(series::SIGNATURE) {
        return series::read(file, settings);
    }
    let mut members = Directory::read(file)?.split_by_spectrum();
    let mut document = Document::default();
    let mut chosen = 0;
    if members.len() > 1 {
        add_group(&mut document, &mut members, file.len(), settings)?;
        chosen = chosen_measurement(&document.series, settings)?;
    }
    let directory = &members[chosen];
    let header = Header { fields: directory.required_part(HEADER, "header")? };
    let main_trace = directory.required_part(MAIN_TRACE, "trace")?;

    let title = file.part(TITLE_AT, TITLE_LEN)?.text();
    document.add_parameter("title", &title);
    document.caption = own_caption(directory).unwrap_or(Caption { name: title, time: time_at(file, TIME_AT) });
    add_parameters(&mut document, directory, header);
    document.notes.extend(note_on_skipped_parts(directory));
    if header.is_of_interferogram()? {
        let sampling = directory.optional_part(SAMPLE_SAMPLING);
        let stored = StoredInterferogram { samples: main_trace, sampling, gain: sample_gain(directory) };
        document.blocks.push(header.read_interferogram(stored, "interferogram")?);
    } else {
        let spectrum = header.read_spectrum(main_trace, settings, &mut document.reading)?;
        add_spectrum_and_interferograms(&mut document, spectrum, directory, header);
    }
    Ok(document)
}

/// Gives `document` the spectra of a group as its series. Those that are damaged are taken out of `members`, with a
/// warning. Fails if all are.
fn add_group(
    document: &mut Document,
    members: &mut Vec<Directory>,
    file_len: usize,
    settings: &Settings,
) -> Result<()> {
    let announced = members.len();
    // Entries could all point at the same values, so together they may have no more than the file has room for.
    let mut points_allowed = file_len / size_of::<f32>();
    let mut first_failure = None;
    members.retain(|member| {
        let mut read = || {
            let header = Header { fields: member.required_part(HEADER, "header")? };
            points_allowed = points_allowed.checked_sub(header.point_count()?).ok_or_else(|| {
                Error::File("the file is cut short or damaged: it claims more points than it has room for".into())
            })?;
            header.read_spectrum(member.required_part(MAIN_TRACE, "trace")?, settings, &mut document.reading)
        };
        match read() {
            Ok(trace) => document.series.push(Trace { caption: own_caption(member).unwrap_or_default(), ..trace }),
            Err(reason) => {
                first_failure.get_or_insert(reason);
                return false;
            }
        }
        true
    });
    match first_failure {
        Some(reason) if members.is_empty() => return Err(reason),
        Some(reason) => {
            let text = format!("skipped {} of its {announced} spectra: {reason}", announced - members.len());
            document.notes.push(Note::warning(NoteKind::FileDamaged, text));
        }
        None => {}
    }
    Ok(())
}

/// The part has the title, and then the time.
fn own_caption(directory: &Directory) -> Option<Caption> {
    let part = directory.optional_part(CAPTION)?;
    Some(Caption { name: part.at_most(TITLE_LEN).text(), time: time_at(part, TITLE_LEN) })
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
    let is_ratio = spectrum.quantity().is_ratio();
    let is_kubelka_munk = spectrum.quantity() == Quantity::KubelkaMunk;
    let wavenumbers = (spectrum.unit == Ok(Unit::Wavenumber)).then(|| spectrum.axis.clone());
    let spectrum_index = document.add_block(Block::of_traces("spectrum", vec![spectrum]));

    let mut add_interferogram = |[key, sampling_key]: [u16; 2], name: &str, gain: Option<f64>| {
        let sampling = directory.optional_part(sampling_key);
        let part = directory.part(key)?;
        match part.and_then(|samples| header.read_interferogram(StoredInterferogram { samples, sampling, gain }, name))
        {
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
    let sample_index = add_interferogram([SAMPLE_INTERFEROGRAM, SAMPLE_SAMPLING], "interferogram", gain);
    let background_index = add_interferogram(
        [BACKGROUND_INTERFEROGRAM, BACKGROUND_SAMPLING],
        "background",
        header.background_gain().or(gain),
    );

    let Some(sample_index) = sample_index else { return };
    // A ratio is computed only if both of its interferograms are there, and Kubelka-Munk is not computed.
    if is_ratio && background_index.is_none() || is_kubelka_munk {
        return;
    }
    document.processed_block = sample_index;
    let sample = &mut document.blocks[sample_index];
    sample.results = vec![spectrum_index];
    sample.notes.extend(note_on_suppression(directory));
    sample.background = if is_ratio { background_index } else { None };
}

/// What that takes out may be too little to tell from the numbers.
fn note_on_suppression(directory: &Directory) -> Option<Note> {
    let history = directory.optional_part(HISTORY)?.text().to_lowercase();
    let text =
        "the stored spectrum was compensated for water vapour and CO₂, and this one is not; --block spectrum gives it";
    history.contains("atmospheric suppression").then(|| Note::new(NoteKind::StoredResultDiffers, text))
}
