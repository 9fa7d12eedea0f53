//! How a file writes its numbers: which character parts the cells, and which is the decimal mark.

use super::cell::{Cell, join_labels_and_units};

/// As a separator, this stands for any run of spaces and tabs.
pub const WHITE_SPACE: char = ' ';
/// What may stand between groups of three digits. The last two are the no-break spaces.
const THOUSANDS_MARKS: &str = ".,' \u{a0}\u{202f}";
/// In bytes. A longer cell is not tried as a number in any but the plainest spelling.
const MAX_NUMBER_LEN: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    pub separator: char,
    pub decimal_mark: char,
    /// Whether thousands are marked, as in 1,234.5.
    pub marks_thousands: bool,
    /// Whether commas are both, without quotes, so that only every second one parts two cells.
    pub has_paired_commas: bool,
}

impl Dialect {
    /// Replaces `cells` with those of `line`.
    pub fn split<'a>(&self, line: &'a str, cells: &mut Vec<Cell<'a>>) {
        let is_spaced = self.separator == WHITE_SPACE;
        let mut is_in_quotes = false;
        let mut is_in_pair = false;
        let has_pairs =
            self.has_paired_commas && line.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '-');
        let ends_cell = |character: char| {
            is_in_quotes ^= character == '"';
            let is_separator = !is_in_quotes && (character == self.separator || (is_spaced && character == '\t'));
            is_in_pair ^= is_separator && has_pairs;
            is_separator && !is_in_pair
        };
        cells.clear();
        let mut has_text = false;
        for part in line.split(ends_cell) {
            if !(is_spaced && part.is_empty()) {
                let cell = Cell::of(part.trim().trim_matches(['"', '\'']).trim(), |digits| self.number(digits));
                has_text |= cell.is_text();
                cells.push(cell);
            }
        }
        if has_text {
            join_labels_and_units(cells);
        }
    }

    /// The number in `cell`, which may be NaN but not infinite.
    pub fn number(&self, cell: &str) -> Option<f64> {
        let as_it_stands = if self.decimal_mark == '.' { cell.parse().ok() } else { None };
        let number: f64 = match as_it_stands {
            Some(number) => number,
            None => self.in_plain_spelling(cell)?.parse().ok()?,
        };
        (!number.is_infinite()).then_some(number)
    }

    /// `cell` with a decimal point, an ASCII minus, `e` for Fortran's `D`, and no marks of thousands.
    /// `None` if it has a mark where this dialect allows none.
    fn in_plain_spelling(&self, cell: &str) -> Option<String> {
        if cell.len() > MAX_NUMBER_LEN {
            return None;
        }
        let is_thousands_mark = |character: char| character != self.decimal_mark && THOUSANDS_MARKS.contains(character);
        let (whole, fraction) = cell.split_once(self.decimal_mark).unwrap_or((cell, "0"));
        let mut groups_after_marks = whole.split(is_thousands_mark).skip(1);
        let is_whole_sound = groups_after_marks.all(|group| self.marks_thousands && group.len() == 3);
        let is_fraction_sound = !fraction.is_empty() && !fraction.contains(is_thousands_mark);
        if !(is_whole_sound && is_fraction_sound) {
            return None;
        }
        let unmarked = cell.chars().filter(|character| !is_thousands_mark(*character));
        Some(unmarked.map(plain_character).collect())
    }
}

fn plain_character(character: char) -> char {
    match character {
        ',' => '.',
        '−' => '-',
        'D' | 'd' => 'e',
        _ => character,
    }
}
