//! Finding how a text writes its table, by trying each dialect on a sample of its lines.

use std::cmp::Reverse;

use super::cell::Cell;
use super::comments::LineParts;
use super::decimal_comma::settle_commas;
use super::dialect::{Dialect, WHITE_SPACE};
use super::log_line::is_time_stamp;
use super::pattern::{RowPattern, TableForm};
use crate::formats::encoding::{Line, lines};
use crate::model::{Error, Result};
use crate::settings::Decimal;

/// Of two that read equally well, the earlier is taken.
const SEPARATORS: [char; 5] = ['\t', ';', WHITE_SPACE, ',', '|'];
/// The most lines that each dialect is tried on.
const MAX_SAMPLE_LINES: usize = 500;
/// Of long lines, only as many are tried as have about so many bytes, but no fewer than [`MIN_SAMPLE_LINES`].
const SAMPLE_BYTES: usize = 1 << 19;
const MIN_SAMPLE_LINES: usize = 5;
const MAX_CELLS: usize = 1 << 20;
/// With more words than this beside one number, a line is a sentence.
const MAX_WORDS_BESIDE_A_NUMBER: usize = 3;
/// The rows that are not counted for a dialect that marks thousands: one stray cell must not pass for a habit.
const THOUSANDS_HANDICAP: usize = 2;
/// A column that most rows lack is one of the table's if so many lines of the sample have it.
const MIN_LINES_OF_SHORT_COLUMN: usize = 8;

/// The lines of the sample that have one pattern.
struct Group {
    pattern: RowPattern,
    /// In order. There is at least one.
    lines: Vec<SampleRow>,
}

#[derive(Clone, Copy)]
struct SampleRow {
    len: usize,
    /// How many of its cells are text.
    text_cells: usize,
    has_text_before: bool,
    has_text_after: bool,
}

impl Group {
    /// What it weighs against others. Long rows count for more, so that a few spectra in rows outweigh their header.
    fn bytes(&self) -> usize {
        self.lines.iter().map(|line| line.len).sum()
    }

    fn most_lines(&self, test: impl Fn(&SampleRow) -> bool) -> bool {
        2 * self.lines.iter().filter(|line| test(line)).count() > self.lines.len()
    }

    fn has_text(&self) -> bool {
        self.most_lines(|line| line.text_cells > 0) || self.pattern.slots.iter().any(|slot| !slot.label.is_empty())
    }
}

/// A dialect that has been tried on the sample.
struct Trial {
    form: TableForm,
    /// The bytes of the lines that it reads as rows.
    bytes: usize,
    /// The text cells in those lines, which a separator that is not the file's leaves more of.
    text_cells: usize,
}

/// The form that reads the most of `text` as rows of numbers, or `None` if none reads any. `decimal` is the user's
/// word on the decimal mark. Fails if it takes that to tell one column from two.
pub fn detect(text: &str, decimal: Option<Decimal>) -> Result<Option<TableForm>> {
    let sample = sample_of(text);
    if let Some(line) = sample.iter().find(|line| has_too_many_cells(line.text)) {
        return Err(Error::File(format!(
            "line {} has more cells than the limit of {MAX_CELLS}; put one sample in each line",
            line.number
        )));
    }
    let Some(best) = best_trial(&sample, decimal) else { return Ok(None) };
    let Some(dialect) = settle_commas(&best.form, decimal, text, &sample)? else { return Ok(Some(best.form)) };
    Ok(try_dialect(dialect, &sample).map(|trial| trial.form))
}

fn has_too_many_cells(line: &str) -> bool {
    let is_separator = |byte: &u8| SEPARATORS.contains(&char::from(*byte));
    line.len() > MAX_CELLS && line.as_bytes().split(is_separator).filter(|cell| !cell.is_empty()).count() > MAX_CELLS
}

/// Of equals, the first.
fn best_trial(sample: &[Line], decimal: Option<Decimal>) -> Option<Trial> {
    let sample_bytes: usize = sample.iter().map(|line| line.text.len()).sum();
    let rank = |trial: &Trial| (Reverse(trial.bytes), trial.text_cells);
    let mut best: Option<Trial> = None;
    for trial in candidates(decimal, sample).into_iter().filter_map(|dialect| try_dialect(dialect, sample)) {
        if rank(&trial) == (Reverse(sample_bytes), 0) {
            return Some(trial);
        }
        best = best.filter(|best| rank(best) <= rank(&trial)).or(Some(trial));
    }
    best
}

/// The content of lines that may be rows, taken evenly from the whole file.
fn sample_of(text: &str) -> Vec<Line<'_>> {
    let contents = lines(text).map(|line| Line { text: LineParts::of(line.text).content, ..line });
    let possible_rows = contents.filter(|line| line.text.bytes().any(|byte| byte.is_ascii_digit()));
    let count = possible_rows.clone().count();
    let mean_len = text.len() / count.max(1) + 1;
    let wanted = (SAMPLE_BYTES / mean_len).clamp(MIN_SAMPLE_LINES, MAX_SAMPLE_LINES);
    // Lines may take turns, as two labels do, and a stride with no small factor meets all of them.
    let stride = (count / wanted + 1..).find(|stride| *stride == 1 || [2, 3].iter().all(|factor| stride % factor != 0));
    possible_rows.step_by(stride.unwrap_or(1)).collect()
}

/// The dialects to try, the likeliest first.
fn candidates(decimal: Option<Decimal>, sample: &[Line]) -> Vec<Dialect> {
    let occurs = |character: char| sample.iter().any(|line| line.text.contains(character));
    let decimal_marks: &[char] = match decimal {
        None if occurs(',') => &['.', ','],
        None | Some(Decimal::Point) => &['.'],
        Some(Decimal::Comma) => &[','],
    };
    // The first also stands for no separator at all.
    let separators: Vec<char> = SEPARATORS.into_iter().filter(|mark| *mark == SEPARATORS[0] || occurs(*mark)).collect();
    let mut dialects = Vec::new();
    for marks_thousands in [false, true] {
        for &decimal_mark in decimal_marks {
            for &separator in &separators {
                dialects.push(Dialect { separator, decimal_mark, marks_thousands, has_paired_commas: false });
            }
        }
    }
    dialects
}

fn try_dialect(dialect: Dialect, sample: &[Line]) -> Option<Trial> {
    let groups = group_by_pattern(dialect, sample);
    let sample_bytes: usize = sample.iter().map(|line| line.text.len()).sum();
    // Any prose has a number here and there among its words.
    let may_be_table = |group: &&Group| !group.has_text() || group.lines.len() > 1 && 2 * group.bytes() > sample_bytes;
    let usual = groups.iter().filter(may_be_table).max_by_key(|group| (group.lines.len() > 1, group.bytes()))?;

    let mut pattern = RowPattern {
        has_text_before: usual.most_lines(|line| line.has_text_before),
        has_text_after: usual.most_lines(|line| line.has_text_after),
        ..usual.pattern.clone()
    };
    let mut rows = usual.lines.clone();
    for group in groups.iter().filter(|group| has_other_columns_of(usual, group)) {
        pattern.slots.extend(group.pattern.slots.iter().cloned());
        pattern.letters_before = None;
        rows.extend(&group.lines);
    }
    pattern.slots.sort_by_key(|slot| slot.position);
    pattern.slots.dedup_by_key(|slot| slot.position);

    let counted_rows = rows.get(if dialect.marks_thousands { THOUSANDS_HANDICAP } else { 0 }..)?;
    (!counted_rows.is_empty()).then(|| Trial {
        form: TableForm { dialect, pattern },
        bytes: counted_rows.iter().map(|row| row.len).sum(),
        text_cells: counted_rows.iter().map(|row| row.text_cells).sum(),
    })
}

/// Whether `group` is rows of the same table as `usual`, in which some columns have ended or not yet begun.
fn has_other_columns_of(usual: &Group, group: &Group) -> bool {
    let is_plain = |group: &Group| group.pattern.slots.iter().all(|slot| slot.label.is_empty());
    let fewest_usual_text_cells = usual.lines.iter().map(|line| line.text_cells).min().unwrap_or(0);
    !group.pattern.is_like(&usual.pattern)
        && group.lines.len() >= MIN_LINES_OF_SHORT_COLUMN
        && group.lines.iter().all(|line| line.text_cells <= fewest_usual_text_cells)
        && is_plain(usual)
        && is_plain(group)
        && group.pattern.slots.iter().all(|slot| {
            let same_place = usual.pattern.slots.binary_search_by_key(&slot.position, |usual| usual.position);
            same_place.map_or(true, |index| usual.pattern.slots[index].is_like(slot))
        })
}

fn group_by_pattern(dialect: Dialect, sample: &[Line]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut cells = Vec::new();
    for line in sample {
        dialect.split(line.text, &mut cells);
        let Some(pattern) = RowPattern::of(&cells).filter(|_| !cells.iter().any(hides_numbers)) else { continue };
        let row = SampleRow {
            len: line.text.len(),
            text_cells: cells.iter().filter(|cell| cell.is_text()).count(),
            has_text_before: pattern.has_text_before,
            has_text_after: pattern.has_text_after,
        };
        if dialect.separator == WHITE_SPACE && pattern.slots.len() == 1 && row.text_cells > MAX_WORDS_BESIDE_A_NUMBER {
            continue;
        }
        match groups.iter_mut().find(|group| group.pattern.is_like(&pattern)) {
            Some(group) => group.lines.push(row),
            None => groups.push(Group { pattern, lines: vec![row] }),
        }
    }
    groups
}

/// Whether a cell of text is what another dialect would read as a number, or as several. A column of those must not
/// be passed over as one of words.
fn hides_numbers(cell: &Cell) -> bool {
    if !cell.is_text() || is_time_stamp(cell.text) {
        return false;
    }
    let is_number = |piece: &str| Cell::of(piece.trim(), |digits| digits.parse().ok()).number.is_some();
    // A name such as 1,2-dichloroethane is let pass.
    let after_last_hyphen = cell.text.rsplit_once('-').map_or("", |(_, last)| last);
    let is_chemical_name = after_last_hyphen.len() > 3 && after_last_hyphen.chars().all(char::is_alphabetic);
    let has_number = cell.text.split(['\t', ';', ',', '|']).any(is_number);
    has_number && !is_chemical_name || cell.text.split_whitespace().all(is_number)
}
