//! Writing JCAMP-DX 4.24, in plain numbers, with the settings as private records.
//!
//! The standard marks a missing value with `?`, at which Python's jcamp stops and which jcampconverter skips, so that all
//! later points move. So on an even axis, gaps are bridged by straight lines and listed in private records.

use std::io::{self, Write};
use std::ops::Range;

use super::table::{Column, Table};
use crate::dsp::numerics::interpolate::bridged;
use crate::formats::jcamp::own_records::{X_NAME, Y_NAME, records_of_gaps};
use crate::formats::labels;
use crate::model::text::{counted, printable, round_to};
use crate::model::{Axis, Error, Interval, Note, NoteKind, Quantity, Scale, Unit, runs_where};

const VERSION: &str = "4.24";
/// The longest line that the standard allows.
const MAX_LINE_LEN: usize = 80;
/// So many values, and their x, fit in such a line.
const VALUES_PER_LINE: usize = 4;
/// y is written as a whole number, and the largest lies between this power of two and the next, so that it fits 32 bits.
const LARGEST_Y_EXPONENT: f64 = 30.0;
/// Taken for the largest y where that is smaller, since zero has no logarithm.
const TINY: f64 = 1e-200;
/// The significant digits of an x in a table.
const X_DIGITS: usize = 12;

/// One block for each column. Several go within a block that links them.
pub fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    if table.columns.len() == 1 {
        return write_block(table, 0, out);
    }
    write_record(out, "TITLE", &table.title)?;
    write_record(out, "JCAMP-DX", VERSION)?;
    write_record(out, "DATA TYPE", "LINK")?;
    write_record(out, "BLOCKS", table.columns.len())?;
    for column_index in 0..table.columns.len() {
        write_block(table, column_index, out)?;
    }
    write_record(out, "END", "")
}

/// Says where other programs will find something else than the table holds.
pub fn note_on_form(table: &Table) -> Option<Note> {
    let gaps = table.columns.iter().flat_map(|column| gaps_in(&column.values[with_values(&column.values)]));
    let bridged_points: usize = gaps.map(|gap| gap.len()).sum();
    let text = if !table.axis.is_even() {
        "x is not evenly spaced, so it is written as XYPOINTS, which some programs do not read; an even axis gives XYDATA".into()
    } else if bridged_points > 0 {
        format!(
            "JCAMP-DX has no gaps that all programs read, so straight lines bridge {} without light; centerburst reads them back as NaN",
            counted(bridged_points, "point")
        )
    } else {
        return None;
    };
    Some(Note::new(NoteKind::OutputAdapted, text))
}

/// The points from the first that has a value to the last.
fn with_values(values: &[f64]) -> Range<usize> {
    let start = values.iter().position(|value| value.is_finite()).unwrap_or(0);
    start..values.iter().rposition(|value| value.is_finite()).map_or(0, |last| last + 1)
}

/// The runs of points that have no value.
fn gaps_in(values: &[f64]) -> Vec<Range<usize>> {
    runs_where(values, |value| !value.is_finite())
}

/// A record in ASCII, with no comment in it, carried on over lines that cannot pass for records.
fn write_record(out: &mut dyn Write, label: &str, value: impl ToString) -> io::Result<()> {
    let ascii = printable(&value.to_string()).replace(|character: char| !character.is_ascii(), "?");
    let without_marks = ascii.replace('$', "S").replace('#', "no.");
    let record = format!("##{label}={without_marks}");
    for line in record.as_bytes().chunks(MAX_LINE_LEN) {
        out.write_all(line)?;
        out.write_all(b"\r\n")?;
    }
    Ok(())
}

fn write_block(table: &Table, column_index: usize, out: &mut dyn Write) -> io::Result<()> {
    let column = &table.columns[column_index];
    let unit = labels::unit(&table.x_name);
    let points = Points::of(column, &table.axis, unit).map_err(io::Error::other)?;
    let is_one_of_several = table.columns.len() > 1;
    let quantity = column.quantity().map_or(Quantity::Interferogram, |stored| stored.quantity);
    let is_spectrum = quantity != Quantity::Interferogram;
    let title = if is_one_of_several { format!("{} {}", table.title, column.name) } else { table.title.clone() };

    write_record(out, "TITLE", title)?;
    write_record(out, "JCAMP-DX", VERSION)?;
    write_record(out, "DATA TYPE", if is_spectrum { "INFRARED SPECTRUM" } else { "INFRARED INTERFEROGRAM" })?;
    if is_one_of_several {
        write_record(out, "BLOCK_ID", column_index + 1)?;
    }
    write_record(out, "ORIGIN", concat!("centerburst ", env!("CARGO_PKG_VERSION")))?;
    write_record(out, "OWNER", "UNSPECIFIED")?;
    write_record(out, "DATA PROCESSING", table.summary())?;
    for (name, value) in &table.settings {
        write_record(out, &format!("${}", name.to_uppercase()), value)?;
    }
    write_record(out, X_NAME, &table.x_name)?;
    write_record(out, Y_NAME, if quantity == Quantity::SingleBeam { &column.y_name } else { quantity.name() })?;
    for (label, gaps) in records_of_gaps(&points.gaps) {
        write_record(out, &label, gaps)?;
    }
    write_record(out, "XUNITS", x_units(table, unit, is_spectrum))?;
    write_record(out, "YUNITS", y_units(quantity))?;
    points.write_description(out)?;
    if points.is_even {
        points.write_evenly_spaced(out)?
    } else {
        points.write_pairs(out)?
    }
    write_record(out, "END", "")
}

fn x_units(table: &Table, unit: Option<Unit>, is_spectrum: bool) -> &str {
    match unit {
        Some(Unit::Wavenumber | Unit::Terahertz) => "1/CM",
        Some(Unit::Micrometre) => "MICROMETERS",
        Some(Unit::Nanometre) => "NANOMETERS",
        None if is_spectrum => &table.x_name,
        None if table.is_by_path_difference() => "CM",
        None => "POINTS",
    }
}

fn y_units(quantity: Quantity) -> String {
    match quantity {
        Quantity::SingleBeam | Quantity::Interferogram => "ARBITRARY UNITS".into(),
        _ => quantity.name().to_uppercase(),
    }
}

/// The points of one column that are written. Those without light are left out at its ends, and anywhere on an uneven axis.
struct Points {
    /// In the unit that is written. There is at least one.
    x: Vec<f64>,
    /// A ratio is a fraction here, however it was stored.
    y: Vec<f64>,
    is_even: bool,
    /// The runs of them that are only bridged.
    gaps: Vec<Range<usize>>,
    y_range: Interval,
    /// What a written y is to be multiplied by.
    y_factor: f64,
}

impl Points {
    /// `unit` is that of `axis`, if it is spectral.
    fn of(column: &Column, axis: &Axis, unit: Option<Unit>) -> Result<Self, Error> {
        let span = with_values(&column.values);
        let divisor = column.quantity().and_then(|stored| stored.scale).map_or(1.0, Scale::divisor);
        let finite_or_nan = |value: &f64| if value.is_finite() { value / divisor } else { f64::NAN };
        let values: Vec<f64> = column.values[span.clone()].iter().map(finite_or_nan).collect();
        let no_values = || Error::Data(format!("{} has no values, which JCAMP-DX cannot hold; write CSV", column.name));
        let without_gaps = bridged(&values).filter(|_| !values.is_empty()).ok_or_else(no_values)?;

        // JCAMP-DX has no terahertz, so those become wavenumbers.
        let x_factor = if unit == Some(Unit::Terahertz) { Unit::Terahertz.convert(1.0, Unit::Wavenumber) } else { 1.0 };
        let is_even = axis.is_even();
        let is_written = |index: &usize| is_even || !values[*index].is_nan();
        let x = (0..values.len()).filter(is_written).map(|index| x_factor * axis.at(span.start + index)).collect();
        let y: Vec<f64> = (0..values.len()).filter(is_written).map(|index| without_gaps[index]).collect();

        let y_range =
            y.iter().fold(Interval::between(y[0], y[0]), |range, y| range.covering(Interval::between(*y, *y)));
        let largest = y_range.high.max(-y_range.low).max(TINY);
        let y_factor = (largest.log2().floor() - LARGEST_Y_EXPONENT).exp2();
        Ok(Self { x, y, is_even, gaps: if is_even { gaps_in(&values) } else { Vec::new() }, y_range, y_factor })
    }

    /// It never has an exponent, which some readers would take for a squeezed 5.
    fn written_x(&self, index: usize) -> String {
        round_to(self.x[index], X_DIGITS).to_string()
    }

    /// A value that rounds up to 2³¹ is held just below it.
    fn written_y(&self, index: usize) -> i32 {
        ((self.y[index] / self.y_factor).round() as i32).max(-i32::MAX)
    }

    fn last_x(&self) -> f64 {
        self.x[self.x.len() - 1]
    }

    fn write_description(&self, out: &mut dyn Write) -> io::Result<()> {
        write_record(out, "XFACTOR", 1)?;
        write_record(out, "YFACTOR", format!("{:E}", self.y_factor))?;
        write_record(out, "FIRSTY", format!("{:E}", self.y[0]))?;
        write_record(out, "MINY", format!("{:E}", self.y_range.low))?;
        write_record(out, "MAXY", format!("{:E}", self.y_range.high))?;
        write_record(out, "FIRSTX", self.x[0])?;
        write_record(out, "LASTX", self.last_x())?;
        write_record(out, "NPOINTS", self.x.len())
    }

    fn write_evenly_spaced(&self, out: &mut dyn Write) -> io::Result<()> {
        let count = self.x.len();
        write_record(out, "DELTAX", (self.last_x() - self.x[0]) / (count.max(2) - 1) as f64)?;
        write_record(out, "XYDATA", "(X++(Y..Y))")?;
        for first in (0..count).step_by(VALUES_PER_LINE) {
            write!(out, "{}", self.written_x(first))?;
            for index in first..count.min(first + VALUES_PER_LINE) {
                write!(out, " {}", self.written_y(index))?;
            }
            out.write_all(b"\r\n")?;
        }
        Ok(())
    }

    fn write_pairs(&self, out: &mut dyn Write) -> io::Result<()> {
        write_record(out, "XYPOINTS", "(XY..XY)")?;
        for index in 0..self.x.len() {
            write!(out, "{}, {}\r\n", self.written_x(index), self.written_y(index))?;
        }
        Ok(())
    }
}
