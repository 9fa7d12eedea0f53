//! Finding a file's dialect, by trying each on a sample of its lines.

use std::cmp::Reverse;

use super::comments::{comment_text, without_end_comment};
use super::dialect::{Dialect, WHITE_SPACE};
use crate::formats::encoding::{Line, lines};
use crate::formats::trace::is_monotonic;
use crate::model::text::quoted;
use crate::model::{Error, Result};
use crate::settings::Decimal;

/// Of two that read equally many rows, the earlier is taken.
const SEPARATORS: [char; 5] = ['\t', ';', WHITE_SPACE, ',', '|'];
/// The most lines that each dialect is tried on.
const MAX_SAMPLE_LINES: usize = 500;
/// The rows that are not counted for a dialect that marks thousands: one stray cell must not pass for a habit.
const THOUSANDS_HANDICAP: usize = 2;

/// A dialect that has been tried on the sample.
struct Trial {
    /// With the most usual number of columns that it found.
    dialect: Dialect,
    /// How many lines it reads as rows of numbers.
    rows: usize,
}

/// The dialect that reads the most lines as rows of numbers, or `None` if none reads any. `decimal` is the user's
/// word on the decimal mark. Fails if it takes that to tell one column from two.
pub fn detect_dialect(text: &str, decimal: Option<Decimal>) -> Result<Option<Dialect>> {
    let sample = sample_of(text);
    let candidates = candidates(decimal);
    let mut trials = try_as_numbers_only(&candidates, &sample);
    if trials.iter().all(|trial| trial.rows == 0) {
        trials = try_with_word_columns(&candidates, &sample);
    }
    let most_rows = trials.iter().map(|trial| trial.rows).max().unwrap_or(0);
    let best_trials = trials.iter().filter(|trial| trial.rows > 0 && trial.rows == most_rows);
    let mut best_dialects = best_trials.map(|trial| trial.dialect);
    let Some(best) = best_dialects.next() else { return Ok(None) };
    if best.separator == ','
        && best.decimal_mark == '.'
        && let Some(rival) = best_dialects.find(|rival| rival.decimal_mark == ',' && rival.separator != ',')
    {
        return settle_comma(best, rival, text, &sample).map(Some);
    }
    Ok(Some(best))
}

/// Lines that may be rows, taken evenly from the whole file.
fn sample_of(text: &str) -> Vec<Line<'_>> {
    let may_be_row =
        |line: &Line| comment_text(line.text).is_none() && line.text.bytes().any(|byte| byte.is_ascii_digit());
    let possible_rows = lines(text).filter(may_be_row);
    let stride = possible_rows.clone().count() / MAX_SAMPLE_LINES + 1;
    possible_rows.step_by(stride).collect()
}

/// The dialects to try, the likeliest first.
fn candidates(decimal: Option<Decimal>) -> Vec<Dialect> {
    let decimal_marks: &[char] = match decimal {
        None => &['.', ','],
        Some(Decimal::Point) => &['.'],
        Some(Decimal::Comma) => &[','],
    };
    let mut dialects = Vec::new();
    for marks_thousands in [false, true] {
        for &decimal_mark in decimal_marks {
            for separator in SEPARATORS {
                dialects.push(Dialect {
                    separator,
                    decimal_mark,
                    marks_thousands,
                    has_word_columns: false,
                    column_count: 0,
                });
            }
        }
    }
    dialects
}

fn try_as_numbers_only(candidates: &[Dialect], sample: &[Line]) -> Vec<Trial> {
    let mut trials = Vec::new();
    for &dialect in candidates {
        let mut trial = try_dialect(dialect, sample);
        if dialect.marks_thousands {
            trial.rows = trial.rows.saturating_sub(THOUSANDS_HANDICAP);
        }
        trials.push(trial);
    }
    trials
}

/// Any prose might pass for numbers followed by words. So spaces may not part the cells, and most of the sample
/// must be rows.
fn try_with_word_columns(candidates: &[Dialect], sample: &[Line]) -> Vec<Trial> {
    let mut trials = Vec::new();
    for &dialect in candidates.iter().filter(|dialect| dialect.separator != WHITE_SPACE && !dialect.marks_thousands) {
        let trial = try_dialect(Dialect { has_word_columns: true, ..dialect }, sample);
        if 2 * trial.rows > sample.len() {
            trials.push(trial);
        }
    }
    // A separator that is not the file's leaves fewer numbers.
    trials.sort_by_key(|trial| Reverse(trial.dialect.column_count));
    trials
}

fn try_dialect(dialect: Dialect, sample: &[Line]) -> Trial {
    let mut cells = Vec::new();
    let mut row_widths = Vec::new();
    for line in sample {
        dialect.split(without_end_comment(line.text), &mut cells);
        let is_row = !cells.is_empty() && cells.iter().all(|cell| cell.is_empty() || dialect.is_number(cell));
        if is_row {
            row_widths.push(cells.len());
        }
    }
    row_widths.sort_unstable();
    let longest_run = row_widths.chunk_by(|left, right| left == right).max_by_key(|run| run.len());
    let column_count = longest_run.map_or(0, |run| run[0]);
    Trial { dialect: Dialect { column_count, ..dialect }, rows: row_widths.len() }
}

/// `1,5` is two whole numbers or one with a decimal comma, and the rest of the file must tell.
fn settle_comma(two_columns: Dialect, decimal_comma: Dialect, text: &str, sample: &[Line]) -> Result<Dialect> {
    let is_row = |line: &Line| decimal_comma.is_number(line.text.trim());
    let rows: Vec<Line> = sample.iter().copied().filter(is_row).collect();
    let mut first_column = Vec::new();
    for (before_comma, after_comma) in rows.iter().filter_map(|row| row.text.trim().split_once(',')) {
        if can_only_be_decimal(before_comma, after_comma) {
            return Ok(decimal_comma);
        }
        first_column.extend(before_comma.parse::<f64>());
    }

    let header = lines(text).take_while(|line| !is_row(line)).last();
    let names_two_columns =
        header.is_some_and(|header| header.text.split(',').count() == 2 && comment_text(header.text).is_none());
    if is_monotonic(&first_column) || names_two_columns {
        return Ok(two_columns);
    }
    let example = rows.into_iter().find(|row| row.text.contains(',')).unwrap_or(Line { number: 1, text: "" });
    Err(Error::File(format!(
        "line {}: {} could be two columns or one number; add --decimal point for two columns, or --decimal comma",
        example.number,
        quoted(example.text)
    )))
}

/// Nobody writes a whole number as `-0`, with a leading zero, or with an exponent.
fn can_only_be_decimal(before_comma: &str, after_comma: &str) -> bool {
    let has_leading_zero = after_comma.len() > 1 && after_comma.starts_with('0');
    before_comma == "-0" || has_leading_zero || after_comma.contains(['e', 'E'])
}
