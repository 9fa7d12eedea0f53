//! Agilent MicroLab's `.asp`. It is text with one number a line: the count of points, the first x and the last, three
//! whole numbers, and then the values.

use super::block::Block;
use super::document::Document;
use super::encoding::{Line, lines};
use super::file_format::{FileFormat, Reader};
use super::hints::Hints;
use super::reading::Evidence;
use super::trace::Trace;
use super::unlabelled::guess_unlabelled;
use crate::model::text::quoted;
use crate::model::{Axis, Error, Note, NoteKind, Quantity, Result, Unit};

pub const FORMAT: FileFormat =
    FileFormat { name: "agilent", title: "Agilent .asp", reader: Reader::Text { recognises, read } };

const HEADER_LINES: usize = 6;
/// Both ends of x lie in this range, in cm⁻¹.
const X_RANGE: std::ops::Range<f64> = 100.0..30_000.0;
/// They are at least so far apart, which the first samples of an interferogram are not.
const MIN_X_SPAN: f64 = 100.0;
const MAX_CODE: f64 = 255.0;
/// What the second of the three numbers is in the files of absorbance that are known. Agilent does not say what it means.
const USUAL_CODE_OF_ABSORBANCE: f64 = 2.0;

struct Header {
    axis: Axis,
    y_code: f64,
    /// Whether an end of x has a fraction.
    has_fractions: bool,
}

fn filled_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    lines(text).filter(|line| !line.text.trim().is_empty())
}

fn number_in(line: Line) -> Option<f64> {
    line.text.trim().replace(',', ".").parse().ok()
}

impl Header {
    fn of(text: &str) -> Option<Self> {
        let numbers: Vec<f64> = filled_lines(text).take(HEADER_LINES).map_while(number_in).collect();
        let [count, first, last, codes @ ..] = <[f64; HEADER_LINES]>::try_from(numbers).ok()?;
        let has_count = count.fract() == 0.0 && count >= 2.0;
        let has_ends = X_RANGE.contains(&first) && X_RANGE.contains(&last) && (first - last).abs() >= MIN_X_SPAN;
        let has_codes = codes.iter().all(|code| code.fract() == 0.0 && (0.0..=MAX_CODE).contains(code));
        (has_count && has_ends && has_codes).then_some(Self {
            axis: Axis::Even { first, last, len: count as usize },
            y_code: codes[1],
            has_fractions: filled_lines(text).take(3).any(|line| line.text.contains(['.', ','])),
        })
    }
}

/// A file that is cut short lacks the right count of lines. It is still told from a column of samples, in which whole
/// numbers and fractions do not mix so.
fn recognises(text: &str) -> bool {
    Header::of(text).is_some_and(|header| {
        let points = filled_lines(text).count() - HEADER_LINES;
        points == header.axis.len() || header.has_fractions && points < header.axis.len()
    })
}

fn read(text: &str, hints: Hints) -> Result<Document> {
    let Header { axis, y_code, .. } = Header::of(text).ok_or_else(|| Error::File("its header is damaged".into()))?;
    let mut value_lines: Vec<Line> = filled_lines(text).skip(HEADER_LINES).collect();
    let mut document = Document::default();
    if value_lines.len() < axis.len() {
        // The last may have been cut within.
        value_lines.pop();
        let text = format!("the file is cut short: it announces {} points, and has {}", axis.len(), value_lines.len());
        if value_lines.is_empty() {
            return Err(Error::File(format!("{text}; copy it again")));
        }
        document.notes.push(Note::warning(NoteKind::FileCutShort, text));
    }
    let value_in = |line: Line| {
        number_in(line).ok_or_else(|| {
            Error::File(format!("line {}: {} is not a number; correct it", line.number, quoted(line.text)))
        })
    };
    let values: Vec<f64> = value_lines.into_iter().map(value_in).collect::<Result<_>>()?;

    let (guess, evidence) = match guess_unlabelled(&values, hints.settings) {
        (_, Evidence::Nothing) if y_code == USUAL_CODE_OF_ABSORBANCE => {
            (Quantity::Absorbance.into(), Evidence::Values("its header is like those of absorbance files"))
        }
        guess => guess,
    };
    let y = document.reading.guess_quantity(guess, evidence, hints.settings);
    let trace = Trace::new(axis.slice(0..values.len()), values, Ok(Unit::Wavenumber), y);
    document.add_block(Block::of_traces("spectrum", vec![trace]));
    Ok(document)
}
