//! Sorting the lines of a file into rows of numbers and the gaps between them.

use super::comments::{comment_text, without_end_comment};
use super::dialect::Dialect;
use super::header::{column_names, is_spoilt_row};
use super::table::{Gap, Table};
use super::thousands::ThousandsCheck;
use crate::formats::encoding::{Line, lines};
use crate::model::text::{counted, quoted};
use crate::model::{Error, Result};
use crate::settings::Decimal;

/// The most lines of text that are kept from above the rows, and from any one gap among them.
const MAX_REMARKS: usize = 200;
/// How many of the last lines above the rows may name the columns or announce a scan.
const HEADER_LINES: usize = 3;

/// The table in `text`, or `None` if it has no rows. `decimal` is the user's word on the decimal mark.
/// Fails on a row that is damaged or ambiguous.
pub fn read_table(text: &str, dialect: Dialect, decimal: Option<Decimal>) -> Result<Option<Table>> {
    let mut reader = TableReader {
        dialect,
        table: Table { columns: vec![Vec::new(); dialect.column_count], ..Table::default() },
        open_gap: Some(Gap::default()),
        line_above_rows: None,
        thousands: ThousandsCheck::new(&dialect, decimal),
    };
    let mut cells = Cells::default();
    for line in lines(text) {
        let comment = comment_text(line.text);
        let content = if comment.is_some() { "" } else { without_end_comment(line.text) };
        cells.fill_from(content, &dialect);
        if reader.is_row(&cells) {
            reader.add_row(line, &cells)?;
        } else {
            reader.add_to_gap(line, comment, &cells)?;
        }
    }
    reader.finish()
}

/// The cells of one line. One of these serves every line, so that a line allocates nothing.
#[derive(Default)]
struct Cells<'a> {
    texts: Vec<&'a str>,
    /// For each of `texts`, the number that it is.
    numbers: Vec<Option<f64>>,
}

impl<'a> Cells<'a> {
    fn fill_from(&mut self, line: &'a str, dialect: &Dialect) {
        dialect.split(line, &mut self.texts);
        self.numbers.clear();
        self.numbers.extend(self.texts.iter().map(|text| dialect.number(text)));
    }

    fn len(&self) -> usize {
        self.texts.len()
    }

    fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    fn begin_with_number(&self) -> bool {
        matches!(self.numbers[..], [Some(_), ..])
    }

    /// The first that is neither empty nor a number.
    fn first_bad(&self) -> Option<&'a str> {
        let (text, _) =
            self.texts.iter().zip(&self.numbers).find(|(text, number)| !text.is_empty() && number.is_none())?;
        Some(text)
    }
}

struct TableReader<'a> {
    dialect: Dialect,
    table: Table,
    /// The lines since the last row, if there are any or no row has come yet.
    open_gap: Option<Gap>,
    /// The line just above the first row, unless that is empty or a comment.
    line_above_rows: Option<Line<'a>>,
    /// It watches the last cell of each row.
    thousands: ThousandsCheck,
}

impl<'a> TableReader<'a> {
    fn has_rows(&self) -> bool {
        self.table.row_count() > 0
    }

    /// The first row must be full. A later one may be short, where some columns have ended.
    fn is_row(&self, cells: &Cells) -> bool {
        if cells.is_empty() || cells.first_bad().is_some() {
            return false;
        }
        if self.has_rows() {
            cells.len() <= self.dialect.column_count
        } else {
            cells.len() == self.dialect.column_count && cells.begin_with_number()
        }
    }

    fn add_row(&mut self, line: Line, cells: &Cells) -> Result<()> {
        if let Some(gap) = self.open_gap.take() {
            self.close_gap(gap, line.number);
        }
        self.table.push_row(&cells.numbers)?;
        self.thousands.add(cells.texts[cells.len() - 1], line.number);
        Ok(())
    }

    fn close_gap(&mut self, gap: Gap, next_line: usize) {
        if self.has_rows() {
            // Its lines were taken as remarks in case they were below the last row, which they are not.
            let earlier_remarks = self.table.remarks.len() - gap.text.lines().count();
            self.table.remarks.truncate(earlier_remarks);
        }
        self.table.gaps.push(Gap { next_row: self.table.row_count(), next_line, ..gap });
    }

    /// Takes a line that is not a row. Fails if it was meant to be one.
    fn add_to_gap(&mut self, line: Line<'a>, comment: Option<&str>, cells: &Cells) -> Result<()> {
        let mut gap = self.open_gap.take().unwrap_or_else(|| Gap { first_line: line.number, ..Gap::default() });
        let is_stray = !cells.is_empty();
        let remark = if is_stray { line.text } else { comment.unwrap_or("") }.trim();
        if self.has_rows() {
            self.add_remark_after_rows(remark, &mut gap);
        } else {
            self.add_remark_above_rows(remark, &mut gap);
            self.line_above_rows = is_stray.then_some(line);
        }
        if is_stray {
            let message = format!("line {}: {}", line.number, self.why_not_a_row(cells));
            if self.is_damaged_row(cells) {
                return Err(Error::File(message));
            }
            gap.stray_line_message.get_or_insert(message);
        }
        self.open_gap = Some(gap);
        Ok(())
    }

    /// Of a very long preamble, the beginning and the end are kept.
    fn add_remark_above_rows(&mut self, remark: &str, gap: &mut Gap) {
        if remark.is_empty() {
            return;
        }
        let remarks = &mut self.table.remarks;
        if remarks.len() == MAX_REMARKS {
            remarks.remove(MAX_REMARKS / 2);
        }
        remarks.push(remark.into());
        gap.text = remarks[remarks.len().saturating_sub(HEADER_LINES)..].join("\n");
    }

    fn add_remark_after_rows(&mut self, remark: &str, gap: &mut Gap) {
        if remark.is_empty() || gap.text.lines().count() >= MAX_REMARKS {
            return;
        }
        self.table.remarks.push(remark.into());
        gap.text.push_str(remark);
        gap.text.push('\n');
    }

    /// Whether a line that is not a row is too like the rows before it to be a title.
    fn is_damaged_row(&self, cells: &Cells) -> bool {
        let column_count = self.dialect.column_count;
        let is_like_a_row = cells.begin_with_number() && (cells.len() == column_count || cells.first_bad().is_none());
        self.has_rows() && column_count > 1 && is_like_a_row
    }

    fn why_not_a_row(&self, cells: &Cells) -> String {
        match cells.first_bad() {
            Some(cell) => {
                format!("{} is not a number; correct it, or start the line with # if it is a comment", quoted(cell))
            }
            None => format!(
                "{} where the other rows have {}; correct it, or name the decimal mark with --decimal",
                counted(cells.len(), "column"),
                self.dialect.column_count
            ),
        }
    }

    fn finish(self) -> Result<Option<Table>> {
        if !self.has_rows() {
            return Ok(None);
        }
        let Self { dialect, mut table, line_above_rows, thousands, .. } = self;
        thousands.finish()?;
        if let Some(line) = line_above_rows
            && is_spoilt_row(line.text, &table, &dialect)
        {
            return Err(Error::File(format!(
                "line {}: {} is not all numbers; correct it, or start the line with # if it is a title",
                line.number,
                quoted(line.text)
            )));
        }
        table.names = column_names(&table.gap_above_rows().text, &dialect);
        Ok(Some(table))
    }
}
