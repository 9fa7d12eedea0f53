//! Telling that a text ends within a row, where `95.4` may have become `9.5`.

use std::ops::Range;

use super::comments::LineParts;
use super::pattern::TableForm;
use crate::formats::encoding::without_end_padding;

/// The last line is compared with up to so many rows before it.
const MAX_ROWS_COMPARED: usize = 200;
/// Fewer rows than this show no habit.
const MIN_ROWS_COMPARED: usize = 8;

/// The cells of a line.
struct LastCells<'a> {
    /// How many are not empty.
    filled: usize,
    /// The last of those.
    last: &'a str,
    is_row: bool,
}

impl<'a> LastCells<'a> {
    fn of(line: &'a str, form: &TableForm) -> Self {
        let mut cells = Vec::new();
        form.dialect.split(LineParts::of(line).content, &mut cells);
        let is_row = form.read_row(&cells, &mut Vec::new()).is_ok();
        cells.truncate(form.pattern.width());
        cells.retain(|cell| !cell.is_empty());
        Self { filled: cells.len(), last: cells.last().map_or("", |cell| cell.text), is_row }
    }
}

/// The place of the last line of `text`, if that has no line end and is the beginning of a row like those before it.
pub fn cut_last_line(text: &str, form: &TableForm) -> Option<Range<usize>> {
    let text = without_end_padding(text);
    let start = text.rfind(['\n', '\r'])? + 1;
    let last_line = &text[start..];
    if last_line.trim().is_empty() {
        return None;
    }
    let lines_before = text[..start].rsplit(['\n', '\r']).filter(|line| !line.is_empty());
    let cells_before = lines_before.clone().map(|line| LastCells::of(line, form));
    let rows: Vec<LastCells> = cells_before.take(MAX_ROWS_COMPARED).take_while(|cells| cells.is_row).collect();
    if rows.len() < MIN_ROWS_COMPARED {
        return None;
    }
    let last = LastCells::of(last_line, form);
    let is_cut = if last.is_row && last.filled >= rows[0].filled {
        last_line.trim_end().ends_with(last.last) && is_shorter_than_habit(last.last, &rows, form.dialect.decimal_mark)
    } else {
        let outline_of_last = outline(last_line);
        lines_before.take(rows.len()).any(|row| outline(row).starts_with(&outline_of_last))
    };
    is_cut.then_some(start..text.len())
}

/// `line` with one `0` for each run of digits, and without signs and spaces.
fn outline(line: &str) -> String {
    let mut outline: Vec<char> = masked(line).chars().filter(|character| *character != ' ').collect();
    outline.dedup_by(|later, earlier| *later == '0' && *earlier == '0');
    outline.into_iter().collect()
}

/// `text` with `0` for each digit, and without signs.
fn masked(text: &str) -> String {
    let unsigned = text.chars().filter(|character| !matches!(character, '+' | '-'));
    unsigned.map(|character| if character.is_ascii_digit() { '0' } else { character }).collect()
}

/// Whether all `rows` end their last number in one way, and `number` stops short of that.
fn is_shorter_than_habit(number: &str, rows: &[LastCells], decimal_mark: char) -> bool {
    let has_exponent = |number: &str| number.contains(['e', 'E']);
    if !number.contains(|character: char| character.is_ascii_digit()) {
        return false;
    }
    if rows.iter().all(|row| has_exponent(row.last)) && !has_exponent(number) {
        // A program that writes the shortest form has no exponent for zero.
        return number != "0" && number != "0.0";
    }
    let has_fractions = rows[0].last.contains(decimal_mark);
    let ending = |number: &str| match number.find(decimal_mark) {
        Some(mark) => masked(&number[mark..]),
        None if has_fractions => String::new(),
        None => masked(number),
    };
    let habit = ending(rows[0].last);
    let own = ending(number);
    rows.iter().all(|row| ending(row.last) == habit) && own.len() < habit.len() && habit.starts_with(&own)
}
