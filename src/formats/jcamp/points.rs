//! The x and y of a JCAMP-DX block, from either kind of table, checked against what its records claim.

use super::records::Records;
use super::tokens::Notation;
use super::xydata::{DecodedTable, decode};
use crate::formats::trace::AxisAndValues;
use crate::model::text::{counted, quoted};
use crate::model::{Axis, MAX_SCAN_POINTS, Note, NoteKind};

/// How far the x of a line may be from its place on the axis, in steps. Writers round it.
const X_TOLERANCE_STEPS: f64 = 0.6;

/// The block's points, with its factors applied. An evenly spaced table may claim at most `max_points`.
pub fn read_points(records: &Records, max_points: usize, notes: &mut Vec<Note>) -> Result<AxisAndValues, String> {
    let is_evenly_spaced = records.text("XYDATA").contains("++");
    let mut points =
        if is_evenly_spaced { read_evenly_spaced(records, max_points, notes)? } else { read_pairs(records, notes)? };
    let y_factor = records.factor("YFACTOR")?;
    for value in &mut points.values {
        *value *= y_factor;
    }
    Ok(points)
}

/// Reads an `(X++(Y..Y))` table. One that lacks only its end is given as far as it goes, with a warning.
fn read_evenly_spaced(records: &Records, max_points: usize, notes: &mut Vec<Note>) -> Result<AxisAndValues, String> {
    let first = records.required_number("FIRSTX")?;
    let last = records.required_number("LASTX")?;
    let claimed = records.required_number("NPOINTS")? as usize;
    if claimed > max_points {
        return Err(format!("it claims {claimed} points, and the limit for a file is {MAX_SCAN_POINTS}"));
    }
    let claimed_axis = Axis::Even { first, last, len: claimed };
    let table = decode_in_either_notation(records, claimed)?;
    let found = table.values.len();
    if found < claimed {
        let shortfall = format!("it claims {} and holds {found}", counted(claimed, "point"));
        if found == 0 || !is_last_line_in_place(&table, &claimed_axis, records.factor("XFACTOR")?) {
            return Err(format!("{shortfall}, so lines are missing; copy it again"));
        }
        notes.push(Note::warning(NoteKind::FileCutShort, format!("the file is cut short: {shortfall}")));
    }
    notes.extend(table.warning);
    if found == 0 {
        return Err("it has no points".into());
    }
    Ok(AxisAndValues { axis: claimed_axis.slice(0..found), values: table.values })
}

/// E may be an exponent or a squeezed 5, and the reading that gives the `claimed` number of values is the right
/// one. If neither does, the likelier reading stands.
fn decode_in_either_notation(records: &Records, claimed: usize) -> Result<DecodedTable, String> {
    let is_complete =
        |reading: &Result<DecodedTable, String>| reading.as_ref().is_ok_and(|table| table.values.len() == claimed);
    let likelier_notation = Notation::guess(&records.table_lines);
    let likelier_reading = decode(records.whole_table_lines(), likelier_notation, claimed);
    if is_complete(&likelier_reading) {
        return likelier_reading;
    }
    let second_reading = decode(&records.table_lines, likelier_notation.opposite(), claimed);
    if is_complete(&second_reading) { second_reading } else { likelier_reading }
}

/// Whether the last line's x is where the count of values puts it, which shows that no line before it is missing.
fn is_last_line_in_place(table: &DecodedTable, axis: &Axis, x_factor: f64) -> bool {
    let stated_x = table.last_line_x * x_factor;
    let counted_x = axis.at(table.last_line_index);
    (stated_x - counted_x).abs() <= X_TOLERANCE_STEPS * axis.mean_step().abs()
}

/// Reads an `(XY..XY)` table.
fn read_pairs(records: &Records, notes: &mut Vec<Note>) -> Result<AxisAndValues, String> {
    let x_factor = records.factor("XFACTOR")?;
    let numbers = plain_numbers(records)?;
    let (pairs, unpaired) = numbers.as_chunks::<2>();
    if pairs.is_empty() || !unpaired.is_empty() {
        return Err("its table is not pairs of x and y".into());
    }
    if let Some(claimed) = records.number("NPOINTS")
        && claimed != pairs.len() as f64
    {
        let text = format!("the file claims {claimed} points and holds {}", pairs.len());
        notes.push(Note::warning(NoteKind::FileDamaged, text));
    }
    Ok(AxisAndValues {
        axis: Axis::Listed(pairs.iter().map(|[x, _]| x * x_factor).collect()),
        values: pairs.iter().map(|[_, y]| *y).collect(),
    })
}

/// Every number in the table, with NaN for `?`.
fn plain_numbers(records: &Records) -> Result<Vec<f64>, String> {
    let mut numbers = Vec::new();
    for line in records.whole_table_lines() {
        for word in line.text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()) {
            let number = if word == "?" { Ok(f64::NAN) } else { word.parse() };
            numbers.push(number.map_err(|_| format!("line {}: {} is not a number", line.number, quoted(word)))?);
        }
    }
    Ok(numbers)
}
