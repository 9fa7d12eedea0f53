//! Telling a first row with a bad cell from a header.

use super::cell::Cell;
use super::contents::Table;
use super::log_line::is_time_stamp;
use super::pattern::TableForm;

/// What programs write, in lower case, where they have no number.
const NO_NUMBER_MARKS: [&str; 7] = ["inf", "-inf", "infinity", "-infinity", "n/a", "na", "null"];

/// Whether `line`, which stands just above the first row of `table`, is a row with a bad cell and not a header.
pub fn is_spoilt_row(line: &str, table: &Table, form: &TableForm) -> bool {
    let slots = &form.pattern.slots;
    // A log begins wherever the port was opened, which may be within a line.
    if !slots[0].label.is_empty() || form.pattern.letters_before.as_ref().is_some_and(|letters| !letters.is_empty()) {
        return false;
    }
    let mut all_cells = Vec::new();
    form.dialect.split(line, &mut all_cells);
    if form.pattern.has_time_stamp
        && all_cells.iter().take(form.pattern.first_position()).any(|cell| is_time_stamp(cell.text))
    {
        return all_cells.len() >= form.pattern.width();
    }
    let cells: Vec<Cell> = slots.iter().filter_map(|slot| all_cells.get(slot.position).copied()).collect();
    let Some((x_cell, y_cells)) = cells.split_first() else { return false };
    let is_plain_number = |cell: &Cell| cell.number.is_some() && cell.unit.is_empty() && cell.label.is_empty();

    // With white space for a separator, a word before x has moved every cell along.
    let ends_in_number = all_cells.iter().rfind(|cell| !cell.is_empty()).is_some_and(is_plain_number);
    let numbers_in_line = all_cells.iter().take(2).flat_map(|cell| numbers_within(cell.text, form));
    let has_x_among_words = ends_in_number && all_cells.len() >= slots.len() && {
        let before_last = all_cells.len() - 1;
        numbers_in_line.take(before_last).any(|x| !x_cell.is_empty() && precedes_first_x(x, table) && x.abs() > 1.0)
    };
    if x_cell.number.is_some_and(|x| precedes_first_x(x, table)) || has_x_among_words && !y_cells.is_empty() {
        return true;
    }
    let bad_cells: Vec<&Cell> = cells.iter().filter(|cell| !is_plain_number(cell)).collect();
    let [bad_cell] = bad_cells[..] else { return false };
    let has_no_more_cells = all_cells.iter().skip(form.pattern.width()).all(Cell::is_empty);
    let could_be_spectra_in_rows = bad_cell.is_empty() && slots.len() > Table::MIN_POINTS_IN_A_ROW;
    cells.len() == slots.len()
        && has_no_more_cells
        && !could_be_spectra_in_rows
        && is_spoilt_number(bad_cell.text, line)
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
