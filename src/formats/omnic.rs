//! Thermo OMNIC's `.spa`: a directory of keyed parts, with one trace and often its interferograms.

use super::bytes::Bytes;
use super::{Block, Content, Document, Scans, Trace};
use crate::model::text::exact;
use crate::model::{Axis, Error, Instrument, Quantity, Result, Scan, Unit};
use crate::model::{Note, NoteKind};

pub const MAGIC: &[u8] = b"Spectral Data File";

const HEADER: u16 = 2;
const TRACE: u16 = 3;
const HISTORY: u16 = 27;
const SAMPLE: u16 = 102;
const BACKGROUND: u16 = 103;
const BENCH: u16 = 106;

/// OMNIC takes the phase from so many samples on each side.
const PHASE_REACH: f64 = 128.0;

/// Floats that a file does not use may be NaN.
fn positive(part: Option<Bytes>, at: usize) -> Option<f64> {
    part?.f32(at).ok().map(f64::from).filter(|value| value.is_normal() && *value > 0.0)
}

fn interferogram(name: &str, part: Bytes, header: Bytes, gain: Option<f64>) -> Result<Block> {
    let samples = part.floats(0, part.0.len() / 4)?;
    let (len, reach, size) = (samples.len(), header.size(48)?, header.size(44)?);
    let scan = Scan { zpd: Some(header.size(32)?).filter(|zpd| (1..len).contains(zpd)), ..Scan::new(samples) };
    let instrument = Instrument { name: "OMNIC".into(), gain, ..Instrument::default() };
    let mut block = Block::new(name, Content::Scans(Scans { scans: vec![scan], instrument, axis: None }));
    block.set("convention", "omnic");
    if let Some((spacing, laser)) = positive(Some(header), 84).zip(positive(Some(header), 80)) {
        let step = spacing / (2.0 * laser);
        block.set("step", format!("{}cm", exact(step)));
        block.set("scale", exact(1.0 / step));
        block.set("phase-resolution", exact(0.9 / (PHASE_REACH * step)));
        if (1..len).contains(&reach) {
            block.set("resolution", exact(0.9 / (reach as f64 * step)));
            block.set("zero-fill", exact(size as f64 / (2 * reach).next_power_of_two() as f64));
        }
    }
    Ok(block)
}

fn trace(part: Bytes, header: Bytes) -> Result<Trace> {
    let values = part.floats(0, header.size(4)?.max(1))?;
    let (quantity, percent) = match header.u32(12)? {
        16 => (Quantity::Transmittance, true),
        11 => (Quantity::Reflectance, true),
        21 => (Quantity::Reflectance, false),
        12 | 17 => (Quantity::Absorbance, false),
        _ => (Quantity::SingleBeam, false),
    };
    let unit = match header.u32(8)? {
        1 | 32 => Ok(Unit::Wavenumber),
        3 => Ok(Unit::Nanometre),
        4 => Ok(Unit::Micrometre),
        other => Err(format!("OMNIC's unit {other}")),
    };
    let axis = Axis::Even { first: header.f32(16)?.into(), last: header.f32(20)?.into(), len: values.len() };
    Ok(Trace { axis, values, unit, quantity, percent })
}

pub fn read(bytes: &[u8]) -> Result<Document> {
    let file = Bytes(bytes);
    let directory = file.part(304, 16 * usize::from(file.u16(294)?))?;
    let entries = || directory.0.chunks_exact(16).map(Bytes);
    let part = |key: u16| {
        entries().find(|entry| entry.u16(0) == Ok(key)).map(|entry| file.part(entry.size(2)?, entry.size(6)?))
    };
    let needed = |key, what: &str| {
        part(key).unwrap_or(Err(Error::File(format!("this OMNIC file has no {what}; save it again as one spectrum"))))
    };
    let (header, main, gain) =
        (needed(HEADER, "header")?, needed(TRACE, "trace")?, positive(part(BENCH).and_then(Result::ok), 44));

    let mut document = Document {
        format: "omnic",
        parameters: vec![("title".into(), file.part(30, 256)?.text())],
        ..Document::default()
    };
    let figures =
        [("laser", positive(Some(header), 80)), ("gain", gain), ("background gain", positive(Some(header), 56))];
    document.parameters.extend(figures.into_iter().filter_map(|(name, value)| Some((name.into(), exact(value?)))));
    document.parameters.extend(
        part(HISTORY)
            .and_then(Result::ok)
            .map(|history| ("history".into(), history.text().split_whitespace().collect::<Vec<_>>().join(" "))),
    );
    let unread: Vec<String> = entries()
        .filter_map(|entry| entry.u16(0).ok())
        .filter(|key| ![0, HEADER, TRACE, HISTORY, SAMPLE, BACKGROUND, BENCH].contains(key))
        .take(40)
        .map(|key| key.to_string())
        .collect();
    document.notes.extend(
        (!unread.is_empty())
            .then(|| Note::new(NoteKind::PartSkipped, format!("skipped the parts with keys {}", unread.join(", ")))),
    );
    if header.u32(8)? == 2 {
        document.blocks.push(interferogram("interferogram", main, header, gain)?);
        return Ok(document);
    }
    let stored = trace(main, header)?;
    let (axis, is_ratio, in_wavenumbers) =
        (stored.axis.clone(), stored.quantity.is_ratio(), stored.unit == Ok(Unit::Wavenumber));
    document.blocks.push(Block::new("spectrum", Content::Traces(vec![stored])));
    let mut found = [None; 2];
    for (slot, (key, name, gain)) in found
        .iter_mut()
        .zip([(SAMPLE, "interferogram", gain), (BACKGROUND, "background", positive(Some(header), 56).or(gain))])
    {
        match part(key).map(|part| interferogram(name, part?, header, gain)) {
            Some(Ok(mut block)) => {
                in_wavenumbers.then(|| block.set_range(&axis));
                *slot = Some(document.blocks.len());
                document.blocks.push(block);
            }
            Some(Err(why)) => {
                document.notes.push(Note::warning(NoteKind::FileDamaged, format!("skipped block {name}: {why}")))
            }
            None => {}
        }
    }
    // A ratio is computed only if both of its interferograms are there.
    if let Some(sample) = found[0].filter(|_| !is_ratio || found[1].is_some()) {
        (document.input, document.blocks[sample].results, document.blocks[sample].background) =
            (sample, vec![0], found[1].filter(|_| is_ratio));
    }
    Ok(document)
}
