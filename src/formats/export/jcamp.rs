//! JCAMP-DX 4.24, in plain numbers, with the settings as private records.

use std::io::{self, Write};

use super::Table;
use crate::formats::labels;
use crate::model::text::printable;
use crate::model::{Quantity, Unit};

const LINE: usize = 80;

/// A record in ASCII, with no comment in it, carried on over lines that cannot pass for records.
fn record(out: &mut dyn Write, label: &str, value: impl ToString) -> io::Result<()> {
    let plain = |c: char| if c.is_ascii() { c } else { '?' };
    let text = format!(
        "##{label}={}",
        printable(&value.to_string()).chars().map(plain).collect::<String>().replace('$', "S").replace('#', "no.")
    );
    text.as_bytes().chunks(LINE).try_for_each(|line| out.write_all(line).and_then(|()| out.write_all(b"\r\n")))
}

/// Ten or so digits and no exponent, which some readers would take for a squeezed 5.
fn decimal(x: f64) -> String {
    crate::model::text::round_to(x, 12).to_string()
}

fn block(table: &Table, column: usize, out: &mut dyn Write) -> io::Result<()> {
    let super::Column { name, values } = &table.columns[column];
    let Table { x_name, axis, .. } = table;
    let known: Vec<usize> = (0..values.len()).filter(|i| values[*i].is_finite()).collect();
    let (Some(&first), Some(&last)) = (known.first(), known.last()) else {
        return Err(io::Error::other(crate::model::Error::Data(format!(
            "{name} has no values, which JCAMP-DX cannot hold; write CSV"
        ))));
    };
    let (quantity, unit) = (labels::quantity(name), labels::unit(x_name).and_then(Result::ok));
    // JCAMP-DX has no terahertz, so those become wavenumbers.
    let x = |i: usize| {
        if unit == Some(Unit::Terahertz) { Unit::Terahertz.convert(axis.at(i), Unit::Wavenumber) } else { axis.at(i) }
    };
    let (low, high) =
        known.iter().fold((f64::MAX, f64::MIN), |(low, high), i| (low.min(values[*i]), high.max(values[*i])));
    let factor = (high.max(-low).max(1e-200).log2().floor() - 39.0).exp2();
    let y = |i: usize| (values[i] / factor).round() as i64;

    record(
        out,
        "TITLE",
        if table.columns.len() > 1 { format!("{} {name}", table.title) } else { table.title.clone() },
    )?;
    record(out, "JCAMP-DX", "4.24")?;
    record(out, "DATA TYPE", if unit.is_some() { "INFRARED SPECTRUM" } else { "INFRARED INTERFEROGRAM" })?;
    (table.columns.len() > 1).then(|| record(out, "BLOCK_ID", column + 1)).transpose()?;
    record(out, "ORIGIN", concat!("centerburst ", env!("CARGO_PKG_VERSION")))?;
    record(out, "OWNER", "UNSPECIFIED")?;
    record(out, "DATA PROCESSING", table.summary())?;
    table.settings.iter().try_for_each(|(name, value)| record(out, &format!("${}", name.to_uppercase()), value))?;
    let x_units = unit.map_or(if x_name == "opd_cm" { "CM" } else { "POINTS" }, |unit| {
        ["1/CM", "MICROMETERS", "NANOMETERS", "1/CM"][unit as usize]
    });
    record(out, "XUNITS", x_units)?;
    record(
        out,
        "YUNITS",
        quantity
            .filter(|it| it.is_ratio() || *it == Quantity::Phase)
            .map_or("ARBITRARY UNITS".into(), |it| it.name().to_uppercase()),
    )?;
    record(out, "XFACTOR", 1)?;
    [("YFACTOR", factor), ("FIRSTY", values[first]), ("MINY", low), ("MAXY", high)]
        .iter()
        .try_for_each(|(label, value)| record(out, label, format!("{value:E}")))?;
    [("FIRSTX", x(first)), ("LASTX", x(last))].iter().try_for_each(|(label, value)| record(out, label, value))?;
    record(out, "NPOINTS", known.len())?;
    // Few readers know the mark for a missing value, so points without light are left out of a list of pairs.
    let step = (x(last) - x(first)) / (last - first).max(1) as f64;
    if known.len() == last - first + 1
        && known.iter().all(|i| (x(*i) - x(first) - step * (i - first) as f64).abs() <= 1e-6 * step.abs())
    {
        record(out, "DELTAX", step)?;
        record(out, "XYDATA", "(X++(Y..Y))")?;
        known.chunks(4).try_for_each(|line| {
            write!(out, "{}{}\r\n", decimal(x(line[0])), line.iter().map(|i| format!(" {}", y(*i))).collect::<String>())
        })?;
    } else {
        record(out, "XYPOINTS", "(XY..XY)")?;
        known.iter().try_for_each(|i| write!(out, "{}, {}\r\n", decimal(x(*i)), y(*i)))?;
    }
    record(out, "END", "")
}

pub fn write(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    if table.columns.len() == 1 {
        return block(table, 0, out);
    }
    record(out, "TITLE", &table.title)?;
    record(out, "JCAMP-DX", "4.24")?;
    record(out, "DATA TYPE", "LINK")?;
    record(out, "BLOCKS", table.columns.len())?;
    (0..table.columns.len()).try_for_each(|column| block(table, column, out))?;
    record(out, "END", "")
}
