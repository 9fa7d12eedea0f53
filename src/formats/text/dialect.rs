//! How a file writes its numbers: which character parts the cells, and which is the decimal mark.

/// As a separator, this stands for any run of spaces and tabs.
pub const WHITE_SPACE: char = ' ';
/// What may stand between groups of three digits. The last two are the no-break spaces.
const THOUSANDS_MARKS: &str = ".,' \u{a0}\u{202f}";

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    pub separator: char,
    pub decimal_mark: char,
    /// Whether thousands are marked, as in 1,234.5.
    pub marks_thousands: bool,
    /// Whether the rows end in columns of words, which are left off.
    pub has_word_columns: bool,
    /// How many columns of numbers there are.
    pub column_count: usize,
}

impl Dialect {
    /// Replaces `cells` with those of `line`, less quotes, padding and empty cells at the end.
    pub fn split<'a>(&self, line: &'a str, cells: &mut Vec<&'a str>) {
        let is_spaced = self.separator == WHITE_SPACE;
        let mut is_in_quotes = false;
        let ends_cell = |character: char| {
            is_in_quotes ^= character == '"';
            !is_in_quotes && (character == self.separator || (is_spaced && character == '\t'))
        };
        cells.clear();
        for part in line.split(ends_cell) {
            if !(is_spaced && part.is_empty()) {
                cells.push(part.trim().trim_matches(['"', '\'']).trim());
            }
        }

        // A header keeps its words.
        let drops_words = self.has_word_columns && cells.first().is_some_and(|cell| self.is_number(cell));
        let is_surplus = |cell: &&str| cell.is_empty() || (drops_words && !self.is_number(cell));
        while cells.last().is_some_and(is_surplus) {
            cells.pop();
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

    pub fn is_number(&self, cell: &str) -> bool {
        self.number(cell).is_some()
    }

    /// `cell` with a decimal point, an ASCII minus, `e` for Fortran's `D`, and no marks of thousands.
    /// `None` if it has a mark where this dialect allows none.
    fn in_plain_spelling(&self, cell: &str) -> Option<String> {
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
