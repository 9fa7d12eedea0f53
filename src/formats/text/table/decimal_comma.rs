//! Whole numbers between commas may be columns, or halves of numbers with a decimal comma. The rest of the file must tell.

use super::comments::LineParts;
use super::dialect::Dialect;
use super::pattern::TableForm;
use crate::formats::encoding::{Line, lines};
use crate::formats::trace::is_monotonic;
use crate::model::text::quoted;
use crate::model::{Error, Result};
use crate::settings::Decimal;

/// A line that is nothing but digits between commas.
struct CommaRow<'a> {
    line: Line<'a>,
    pieces: Vec<&'a str>,
}

impl<'a> CommaRow<'a> {
    fn of(line: Line<'a>) -> Option<Self> {
        let pieces: Vec<&str> = line.text.trim().split(',').collect();
        let is_whole = |piece: &&str| !piece.contains(['.', ' ', '"']) && piece.parse::<f64>().is_ok();
        pieces.iter().all(is_whole).then_some(Self { line, pieces })
    }

    /// Whether some pair, counted from the end, can only be one number.
    fn has_decimal_pair(&self) -> bool {
        self.pieces.rchunks_exact(2).any(|pair| can_only_be_decimal(pair[0], pair[1]))
    }

    /// Whether what would be a whole part is padded with zeros, which shows that all of its numbers are.
    fn is_padded(&self) -> bool {
        self.pieces.rchunks_exact(2).any(|pair| has_leading_zero(pair[0]))
    }
}

/// The dialect to take in place of that of `form`, if its commas turn out to be decimal marks.
/// Fails if nothing tells, and `decimal` does not.
pub fn settle_commas(
    form: &TableForm,
    decimal: Option<Decimal>,
    text: &str,
    sample: &[Line],
) -> Result<Option<Dialect>> {
    let width = form.pattern.width();
    if form.dialect.separator != ',' || decimal == Some(Decimal::Point) || width < 2 {
        return Ok(None);
    }
    let is_of_table = |line: &&Line| line.text.trim_end_matches(',').split(',').count() == width;
    let is_numeric = |line: &&Line| line.text.trim().split(',').all(|piece| piece.trim().parse::<f64>().is_ok());
    let numeric_lines = sample.iter().filter(is_of_table).filter(is_numeric);
    let Some(rows) = numeric_lines.map(|line| CommaRow::of(*line)).collect::<Option<Vec<_>>>() else { return Ok(None) };
    let Some(first_row) = rows.first() else { return Ok(None) };

    let paired = Dialect { decimal_mark: ',', has_paired_commas: true, ..form.dialect };
    let names = count_of_names(text);
    let shows_decimals = rows.iter().any(CommaRow::has_decimal_pair);
    if width == 2 {
        let first_column: Vec<f64> = rows.iter().filter_map(|row| row.pieces[0].parse().ok()).collect();
        let is_two_columns = is_monotonic(&first_column) || names == Some(2);
        return match (shows_decimals, is_two_columns) {
            (true, _) => Ok(Some(Dialect { separator: '\t', decimal_mark: ',', ..form.dialect })),
            (false, true) => Ok(None),
            (false, false) => {
                Err(ambiguous(first_row, "two columns or one number", "for two columns, or --decimal comma"))
            }
        };
    }
    let is_named_in_pairs = names.is_some_and(|names| 2 * names == width);
    if names == Some(width) || rows.iter().any(CommaRow::is_padded) {
        Ok(None)
    } else if width.is_multiple_of(2) && (shows_decimals || is_named_in_pairs && names > Some(1) || decimal.is_some()) {
        Ok(Some(paired))
    } else if shows_decimals
        || names.is_some_and(|names| 2 * names == width + 1) && rows.iter().all(|row| row.pieces[width - 2].len() <= 2)
    {
        let advice = "if every comma parts two columns, or else save the file with semicolons between them";
        Err(ambiguous(first_row, "whole numbers, or have decimal commas", advice))
    } else {
        Ok(None)
    }
}

fn ambiguous(row: &CommaRow, readings: &str, advice: &str) -> Error {
    let Line { number, text } = row.line;
    Error::File(format!("line {number}: {} could be {readings}; add --decimal point {advice}", quoted(text)))
}

/// How many names the line above the first row has between its commas, unless that is a comment.
fn count_of_names(text: &str) -> Option<usize> {
    let header = lines(text).take_while(|line| CommaRow::of(*line).is_none()).last()?;
    let content = LineParts::of(header.text).content;
    (!content.is_empty()).then(|| content.split(',').count())
}

fn has_leading_zero(digits: &str) -> bool {
    digits.len() > 1 && digits.starts_with('0')
}

/// Nobody writes a whole number as `-0`, with a leading zero, or with an exponent.
fn can_only_be_decimal(before_comma: &str, after_comma: &str) -> bool {
    before_comma == "-0" || has_leading_zero(after_comma) || after_comma.contains(['e', 'E'])
}
