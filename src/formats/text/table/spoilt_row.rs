//! Telling a first row with a bad cell from a header.

use super::cell::Cell;
use super::contents::{Column, Table};
use super::log_line::is_time_stamp;
use super::pattern::TableForm;
use crate::dsp::numerics::statistics::peak_to_peak;

/// What programs write, in lower case, where they have no number.
const NO_NUMBER_MARKS: [&str; 7] = ["inf", "-inf", "infinity", "-infinity", "n/a", "na", "null"];

/// Whether `line`, which stands just above the first row of `table`, is a row with a bad cell and not a header.
pub fn is_spoilt_row(line: &str, table: &Table, form: &TableForm) -> bool {
    let pattern = &form.pattern;
    // A log begins wherever the port was opened, which may be within a line.
    let has_words_in_rows = pattern.letters_before.as_ref().is_some_and(|letters| !letters.is_empty());
    if has_words_in_rows || !pattern.slots[0].label.is_empty() {
        return false;
    }
    let mut cells = Vec::new();
    form.dialect.split(line, &mut cells);
    if pattern.has_time_stamp && cells.iter().take(pattern.first_position()).any(|cell| is_time_stamp(cell.text)) {
        return cells.len() >= pattern.width();
    }
    has_the_x_before_first(&cells, table, form)
        || has_one_spoilt_number(&cells, line, form) && !are_numbers_names(&cells, table)
}

/// Whether `cells` head the columns with numbers, as `,0.5,1.5` does with concentrations. The first is then empty, and
/// none of the others leads up to the values below it.
fn are_numbers_names(cells: &[Cell], table: &Table) -> bool {
    /// A name is further from the first value than so many times the span of the first few.
    const MIN_LEAP: f64 = 20.0;
    const FIRST_FEW: usize = 8;

    let is_far_from = |column: &Column| {
        let (Some(first_few), Some(name)) = (column.values.get(..FIRST_FEW), cells[column.number - 1].number) else {
            return false;
        };
        let span = peak_to_peak(first_few.iter().copied()).max(0.01 * first_few[0].abs());
        (name - first_few[0]).abs() > MIN_LEAP * span
    };
    cells[table.columns[0].number - 1].is_empty()
        && table.columns.len() > 2
        && table.columns[1..].iter().all(is_far_from)
}

fn is_plain_number(cell: &Cell) -> bool {
    cell.number.is_some() && cell.unit.is_empty() && cell.label.is_empty()
}

/// Whether `cells` have the x that would come before the table's first, by itself or among words, as `about 4000` has.
fn has_the_x_before_first(cells: &[Cell], table: &Table, form: &TableForm) -> bool {
    let first_position = form.pattern.first_position();
    let Some(x_cell) = cells.get(first_position).filter(|cell| !cell.is_empty()) else { return false };
    if let Some(x) = x_cell.number {
        return precedes_first_x(x, table);
    }
    let filled: Vec<&Cell> = cells[first_position..].iter().filter(|cell| !cell.is_empty()).collect();
    let [before_last @ .., last] = &filled[..] else { return false };
    // With white space for a separator, a word before x has moved it to the second cell.
    let mut numbers = before_last.iter().take(2).flat_map(|cell| numbers_within(cell.text, form));
    // The 0 or 1 before an index is too easily met in a title.
    is_plain_number(last) && numbers.any(|x| x.abs() > 1.0 && precedes_first_x(x, table))
}

/// Whether `cells`, those of `line`, would be a row but for one that was meant to be a number.
fn has_one_spoilt_number(cells: &[Cell], line: &str, form: &TableForm) -> bool {
    let pattern = &form.pattern;
    let has_width_of_a_row = cells.len() >= pattern.width() && cells[pattern.width()..].iter().all(Cell::is_empty);
    if !has_width_of_a_row {
        return false;
    }
    let in_slots = pattern.slots.iter().map(|slot| &cells[slot.position]);
    let bad_cells: Vec<&Cell> = in_slots.filter(|cell| !is_plain_number(cell)).collect();
    let [bad_cell] = bad_cells[..] else { return false };
    let may_head_spectra_in_rows = bad_cell.is_empty() && pattern.slots.len() > Table::MIN_POINTS_IN_A_ROW;
    !may_head_spectra_in_rows && is_spoilt_number(bad_cell.text, line)
}

/// The numbers among the words of `cell`.
fn numbers_within<'a>(cell: &'a str, form: &'a TableForm) -> impl Iterator<Item = f64> + 'a {
    let pieces = cell.split(|character: char| !character.is_ascii_digit() && !".,-".contains(character));
    pieces.filter_map(|piece| form.dialect.number(piece))
}

/// Whether `x` is one step before the table's first x, to within half a step.
fn precedes_first_x(x: f64, table: &Table) -> bool {
    let [first, second, ..] = table.columns[0].values[..] else { return false };
    let expected = 2.0 * first - second;
    table.columns.len() > 1 && (x - expected).abs() < 0.5 * (second - first).abs()
}

/// Whether `cell`, the only one in `line` that is not a number, was meant to be one.
fn is_spoilt_number(cell: &str, line: &str) -> bool {
    if cell.is_empty() {
        // A header such as `,0` numbers the columns, but it would have no fraction.
        return line.contains('.');
    }
    let says_no_number =
        NO_NUMBER_MARKS.contains(&cell.to_lowercase().as_str()) || cell.len() > 1 && cell.starts_with('#');
    let digit_count = cell.chars().filter(|character| character.is_numeric()).count();
    let is_mostly_digits = 2 * digit_count > cell.chars().count();
    let is_date_or_time = cell.matches(['-', '/', ':']).count() >= 2;
    says_no_number || (is_mostly_digits && !is_date_or_time)
}
