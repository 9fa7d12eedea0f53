//! The lines just above the first row: the names of the columns, or else a row with a bad cell.

use super::comments::without_end_comment;
use super::dialect::Dialect;
use super::table::Table;

/// What programs write, in lower case, where they have no number.
const NO_NUMBER_MARKS: [&str; 7] = ["inf", "-inf", "infinity", "-infinity", "n/a", "na", "null"];

/// Each column's heading, from the last lines of the text `above` the rows. There may be a line of names and
/// one of units.
pub fn column_names(above: &str, dialect: &Dialect) -> Vec<String> {
    // Any title would pass for the name of a single column.
    let max_header_lines = if dialect.column_count == 1 { 1 } else { 2 };
    let last_lines = above.lines().rev().take(max_header_lines);
    let mut header_lines: Vec<Vec<String>> = last_lines.map_while(|line| names_in(line, dialect)).collect();
    header_lines.reverse();
    let heading_of = |column: usize| {
        let parts: Vec<&str> = header_lines.iter().map(|names| names[column].as_str()).collect();
        parts.join("\n")
    };
    (0..dialect.column_count).map(heading_of).collect()
}

/// The names in `line`, if some way of splitting it gives one for each column. A header is not always split as
/// the rows are: names may have spaces where spaces part the cells.
fn names_in(line: &str, dialect: &Dialect) -> Option<Vec<String>> {
    let ways_to_split = [
        split_as_a_row(line, dialect),
        split_at(line, "\t"),
        split_at(line, ";"),
        split_at(line, ","),
        split_at(line, "  "),
        split_into_words_with_units(line),
    ];
    ways_to_split.into_iter().find(|names| names.len() == dialect.column_count)
}

fn split_as_a_row(line: &str, dialect: &Dialect) -> Vec<String> {
    let mut cells = Vec::new();
    dialect.split(line, &mut cells);
    if dialect.has_word_columns {
        cells.truncate(dialect.column_count);
    }
    cells.into_iter().map(String::from).collect()
}

fn split_at(line: &str, separator: &str) -> Vec<String> {
    let names = line.split(separator).map(|name| name.trim().trim_matches('"'));
    names.filter(|name| !name.is_empty()).map(String::from).collect()
}

/// Splits at white space, but keeps `x (nm)`, `x [nm]` and `x / nm` whole. NUL stands in for their spaces meanwhile.
fn split_into_words_with_units(line: &str) -> Vec<String> {
    let joined = line.replace(" (", "\0(").replace(" [", "\0[").replace(" / ", "\0/\0");
    joined.split_whitespace().map(|name| name.replace('\0', " ")).collect()
}

/// Whether `line`, which stands just above the first row of `table`, is a row with a bad cell and not a header.
pub fn is_spoilt_row(line: &str, table: &Table, dialect: &Dialect) -> bool {
    let mut cells = Vec::new();
    dialect.split(without_end_comment(line), &mut cells);
    if dialect.number(cells[0]).is_some_and(|x| precedes_first_x(x, table)) {
        return true;
    }
    let bad_cells: Vec<&str> = cells.iter().copied().filter(|cell| !dialect.is_number(cell)).collect();
    let [bad_cell] = bad_cells[..] else { return false };
    cells.len() == table.columns.len() && is_spoilt_number(bad_cell, line)
}

/// Whether `x` is one step before the table's first x, to within half a step.
fn precedes_first_x(x: f64, table: &Table) -> bool {
    let [first, second, ..] = table.columns[0][..] else { return false };
    let expected = 2.0 * first - second;
    table.columns.len() > 1 && (x - expected).abs() < 0.5 * (second - first).abs()
}

/// Whether `cell`, the only one in `line` that is not a number, was meant to be one.
fn is_spoilt_number(cell: &str, line: &str) -> bool {
    if cell.is_empty() {
        // A header such as `,0` numbers the columns, but it would have no fraction.
        return line.contains('.');
    }
    let says_no_number = NO_NUMBER_MARKS.contains(&cell.to_lowercase().as_str()) || cell.starts_with('#');
    let digit_count = cell.chars().filter(|character| character.is_numeric()).count();
    let is_mostly_digits = 2 * digit_count > cell.chars().count();
    let is_date_or_time = cell.matches(['-', '/', ':']).count() >= 2;
    says_no_number || (is_mostly_digits && !is_date_or_time)
}
