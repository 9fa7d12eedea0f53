//! Catching counts whose thousands are marked, such as 987 and 1.104, which would otherwise pass for fractions.

use super::dialect::Dialect;
use crate::model::text::quoted;
use crate::model::{Error, Result};
use crate::settings::Decimal;

/// Fewer unmarked whole numbers than this may be fractions that happen to be round.
const MIN_UNMARKED: usize = 8;
/// So may whole numbers that are outnumbered by more than this many times.
const MAX_MARKED_PER_UNMARKED: usize = 4;

/// Watches the cells of one column.
#[derive(Debug)]
pub struct ThousandsCheck {
    decimal_mark: char,
    /// Whether every cell so far could be such a count.
    is_possible: bool,
    /// How many cells are whole numbers too small for a mark.
    unmarked: usize,
    /// How many have a decimal mark that could as well mark thousands.
    marked: usize,
    first_marked: Option<MarkedCell>,
}

#[derive(Debug)]
struct MarkedCell {
    line_number: usize,
    text: String,
}

impl ThousandsCheck {
    /// There is no doubt if the user has named the `decimal` mark, or the dialect has another mark for thousands.
    pub fn new(dialect: &Dialect, decimal: Option<Decimal>) -> Self {
        let is_possible = decimal.is_none() && !dialect.marks_thousands;
        Self { decimal_mark: dialect.decimal_mark, is_possible, unmarked: 0, marked: 0, first_marked: None }
    }

    /// Takes account of a `cell` that is a number.
    pub fn add(&mut self, cell: &str, line_number: usize) {
        if !self.is_possible {
            return;
        }
        let unsigned = cell.trim_start_matches(['-', '+']);
        let (before_mark, after_mark) = unsigned.split_once(self.decimal_mark).unwrap_or((unsigned, ""));
        let is_only_digits = before_mark.bytes().chain(after_mark.bytes()).all(|byte| byte.is_ascii_digit());
        if !is_only_digits || before_mark.len() > 3 {
            self.is_possible = false;
        } else if after_mark.is_empty() {
            self.unmarked += 1;
        } else if after_mark.len() == 3 && !before_mark.starts_with('0') {
            self.marked += 1;
            self.first_marked.get_or_insert_with(|| MarkedCell { line_number, text: cell.into() });
        } else {
            self.is_possible = false;
        }
    }

    /// Fails if the column could be counts with marked thousands.
    pub fn finish(self) -> Result<()> {
        let has_many_unmarked = self.unmarked >= MIN_UNMARKED.max(self.marked / MAX_MARKED_PER_UNMARKED);
        match self.first_marked {
            Some(cell) if self.is_possible && has_many_unmarked => Err(Error::File(format!(
                "line {}: the mark in {} could be for decimals or for thousands; name the decimal mark with --decimal point or --decimal comma",
                cell.line_number,
                quoted(&cell.text)
            ))),
            _ => Ok(()),
        }
    }
}
