//! A table as spectra: x in the first column and a spectrum in each of the others, in the unit and the
//! quantity that the text around them names.

use std::ops::Range;

use super::columns::find_column;
use super::sections::sections_by_x;
use super::table::Table;
use crate::formats::block::Block;
use crate::formats::labels::{self, Keywords};
use crate::formats::trace::{Trace, UnitOrName};
use crate::model::text::{exact, quoted};
use crate::model::{Axis, Error, Note, NoteKind, Quantity, Result, Unit};
use crate::settings::Settings;

// A remark with one of these is about that axis.
const ON_X_AXIS: Keywords = Keywords { words: &["x"], stems: &["xunit", "xaxis", "xlabel"] };
const ON_Y_AXIS: Keywords = Keywords { words: &["y"], stems: &["yunit", "yaxis", "ylabel"] };

/// A quantity, and the line of text that names it.
#[derive(Clone, Copy)]
struct NamedQuantity<'a> {
    quantity: Quantity,
    label: &'a str,
}

impl<'a> NamedQuantity<'a> {
    fn of(label: &'a str) -> Option<Self> {
        Some(Self { quantity: labels::quantity(label)?, label })
    }
}

/// Where nothing says what they are, they are single beams in cm⁻¹. Fails on a repeated x or an empty cell.
pub fn read_spectra(table: &Table, settings: &Settings) -> Result<Block> {
    if table.columns.len() == 1 {
        return Err(Error::File("a spectrum needs two columns, x and y, and there is one".into()));
    }
    let y_columns = match &settings.signal {
        Some(wanted) => vec![find_column(table, wanted)?],
        None => (1..table.columns.len()).collect(),
    };
    let unit = x_unit(table).unwrap_or(Ok(Unit::Wavenumber));
    let ratio_in_titles = ratio_in_titles(table);

    let mut traces = Vec::new();
    let mut guess_used = None;
    for rows in sections_by_x(table)? {
        check_no_x_twice(table, &rows)?;
        let axis = Axis::Listed(table.columns[0][rows.clone()].into());
        for &column in &y_columns {
            let values = values_in(table, column, &rows)?;
            let stated = stated_quantity(table, column);
            if stated.is_none() {
                guess_used = ratio_in_titles;
            }
            let quantity = stated.or(ratio_in_titles).map_or(Quantity::SingleBeam, |named| named.quantity);
            let is_percent =
                stated.is_some_and(|named| labels::is_percent(named.label) || labels::is_percent(&table.names[column]));
            let is_per_wavenumber =
                table.names[column] == Quantity::SingleBeam.name() && is_of_a_transform(&axis, &unit);
            traces.push(Trace {
                axis: axis.clone(),
                values,
                unit: unit.clone(),
                quantity,
                is_percent,
                is_per_wavenumber,
            });
        }
    }
    let mut block = Block::of_traces("spectrum", traces);
    block.notes.extend(guess_used.map(note_on_guess));
    Ok(block)
}

/// Whether the points are evenly spaced in wavenumber. A single beam that this program has written on such an axis
/// is per cm⁻¹, unless the name of its column says otherwise.
fn is_of_a_transform(axis: &Axis, unit: &UnitOrName) -> bool {
    unit.as_ref()
        .is_ok_and(|unit| Axis::Listed(axis.iter().map(|x| unit.convert(x, Unit::Wavenumber)).collect()).is_even())
}

fn check_no_x_twice(table: &Table, rows: &Range<usize>) -> Result<()> {
    let x = &table.columns[0];
    let mut rows_by_x: Vec<usize> = rows.clone().collect();
    rows_by_x.sort_by(|&left, &right| x[left].total_cmp(&x[right]));
    let Some(&[_, repeat]) = rows_by_x.windows(2).find(|pair| x[pair[0]] == x[pair[1]]) else { return Ok(()) };
    Err(table.error_at(repeat, format!("x = {} occurs twice; keep one row for each x", exact(x[repeat]))))
}

fn values_in(table: &Table, column: usize, rows: &Range<usize>) -> Result<Vec<f64>> {
    let whole_column = &table.columns[column];
    let Some(values) = whole_column.get(rows.clone()) else {
        let message = format!("column {} is empty; fill it in or delete the row", column + 1);
        return Err(table.error_at(whole_column.len(), message));
    };
    Ok(values.to_vec())
}

fn remarks(table: &Table) -> impl Iterator<Item = &str> {
    table.remarks.iter().map(String::as_str)
}

/// The lines that may label a column: its heading from the bottom up, and then the remarks on its axis.
fn labels_of<'a>(table: &'a Table, column: usize, on_its_axis: Keywords) -> impl Iterator<Item = &'a str> {
    let remarks_on_axis = remarks(table).filter(move |remark| on_its_axis.occur_in(remark));
    table.names[column].lines().rev().chain(remarks_on_axis)
}

/// One of our units in a label of x, or else the first label or title that names any spectral axis.
fn x_unit(table: &Table) -> Option<UnitOrName> {
    let x_labels: Vec<&str> = labels_of(table, 0, ON_X_AXIS).filter(|label| !states_a_number(label)).collect();
    if let Some(unit) = x_labels.iter().find_map(|label| labels::unit(label)) {
        return Some(Ok(unit));
    }
    let titles = remarks(table).filter(|title| !states_a_number(title));
    let spectral_label = x_labels.into_iter().chain(titles).find(|label| labels::is_spectral_axis(label))?;
    Some(labels::unit_or_name(spectral_label))
}

/// "Laser wavelength 633 nm" is not about the axis, and is told by its number. The 1 of cm-1 or 1/cm is none.
fn states_a_number(line: &str) -> bool {
    let without_reciprocals = line.replace("-1", "").replace("1/", "");
    without_reciprocals.contains(|character: char| character.is_ascii_digit())
}

fn stated_quantity(table: &Table, column: usize) -> Option<NamedQuantity<'_>> {
    labels_of(table, column, ON_Y_AXIS).find_map(NamedQuantity::of)
}

/// The ratio that the titles and comments mention, if they mention only one.
fn ratio_in_titles(table: &Table) -> Option<NamedQuantity<'_>> {
    let mut ratios = remarks(table).filter_map(NamedQuantity::of).filter(|named| named.quantity.is_ratio());
    let first = ratios.next()?;
    ratios.all(|later| later.quantity == first.quantity).then_some(first)
}

fn note_on_guess(guess: NamedQuantity) -> Note {
    let text = format!(
        "y is taken as {} from the title {}; --input-quantity says otherwise",
        guess.quantity.name(),
        quoted(guess.label)
    );
    Note::new(NoteKind::QuantityGuessed, text)
}
