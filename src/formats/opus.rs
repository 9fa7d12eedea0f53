//! Bruker OPUS: a directory of typed blocks, each either data or named parameters.

use std::collections::BTreeMap;

use super::bytes::Bytes;
use super::{Block, Content, Document, Scans, Trace};
use crate::model::text::{counted, exact, quoted};
use crate::model::{Axis, Direction, Error, Instrument, Quantity, Result, Scan, Unit};
use crate::model::{Note, NoteKind};

pub const MAGIC: &[u8] = &[0x0a, 0x0a, 0xfe, 0xfe];

/// Real directories have 40 entries. Blocks may overlap, so a long one could multiply the file.
const MAX_ENTRIES: usize = 256;

const REFERENCE: u32 = 2;
const SINGLE_CHANNEL: u32 = 1;
const INTERFEROGRAM: u32 = 2;

/// A block's type, whose bit fields say what it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Type(u32);

impl Type {
    fn side(self) -> u32 {
        self.0 >> 2 & 3
    }

    /// 0 for data, 1 for their description, more for other parameters.
    fn group(self) -> u32 {
        self.0 >> 4 & 63
    }

    fn content(self) -> u32 {
        self.0 >> 10 & 31
    }

    fn detector(self) -> u32 {
        self.0 >> 15 & 3
    }

    fn name(self) -> Option<(String, Quantity)> {
        let side = if self.side() == REFERENCE { "Rf" } else { "Sm" };
        let (name, quantity) = match self.content() {
            SINGLE_CHANNEL => (format!("Sc{side}"), Quantity::SingleBeam),
            INTERFEROGRAM => (format!("Ig{side}"), Quantity::Interferogram),
            3 => (format!("Ph{side}"), Quantity::Phase),
            4 => ("AB".into(), Quantity::Absorbance),
            5 => ("TR".into(), Quantity::Transmittance),
            12 => ("Refl".into(), Quantity::Reflectance),
            _ => return None,
        };
        let name = if self.detector() > 0 { format!("{name}{}", self.detector() + 1) } else { name };
        (self.0 >> 17 & 31 == 0).then_some((name, quantity))
    }
}

/// Parameters by their three-letter names. Numbers print exactly, so all are kept as text.
#[derive(Debug, Clone, Default)]
struct Parameters(BTreeMap<String, String>);

impl Parameters {
    fn add(&mut self, block: Bytes) -> Result<()> {
        let mut at = 0;
        while at + 8 <= block.0.len() && !block.0[at..].starts_with(b"END") {
            let value = block.part(at + 8, 2 * usize::from(block.u16(at + 6)?))?;
            let text = match block.u16(at + 4)? {
                0 => value.i32(0)?.to_string(),
                1 => exact(value.f64(0)?),
                _ => value.text(),
            };
            self.0.entry(block.part(at, 3)?.text()).or_insert(text);
            at += 8 + value.0.len();
        }
        Ok(())
    }

    fn text(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.text(name).parse().ok().filter(|value: &f64| value.is_finite())
    }

    fn positive(&self, name: &str) -> Option<f64> {
        self.number(name).filter(|value| *value > 0.0)
    }
}

fn stored(data: Bytes, description: &Parameters) -> Result<(Axis, Vec<f64>)> {
    let needed = |name| description.number(name).ok_or_else(|| Error::File(format!("its description has no {name}")));
    let (len, scale) = (needed("NPT")? as usize, description.number("CSF").unwrap_or(1.0));
    if len == 0 {
        return Err(Error::File("it has no points".into()));
    }
    let mut values = match description.text("DPF") {
        "2" => data.values(0, len, |bytes| i32::from_le_bytes(bytes).into())?,
        _ => data.floats(0, len)?,
    };
    values.iter_mut().for_each(|value| *value *= scale);
    Ok((Axis::Even { first: needed("FXV")?, last: needed("LXV")?, len }, values))
}

fn sweeps(mut values: Vec<f64>, detector: u32, known: &Parameters) -> Vec<Scan> {
    let both = match (known.number("GFW"), known.number("GBW")) {
        (Some(forward), Some(backward)) => forward > 0.0 && backward > 0.0,
        _ => matches!(known.text("AQM"), "DD" | "SD"),
    };
    let second = both.then(|| values.split_off(values.len() / 2));
    let peaks = if detector == 0 { ["PKL", "PRL"] } else { ["P2L", "P2K"] };
    let scan = |(index, signal): (usize, Vec<f64>)| {
        let zpd = known.positive(peaks[index]).map(|zpd| zpd as usize).filter(|zpd| *zpd < signal.len());
        Scan { number: index as u64 + 1, direction: Direction::backward_if(index == 1), zpd, ..Scan::new(signal) }
    };
    [values].into_iter().chain(second).enumerate().map(scan).collect()
}

/// Expresses how OPUS transforms an interferogram as our settings.
fn record_settings(block: &mut Block, detector: u32, known: &Parameters) {
    block.set("convention", "opus");
    block.set("scale", exact(15798.0 / 8.0));
    match (known.positive("HFL"), known.positive("LFL")) {
        (Some(limit), None) => block.set("step", format!("{}cm", exact(0.5 / limit))),
        (Some(_), Some(low)) => block.notes.push(Note::warning(NoteKind::FoldedBand, format!(
            "the band was folded down from above {low} cm⁻¹, which is not undone; use the stored spectrum, with --block ScSm"
        ))),
        (None, _) => block.notes.push(Note::new(NoteKind::StepUnknown, "the file has no instrument block, as after an interrupted measurement, so its step is not known")),
    }
    for (theirs, ours) in [("RES", "resolution"), ("PHR", "phase-resolution")] {
        known.positive(theirs).into_iter().for_each(|value| block.set(ours, exact(value)));
    }
    // A double-sided transform is never shorter than its data.
    let least = if known.text("AQM").starts_with('S') { 0.5 } else { 1.0 };
    known.positive("ZFF").into_iter().for_each(|factor| block.set("zero-fill", exact((factor / 2.0).max(least))));
    let [on, quadratic, gain] = if detector == 0 { ["NLI", "NLB", "NLA"] } else { ["NL2", "N2B", "N2A"] };
    if let (Some(_), Some(quadratic), Some(gain)) = (known.positive(on), known.number(quadratic), known.positive(gain))
    {
        block.set("nonlinearity", format!("{},{}", exact(quadratic), exact(gain)));
    }
    let windows = [
        ("BX", "boxcar"),
        ("TR", "triangular"),
        ("HG", "happ-genzel"),
        ("B3", "blackman-harris-3"),
        ("B4", "blackman-harris-4"),
        ("NBW", "norton-beer-weak"),
        ("NBM", "norton-beer-medium"),
        ("NBS", "norton-beer-strong"),
    ];
    let phases = [("ML", "mertz"), ("PW", "magnitude"), ("NO", "none")];
    for (theirs, ours, choices) in [("APF", "apodization", &windows[..]), ("PHZ", "phase", &phases)] {
        match (known.text(theirs), choices.iter().find(|(code, _)| *code == known.text(theirs))) {
            (_, Some((_, choice))) => block.set(ours, choice),
            ("", None) => {}
            (code, None) => block.notes.push(Note::warning(
                NoteKind::RecordedSettingUnused,
                format!(
                    "OPUS's {ours} {} is not one of ours, so the result will differ from the stored one",
                    quoted(code)
                ),
            )),
        }
    }
}

/// Ties each interferogram to its background, its stored results and their range.
fn link(blocks: &mut [Block], types: &[Type], sides: [&Parameters; 2]) {
    for (index, own) in types.iter().enumerate().filter(|(_, own)| own.content() == INTERFEROGRAM) {
        let is_reference = own.side() == REFERENCE;
        let alike = || (0..types.len()).filter(|i| types[*i].detector() == own.detector());
        let of_reference = |content| alike().find(|i| types[*i].side() == REFERENCE && types[*i].content() == content);
        let mut results: Vec<usize> = alike()
            .filter(|i| types[*i].content() != INTERFEROGRAM && (types[*i].side() == REFERENCE) == is_reference)
            .collect();
        // Of two ratios, the one with bit 30 is the plain one, which is what we compute.
        results.sort_by_key(|i| (types[*i].content(), types[*i].0 >> 30 == 0));
        let traces: Vec<(Axis, Quantity)> = results
            .iter()
            .filter_map(|i| blocks[*i].trace())
            .map(|trace| (trace.axis.clone(), trace.quantity))
            .collect();
        let (block, known) = (&mut blocks[index], sides[usize::from(is_reference)]);
        block.background = of_reference(INTERFEROGRAM).or(of_reference(SINGLE_CHANNEL)).filter(|_| !is_reference);
        block.results = results;
        match (traces.iter().find(|trace| trace.1 != Quantity::Phase), known.number("HFQ").zip(known.number("LFQ"))) {
            (Some((axis, _)), _) => block.set_range(axis),
            (None, Some((a, b))) if a != b => block.set("range", format!("{}:{}cm-1", exact(a), exact(b))),
            _ => {}
        }
    }
}

pub fn read(bytes: &[u8]) -> Result<Document> {
    let file = Bytes(bytes);
    let directory = file.part(file.size(12)?, 12 * file.size(20)?)?;
    let mut document = Document { format: "opus", ..Document::default() };
    let (mut entries, mut cut) = (Vec::new(), 0);
    for at in (0..directory.0.len()).step_by(12).take(MAX_ENTRIES) {
        match (Type(directory.u32(at)?), file.part(directory.size(at + 8)?, 4 * directory.size(at + 4)?)) {
            (Type(0), _) => {}
            (kind, Ok(content)) => entries.push((kind, content)),
            (_, Err(_)) => cut += 1,
        }
    }
    let cut = (cut > 0).then(|| format!("the file is cut short, and lacks {}", counted(cut, "block")));
    document.notes.extend(cut.iter().map(|cut| Note::warning(NoteKind::FileCutShort, cut)));

    let [mut sample, mut reference] = [Parameters::default(), Parameters::default()];
    for (kind, content) in entries.iter().filter(|(kind, _)| matches!(kind.group(), 2..=4 | 6 | 10)) {
        if (if kind.side() == REFERENCE { &mut reference } else { &mut sample }).add(*content).is_err() {
            document.notes.push(Note::warning(
                NoteKind::FileDamaged,
                format!("parameter block {:#x} is damaged, and some settings may be missing", kind.0),
            ));
        }
    }
    document.parameters.extend(sample.0.clone());
    document.parameters.extend(reference.0.iter().map(|(name, value)| (format!("reference {name}"), value.clone())));
    let reference = Parameters(sample.0.clone().into_iter().chain(reference.0).collect());

    let mut types = Vec::new();
    for (kind, data) in entries.iter().filter(|(kind, _)| kind.group() == 0 && kind.side() != 0) {
        let Some((name, quantity)) = kind.name().filter(|_| !types.contains(kind)) else {
            document.notes.push(Note::new(
                NoteKind::PartSkipped,
                format!("skipped block {:#x}: a series, a report, a repeat or a kind that is not read", kind.0),
            ));
            continue;
        };
        let mut description = Parameters::default();
        let described = entries
            .iter()
            .find(|(other, _)| other.0 == kind.0 + 0x10)
            .map_or(Ok(()), |(_, content)| description.add(*content));
        let (axis, values) = match described.and_then(|()| stored(*data, &description)) {
            Ok(stored) => stored,
            Err(why) => {
                document.notes.push(Note::warning(NoteKind::FileDamaged, format!("skipped block {name}: {why}")));
                continue;
            }
        };
        let has_twin = kind.0 >> 30 == 0 && entries.iter().any(|(other, _)| other.0 == kind.0 | 1 << 30);
        let name = if has_twin { format!("{name}-compensated") } else { name };
        let known = if kind.side() == REFERENCE { &reference } else { &sample };
        document.blocks.push(if quantity == Quantity::Interferogram {
            let instrument = Instrument { name: known.text("INS").into(), ..Instrument::default() };
            let mut block = Block::new(
                name,
                Content::Scans(Scans { scans: sweeps(values, kind.detector(), known), instrument, axis: Some(axis) }),
            );
            record_settings(&mut block, kind.detector(), known);
            block
        } else {
            let unit = match description.text("DXU") {
                "WN" | "" => Ok(Unit::Wavenumber),
                "MI" => Ok(Unit::Micrometre),
                other => Unit::named(other).ok_or(other.into()),
            };
            Block::new(name, Content::Traces(vec![Trace { axis, values, unit, quantity, percent: false }]))
        });
        types.push(*kind);
    }
    link(&mut document.blocks, &types, [&sample, &reference]);

    let best = |order: [u32; 6]| {
        let rank = |kind: Type| {
            (
                kind.side() == REFERENCE,
                kind.detector(),
                order.iter().position(|content| *content == kind.content()),
                kind.0 >> 30 == 0,
            )
        };
        (0..types.len()).min_by_key(|i| rank(types[*i]))
    };
    let found =
        best([4, 5, 12, SINGLE_CHANNEL, INTERFEROGRAM, 3]).zip(best([INTERFEROGRAM, 4, 5, 12, SINGLE_CHANNEL, 3]));
    (document.main, document.input) = found.ok_or_else(|| {
        let why = cut
            .or(document.notes.last().map(Note::to_string))
            .unwrap_or("the measurement was probably interrupted".into());
        Error::File(format!("this OPUS file holds no interferogram or spectrum: {why}; copy or measure it again"))
    })?;
    Ok(document)
}
