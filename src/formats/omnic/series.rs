//! OMNIC's `.srs`: spectra that were measured one after another, all in one part of the file.

use super::directory::{Directory, HISTORY};
use super::header::{Header, time_at};
use crate::formats::bytes::Bytes;
use crate::formats::document::Document;
use crate::formats::reading::Reading;
use crate::formats::trace::Trace;
use crate::model::{Axis, Caption, Error, Note, NoteKind, Result};
use crate::settings::Settings;

pub const SIGNATURE: &[u8] = b"Spectral Exte File";

/// The part with the spectra. It begins with a header like that of a single spectrum.
const SPECTRA: u16 = 301;
const FIRST_SPECTRUM_AT: usize = 196;
/// The part that describes the series, with its title.
const DESCRIPTION: u16 = 325;
const TITLE_AT: usize = 2;
const TITLE_LEN: usize = 64;
/// Where the file has the time at which the series began.
const START_AT: usize = 296;

// Each spectrum has these bytes before its values.
const PREAMBLE_LEN: usize = 100;
/// A u32 of hundredths of a second since the start.
const ELAPSED_AT: usize = 4;
const NAME_AT: usize = 16;

pub fn read(file: Bytes, settings: &Settings) -> Result<Document> {
    let directory = Directory::of_series(file)?;
    let (spectra, announced_len) = directory.part_as_far_as_it_goes(SPECTRA).ok_or_else(|| {
        Error::File("this OMNIC file is a map, or a series without spectra, and is not read; have OMNIC split it, and save the spectra as .spa or .spg".into())
    })?;
    let header = Header { fields: spectra };
    if header.is_of_interferogram()? {
        return Err(Error::File(
            "this OMNIC series holds interferograms, which are not read; reprocess it in OMNIC to spectra".into(),
        ));
    }
    let start = time_at(file, START_AT);
    let record_len = PREAMBLE_LEN + size_of::<f32>() * header.point_count()?;
    let mut reading = Reading::default();
    let mut series = Vec::new();
    for record in spectra.after(FIRST_SPECTRUM_AT).entries(record_len) {
        let trace = header.read_spectrum(record.after(PREAMBLE_LEN), settings, &mut reading)?;
        let elapsed = f64::from(record.u32_at(ELAPSED_AT)?) / 100.0;
        let name = record.at_most(PREAMBLE_LEN).after(NAME_AT).text();
        let caption = Caption { name, time: start.and_then(|start| start.later_by(elapsed)) };
        series.push(Trace { axis: rising(&trace.axis), caption, ..trace });
    }
    let announced = announced_len.saturating_sub(FIRST_SPECTRUM_AT) / record_len;
    let shortfall = format!("the file is cut short: it has {} of its {announced} spectra", series.len());
    if series.is_empty() {
        return Err(Error::File(format!("{shortfall}; copy it again")));
    }

    let is_cut = series.len() < announced;
    let mut document = Document { reading, ..Document::of_series(series, settings)? };
    document.notes.extend(is_cut.then(|| Note::warning(NoteKind::FileCutShort, shortfall)));
    if let Some(description) = directory.optional_part(DESCRIPTION) {
        document.add_parameter("title", description.after(TITLE_AT).at_most(TITLE_LEN).text());
    }
    if let Some(history) = directory.optional_part(HISTORY) {
        document.add_parameter("history", history.text().split_whitespace().collect::<Vec<_>>().join(" "));
    }
    Ok(document)
}

/// The values of a series run from low x to high, although its header has the high end first.
fn rising(axis: &Axis) -> Axis {
    if axis.first() > axis.last() { axis.reversed() } else { axis.clone() }
}
