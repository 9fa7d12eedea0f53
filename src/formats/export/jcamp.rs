//! Writing JCAMP-DX 4.24, in plain numbers, with the settings as private records.

use std::io::{self, Write};

use super::table::{Column, Table};
use crate::formats::labels;
use crate::model::text::{printable, round_to};
use crate::model::{Axis, Error, Interval, Quantity, Unit};

const VERSION: &str = "4.24";
/// The longest line that the standard allows.
const MAX_LINE_LEN: usize = 80;
/// So many values, and their x, fit in such a line.
const VALUES_PER_LINE: usize = 4;
/// y is written as a whole number, and the largest lies between this power of two and the next.
const LARGEST_Y_EXPONENT: f64 = 39.0;
/// Taken for the largest y where that is smaller, since zero has no logarithm.
const TINY: f64 = 1e-200;
/// The significant digits of an x in a table.
const X_DIGITS: usize = 12;
/// An axis is even if no x is further from its place than this, in steps.
const EVEN_TOLERANCE_STEPS: f64 = 1e-6;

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
    let title = if is_one_of_several { format!("{} {}", table.title, column.name) } else { table.title.clone() };

    write_record(out, "TITLE", title)?;
    write_record(out, "JCAMP-DX", VERSION)?;
    write_record(out, "DATA TYPE", if unit.is_some() { "INFRARED SPECTRUM" } else { "INFRARED INTERFEROGRAM" })?;
    if is_one_of_several {
        write_record(out, "BLOCK_ID", column_index + 1)?;
    }
    write_record(out, "ORIGIN", concat!("centerburst ", env!("CARGO_PKG_VERSION")))?;
    write_record(out, "OWNER", "UNSPECIFIED")?;
    write_record(out, "DATA PROCESSING", table.summary())?;
    for (name, value) in &table.settings {
        write_record(out, &format!("${}", name.to_uppercase()), value)?;
    }
    write_record(out, "XUNITS", x_units(table, unit))?;
    write_record(out, "YUNITS", y_units(column))?;
    points.write_description(out)?;
    match points.even_step() {
        Some(step) => points.write_evenly_spaced(step, out)?,
        None => points.write_pairs(out)?,
    }
    write_record(out, "END", "")
}

fn x_units(table: &Table, unit: Option<Unit>) -> &'static str {
    match unit {
        Some(Unit::Wavenumber | Unit::Terahertz) => "1/CM",
        Some(Unit::Micrometre) => "MICROMETERS",
        Some(Unit::Nanometre) => "NANOMETERS",
        None if table.is_by_path_difference() => "CM",
        None => "POINTS",
    }
}

fn y_units(column: &Column) -> String {
    match labels::quantity(&column.name) {
        Some(quantity) if quantity.is_ratio() || quantity == Quantity::Phase => quantity.name().to_uppercase(),
        _ => "ARBITRARY UNITS".into(),
    }
}

/// The points of one column that are written. Few readers know the mark for a missing value, so points
/// without light are left out.
struct Points<'a> {
    axis: &'a Axis,
    /// That of `axis`, if it is spectral.
    unit: Option<Unit>,
    values: &'a [f64],
    /// The indices of the finite values. There is at least one.
    indices: Vec<usize>,
    y_range: Interval,
    /// What a written y is to be multiplied by.
    y_factor: f64,
}

impl<'a> Points<'a> {
    fn of(column: &'a Column, axis: &'a Axis, unit: Option<Unit>) -> Result<Self, Error> {
        let values = column.values.as_slice();
        let indices: Vec<usize> = (0..values.len()).filter(|&index| values[index].is_finite()).collect();
        if indices.is_empty() {
            return Err(Error::Data(format!("{} has no values, which JCAMP-DX cannot hold; write CSV", column.name)));
        }
        let mut y_range = Interval { low: f64::MAX, high: f64::MIN };
        for &index in &indices {
            y_range.low = y_range.low.min(values[index]);
            y_range.high = y_range.high.max(values[index]);
        }
        let largest = y_range.high.max(-y_range.low).max(TINY);
        let y_factor = (largest.log2().floor() - LARGEST_Y_EXPONENT).exp2();
        Ok(Self { axis, unit, values, indices, y_range, y_factor })
    }

    fn first_index(&self) -> usize {
        self.indices[0]
    }

    fn last_index(&self) -> usize {
        self.indices[self.indices.len() - 1]
    }

    /// JCAMP-DX has no terahertz, so those become wavenumbers.
    fn x(&self, index: usize) -> f64 {
        let x = self.axis.at(index);
        if self.unit == Some(Unit::Terahertz) { Unit::Terahertz.convert(x, Unit::Wavenumber) } else { x }
    }

    /// It never has an exponent, which some readers would take for a squeezed 5.
    fn written_x(&self, index: usize) -> String {
        round_to(self.x(index), X_DIGITS).to_string()
    }

    fn written_y(&self, index: usize) -> i64 {
        (self.values[index] / self.y_factor).round() as i64
    }

    /// The step of x, if it is even and no point is left out between the first and the last.
    fn even_step(&self) -> Option<f64> {
        let first_index = self.first_index();
        let first_x = self.x(first_index);
        let step_count = self.last_index() - first_index;
        let step = (self.x(self.last_index()) - first_x) / step_count.max(1) as f64;
        let is_in_place = |&index: &usize| {
            let deviation = self.x(index) - first_x - step * (index - first_index) as f64;
            deviation.abs() <= EVEN_TOLERANCE_STEPS * step.abs()
        };
        let has_no_gap = self.indices.len() == step_count + 1;
        (has_no_gap && self.indices.iter().all(is_in_place)).then_some(step)
    }

    fn write_description(&self, out: &mut dyn Write) -> io::Result<()> {
        write_record(out, "XFACTOR", 1)?;
        write_record(out, "YFACTOR", format!("{:E}", self.y_factor))?;
        write_record(out, "FIRSTY", format!("{:E}", self.values[self.first_index()]))?;
        write_record(out, "MINY", format!("{:E}", self.y_range.low))?;
        write_record(out, "MAXY", format!("{:E}", self.y_range.high))?;
        write_record(out, "FIRSTX", self.x(self.first_index()))?;
        write_record(out, "LASTX", self.x(self.last_index()))?;
        write_record(out, "NPOINTS", self.indices.len())
    }

    fn write_evenly_spaced(&self, step: f64, out: &mut dyn Write) -> io::Result<()> {
        write_record(out, "DELTAX", step)?;
        write_record(out, "XYDATA", "(X++(Y..Y))")?;
        for line in self.indices.chunks(VALUES_PER_LINE) {
            write!(out, "{}", self.written_x(line[0]))?;
            for &index in line {
                write!(out, " {}", self.written_y(index))?;
            }
            out.write_all(b"\r\n")?;
        }
        Ok(())
    }

    fn write_pairs(&self, out: &mut dyn Write) -> io::Result<()> {
        write_record(out, "XYPOINTS", "(XY..XY)")?;
        for &index in &self.indices {
            write!(out, "{}, {}\r\n", self.written_x(index), self.written_y(index))?;
        }
        Ok(())
    }
}
