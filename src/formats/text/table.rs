//! Columns of numbers, with what stood above, below and between the rows.

use std::fmt::Display;

use crate::model::{Error, Result};

/// The lines between two rows, or above the first: empty ones, comments, titles and anything else.
#[derive(Debug, Clone, Default)]
pub struct Gap {
    /// The number of its first line in the file.
    pub first_line: usize,
    /// The index of the row that follows it.
    pub next_row: usize,
    /// The number of that row's line.
    pub next_line: usize,
    /// Its comments and titles, one a line. Above the first row, only the last few.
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

#[derive(Debug, Default)]
pub struct Table {
    /// Each column's heading, which may be empty, or two lines: its name and its unit.
    pub names: Vec<String>,
    /// Titles and comments above and below the rows.
    pub remarks: Vec<String>,
    /// A column is shorter than the first if its last cells are empty.
    pub columns: Vec<Vec<f64>>,
    /// In the order of the file. The first is what stands above the rows, and is there even if nothing does.
    pub gaps: Vec<Gap>,
}

impl Table {
    pub fn row_count(&self) -> usize {
        self.columns[0].len()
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
        let gaps_above = self.gaps.partition_point(|gap| gap.next_row <= row);
        let nearest_gap = &self.gaps[gaps_above - 1];
        let line_number = nearest_gap.next_line + row - nearest_gap.next_row;
        Error::File(format!("line {line_number}: {message}"))
    }

    /// Adds a row, in which `None` is an empty cell. That ends its column, and the first column may not end.
    pub fn push_row(&mut self, cells: &[Option<f64>]) -> Result<()> {
        let row = self.row_count();
        for (index, cell) in cells.iter().enumerate() {
            let column_len = self.columns[index].len();
            match cell {
                Some(number) if column_len == row => self.columns[index].push(*number),
                None if index > 0 => {}
                _ => {
                    let message = format!(
                        "column {} is empty; fill it in, since leaving it out would shift every later value",
                        index + 1
                    );
                    return Err(self.error_at(column_len, message));
                }
            }
        }
        Ok(())
    }
}
