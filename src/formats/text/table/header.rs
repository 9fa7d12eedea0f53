//! The headings of the columns, from the lines just above the first row.

use super::contents::Table;
use super::dialect::WHITE_SPACE;
use super::log_line::is_time_stamp;
use super::pattern::TableForm;
use crate::formats::encoding::Line;

/// There may be a line of names, one of units and one of comments.
pub const MAX_HEADER_LINES: usize = 3;
/// A line whose first cell is one of these, in lower case and without spaces, is a record and heads no columns.
const RECORD_KEYS: [&str; 8] = ["xunits", "yunits", "xunit", "yunit", "npoints", "datapoints", "deltax", "resolution"];
/// What belongs to the name before it, although a space parts them.
const UNIT_BEGINNINGS: [&str; 7] = [" (", " [", " cm-1", " cm^-1", " 1/cm", " nm", " µm"];

/// One line of headings.
struct HeaderLine {
    /// One for each column of the table. Some may be empty.
    names: Vec<String>,
    /// What stands above the text before the numbers.
    corner: String,
    /// How many cells the line has, up to the last that is not empty or else up to the table's width. It is 0 for a
    /// line that is not split as the rows are.
    cell_count: usize,
}

/// Gives the columns of `table` their headings: from `lines_above` it, and from the labels and units in its cells.
pub fn add_headings(table: &mut Table, lines_above: &[Line], form: &TableForm) {
    table.first_line = table.gap_above_rows().next_line;
    // Any title would pass for the name of a single column.
    let max_lines = if form.pattern.width() == 1 { 1 } else { MAX_HEADER_LINES };
    let mut cell_count = None;
    for line in lines_above.iter().rev().take(max_lines) {
        let Some(header) = header_in(line.text, table, form) else { break };
        if *cell_count.get_or_insert(header.cell_count) != header.cell_count {
            break;
        }
        for (column, name) in table.columns.iter_mut().zip(header.names).filter(|(_, name)| !name.is_empty()) {
            column.heading.insert(0, name);
        }
        table.corner = format!("{} {}", header.corner, table.corner).trim().into();
        table.first_line = line.number;
    }
    for (column, slot) in table.columns.iter_mut().zip(&form.pattern.slots) {
        if !slot.label.is_empty() {
            column.heading = vec![slot.label.clone()];
        }
        if !slot.unit.is_empty() {
            column.heading.push(slot.unit.clone());
        }
    }
}

/// The headings in `line`, if some way of splitting it gives one for each column. A header is not always split as
/// the rows are: names may have spaces where spaces part the cells.
fn header_in(line: &str, table: &Table, form: &TableForm) -> Option<HeaderLine> {
    let mut cells = Vec::new();
    form.dialect.split(line, &mut cells);
    let texts: Vec<String> = cells.iter().map(|cell| cell.text.into()).collect();
    let key = texts.first()?.to_lowercase().replace(' ', "");
    if RECORD_KEYS.contains(&key.as_str()) && texts.iter().skip(2).all(String::is_empty) {
        return None;
    }
    if texts.iter().skip(1).any(|text| is_time_stamp(text)) && texts.len() == 2 {
        return None;
    }
    let width = form.pattern.width();
    let has_own_separator = form.dialect.separator != WHITE_SPACE;
    // A row may end in cells that are no part of the table, and a header in names that have no numbers.
    if texts.len() == width || texts.len() > width && (has_own_separator || form.pattern.has_text_after) {
        return Some(by_position(texts, form));
    }
    // R leaves out the heading of its row names.
    let has_row_names =
        form.pattern.has_text_before || matches!(table.columns[0].values[..], [0.0, 1.0, ..] | [1.0, 2.0, ..]);
    if texts.len() + 1 == width && width > 2 && has_row_names {
        return Some(by_position([String::new()].into_iter().chain(texts).collect(), form));
    }

    let column_count = table.columns.len();
    let other_ways = ["\t", ";", ",", "  "].map(|separator| split_at(line, separator));
    let mut ways = [texts].into_iter().chain(other_ways).chain([split_into_words_with_units(line)]);
    let names = ways.find(|names| names.len() == column_count)?;
    Some(HeaderLine { names, corner: String::new(), cell_count: 0 })
}

/// `texts` must reach to the table's last column.
fn by_position(texts: Vec<String>, form: &TableForm) -> HeaderLine {
    let filled_len = texts.iter().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1);
    HeaderLine {
        names: form.pattern.slots.iter().map(|slot| texts[slot.position].clone()).collect(),
        corner: texts[..form.pattern.first_position()].join(" ").trim().into(),
        cell_count: filled_len.max(form.pattern.width()),
    }
}

fn split_at(line: &str, separator: &str) -> Vec<String> {
    let names = line.split(separator).map(|name| name.trim().trim_matches('"'));
    names.filter(|name| !name.is_empty()).map(String::from).collect()
}

/// Splits at white space, but keeps `x (nm)`, `x nm` and `x / nm` whole. NUL stands in for their spaces meanwhile.
fn split_into_words_with_units(line: &str) -> Vec<String> {
    let mut joined = line.trim().replace(" / ", "\0/\0");
    for beginning in UNIT_BEGINNINGS {
        joined = joined.replace(beginning, &beginning.replace(' ', "\0"));
    }
    joined.split_whitespace().map(|name| name.replace('\0', " ")).collect()
}
