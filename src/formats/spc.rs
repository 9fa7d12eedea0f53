//! Galactic SPC, in its old and its new layout, with one trace or several.

use super::bytes::Bytes;
use super::{Block, Content, Document, Scans, Trace};
use crate::dsp::fourier::window::Window;
use crate::model::text::{counted, exact};
use crate::model::{Axis, Error, Quantity, Result, Scan, Unit};
use crate::model::{Note, NoteKind};

const NEW: u8 = 0x4b;
const OLD: u8 = 0x4d;

const SHORT_Y: u8 = 0x01;
const SEVERAL: u8 = 0x04;
const OWN_X: u8 = 0x40;
const STORED_X: u8 = 0x80;

/// There is no mark but the version, and text may have that letter too; text has no NUL.
pub fn is_spc(bytes: &[u8]) -> bool {
    bytes.len() >= 32
        && matches!(bytes[1], NEW | OLD)
        && bytes[..32].iter().filter(|byte| **byte == 0).count() >= 2
        && bytes[2..32].iter().step_by(2).any(|byte| *byte != 0)
}

struct Header {
    flags: u8,
    old: bool,
    exponent: i32,
    points: usize,
    ends: (f64, f64),
    traces: usize,
    /// The codes of x and y.
    units: (u8, u8),
}

impl Header {
    fn read(file: Bytes) -> Result<Self> {
        let flags = file.u8(0)?;
        if file.u8(1)? == NEW {
            let traces = if flags & SEVERAL == 0 { 1 } else { file.size(24)? };
            let (ends, units) = ((file.f64(8)?, file.f64(16)?), (file.u8(28)?, file.u8(29)?));
            return Ok(Self {
                flags,
                old: false,
                exponent: file.i8(3)?.into(),
                points: file.size(4)?,
                ends,
                traces,
                units,
            });
        }
        let (points, width) = (file.f32(4)? as u32 as usize, if flags & SHORT_Y == 0 { 4 } else { 2 });
        let traces =
            if flags & SEVERAL == 0 { 1 } else { file.0.len().saturating_sub(224).div_ceil(32 + width * points) };
        let (ends, units) = ((file.f32(8)?.into(), file.f32(12)?.into()), (file.u8(16)?, file.u8(17)?));
        Ok(Self {
            flags: flags & (SHORT_Y | SEVERAL),
            old: true,
            exponent: file.i16(2)?.into(),
            points,
            ends,
            traces,
            units,
        })
    }

    /// The trace at `at`, which is moved past it.
    fn trace(&self, file: Bytes, at: &mut usize, common: &Axis) -> Result<(Axis, Vec<f64>)> {
        let own = file.part(*at, 32)?;
        let exponent =
            if self.flags & SEVERAL != 0 && self.exponent != -128 { own.i8(1)?.into() } else { self.exponent };
        let points = if self.flags & OWN_X == 0 { self.points } else { own.size(16)? };
        *at += 32;
        let axis =
            if self.flags & OWN_X == 0 { common.clone() } else { Axis::Listed(file.floats(*at, points)?.into()) };
        *at += if self.flags & OWN_X == 0 { 0 } else { 4 * points };
        let (short, scale) = (self.flags & SHORT_Y != 0 && exponent != -128, 2f64.powi(exponent - 32));
        let values = match exponent {
            _ if points == 0 => return Err(Error::File("a trace has no points".into())),
            -128 => file.floats(*at, points)?,
            _ if short => file.values(*at, points, |bytes| f64::from(i16::from_le_bytes(bytes)) * scale * 65536.0)?,
            _ if self.old => {
                file.values(*at, points, |[a, b, c, d]| f64::from(i32::from_le_bytes([c, d, a, b])) * scale)?
            }
            _ => file.values(*at, points, |bytes| f64::from(i32::from_le_bytes(bytes)) * scale)?,
        };
        *at += points * if short { 2 } else { 4 };
        Ok((axis, values))
    }
}

fn log(file: Bytes) -> Option<Vec<(String, String)>> {
    let start = file.size(248).ok().filter(|start| *start > 0)?;
    let text = Bytes(file.0.get(start + file.size(start + 8).ok()?..)?).text();
    Some(
        text.lines()
            .filter_map(|line| line.split_once('='))
            .take(1000)
            .map(|(name, value)| (name.trim().into(), value.trim().into()))
            .collect(),
    )
}

/// An interferogram's "last x" is its folding limit, and so gives the step.
fn interferograms(traces: Vec<(Axis, Vec<f64>)>, header: &Header, log: &[(String, String)]) -> Block {
    let axis = Some(traces[0].0.clone());
    let scans = (1..).zip(traces).map(|(number, (_, values))| Scan { number, ..Scan::new(values) }).collect();
    let mut block = Block::new("interferogram", Content::Scans(Scans { scans, axis, ..Scans::default() }));
    if header.units.0 == 1 && header.ends.0 == 0.0 {
        block.set("step", format!("{}cm", exact(0.5 / header.ends.1)));
    }
    let named = log
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case("apodization"))
        .map(|(_, window)| window.to_lowercase().replace(' ', "-"));
    named
        .filter(|window| Window::NAMES.iter().any(|known| known.0 == window))
        .into_iter()
        .for_each(|window| block.set("apodization", window));
    block
}

pub fn read(bytes: &[u8]) -> Result<Document> {
    let file = Bytes(bytes);
    let header = Header::read(file)?;
    let (mut at, mut common) = (
        if header.old { 224 } else { 512 },
        Axis::Even { first: header.ends.0, last: header.ends.1, len: header.points },
    );
    if header.flags & (STORED_X | OWN_X) == STORED_X {
        common = Axis::Listed(file.floats(at, header.points)?.into());
        at += 4 * header.points;
    }
    let (mut traces, mut notes) = (vec![header.trace(file, &mut at, &common)?], Vec::new());
    while traces.len() < header.traces && notes.is_empty() {
        match header.trace(file, &mut at, &common) {
            Ok(trace) => traces.push(trace),
            Err(_) => notes.push(Note::warning(
                NoteKind::FileCutShort,
                format!("the file is cut short, and holds {} of {}", traces.len(), counted(header.traces, "trace")),
            )),
        }
    }
    let parameters = log(file).filter(|_| !header.old).unwrap_or_default();
    let unit = match header.units.0 {
        1 | 13 => Ok(Unit::Wavenumber),
        2 => Ok(Unit::Micrometre),
        3 => Ok(Unit::Nanometre),
        other => Err(format!("SPC's unit {other}")),
    };
    let quantity = match header.units.1 {
        2 | 10 => Quantity::Absorbance,
        128 => Quantity::Transmittance,
        129 => Quantity::Reflectance,
        _ => Quantity::SingleBeam,
    };
    let block = if header.units.1 == 1 {
        interferograms(traces, &header, &parameters)
    } else {
        let trace = |(axis, values)| Trace { axis, values, unit: unit.clone(), quantity, percent: false };
        Block::new("spectrum", Content::Traces(traces.into_iter().map(trace).collect()))
    };
    Ok(Document { parameters, notes, ..Document::of("spc", block) })
}
