//! Columns of numbers, with what stood above, below and between the rows.

use std::fmt::Display;

use super::remarks::{Remark, Remarks};
use crate::model::{Error, Note, Result};

/// The lines between two rows, or above the first: empty ones, comments, titles and anything else.
#[derive(Debug, Clone, Default)]
pub struct Gap {
    /// The number of its first line in the file.
    pub first_line: usize,
    /// The index of the row that follows it.
    pub next_row: usize,
    /// The number of that row's line.
    pub next_line: usize,
    /// The last few of its comments and titles, one a line.
    pub text: String,
    /// The message for its first line that is neither empty nor a comment. That is a fault unless the gap
    /// turns out to part two scans or spectra.
    pub stray_line_message: Option<String>,
}

impl Gap {
    pub fn line_count(&self) -> usize {
        self.next_line - self.first_line
    }

    /// Fails if it has a line that is neither empty nor a comment.
    pub fn refuse_stray_line(&self) -> Result<()> {
        match &self.stray_line_message {
            Some(message) => Err(Error::File(message.clone())),
            None => Ok(()),
        }
    }
}

/// A column of numbers. Those of text, and empty ones, are no part of a table.
#[derive(Debug, Clone, Default)]
pub struct Column {
    /// Its place among all columns of the file, from 1, as a spreadsheet would count it.
    pub number: usize,
    /// The lines of its heading from the top down, such as a name and a unit. None is empty.
    pub heading: Vec<String>,
    /// From the first row on, with NaN for an empty cell. They end with the column's last number.
    pub values: Vec<f64>,
    /// The first row in which it is empty although it goes on.
    pub first_empty_row: Option<usize>,
}

impl Column {
    /// Its heading in one line.
    pub fn name(&self) -> String {
        self.heading.join(" ")
    }

    fn push(&mut self, row: usize, number: f64) -> Result<()> {
        let len = self.values.len();
        if self.values.try_reserve(row + 1 - len).is_err() {
            return Err(Error::File(
                "there is not enough memory for its numbers; close other programs, or split it".into(),
            ));
        }
        if len < row {
            self.first_empty_row.get_or_insert(len);
            self.values.resize(row, f64::NAN);
        }
        self.values.push(number);
        Ok(())
    }
}

#[derive(Debug, Clone)]
pub struct RowName {
    pub first_row: usize,
    pub text: String,
}

#[derive(Debug, Default)]
pub struct Table {
    /// At least one.
    pub columns: Vec<Column>,
    pub row_count: usize,
    /// The lines before and after those that have only their first number, and are left out.
    pub rows_without_y: usize,
    /// The text that stands beside the numbers as a column of its own, wherever it changes.
    pub row_names: Vec<RowName>,
    /// The headings above the text before the numbers.
    pub corner: String,
    /// In the order of the file. The first is what stands above the rows, and is there even if nothing does.
    pub gaps: Vec<Gap>,
    pub remarks: Remarks,
    /// The number of the first line that is a heading, or else of the first row.
    pub first_line: usize,
    /// The number of the last row's line.
    pub last_line: usize,
    /// Whether its columns are the file's rows.
    pub is_transposed: bool,
    pub warnings: Vec<Note>,
}

impl Table {
    /// A table of so many numbers a row could hold a spectrum or a scan in each.
    pub const MIN_POINTS_IN_A_ROW: usize = 8;

    /// The remarks that may be about the whole table, which those among its rows are not.
    pub fn titles(&self) -> impl Iterator<Item = &Remark> + Clone {
        let rows = self.gap_above_rows().next_line..=self.last_line;
        self.remarks.iter().filter(move |remark| remark.is_beside_row || !rows.contains(&remark.line))
    }

    /// The text beside `row`, if the table has a column of text.
    pub fn row_name(&self, row: usize) -> Option<&str> {
        let begun = self.row_names.partition_point(|name| name.first_row <= row);
        Some(&self.row_names[begun.checked_sub(1)?].text)
    }

    pub fn gap_above_rows(&self) -> &Gap {
        &self.gaps[0]
    }

    pub fn gaps_among_rows(&self) -> &[Gap] {
        &self.gaps[1..]
    }

    /// The gap that `row` comes straight after, if any.
    pub fn gap_before(&self, row: usize) -> Option<&Gap> {
        let index = self.gaps.binary_search_by_key(&row, |gap| gap.next_row).ok()?;
        Some(&self.gaps[index])
    }

    /// An error that names the line of the file that `row` is on.
    pub fn error_at(&self, row: usize, message: impl Display) -> Error {
        if self.is_transposed {
            return Error::File(format!("point {} of its rows: {message}", row + 1));
        }
        let gaps_above = self.gaps.partition_point(|gap| gap.next_row <= row);
        let nearest_gap = &self.gaps[gaps_above - 1];
        let line_number = nearest_gap.next_line + row - nearest_gap.next_row;
        Error::File(format!("line {line_number}: {message}"))
    }

    /// Takes off a first row that has turned out to be a header.
    pub fn remove_first_row(&mut self) {
        for column in &mut self.columns {
            column.values.drain(..column.values.len().min(1));
            column.first_empty_row = column.first_empty_row.map(|row| row.saturating_sub(1));
        }
        self.row_count -= 1;
        self.gaps[0].next_line += 1;
        for gap in &mut self.gaps[1..] {
            gap.next_row -= 1;
        }
    }

    /// Takes off a run of last rows that have nothing but their first number, as an oscilloscope's may.
    pub(super) fn remove_empty_end(&mut self) {
        let filled_rows = self.columns.iter().skip(1).map(|column| column.values.len()).max();
        if let Some(filled_rows) = filled_rows.filter(|rows| rows + 1 < self.row_count) {
            self.columns[0].values.truncate(filled_rows);
            self.gaps.retain(|gap| gap.next_row < filled_rows.max(1));
            self.rows_without_y += self.row_count - filled_rows;
            self.row_count = filled_rows;
        }
    }

    /// Adds a row, in which `None` is an empty cell.
    pub(super) fn push_row(&mut self, numbers: &[Option<f64>]) -> Result<()> {
        for (column, number) in self.columns.iter_mut().zip(numbers) {
            if let Some(number) = number {
                column.push(self.row_count, *number)?;
            }
        }
        self.row_count += 1;
        Ok(())
    }
}
