//! Sorting the lines of a file into rows of numbers and the gaps between them.

use super::cell::Cell;
use super::comments::LineParts;
use super::contents::{Column, Gap, RowName, Table};
use super::header::{MAX_HEADER_LINES, add_headings};
use super::log_line::without_stamp_heading;
use super::pattern::{Misfit, TableForm};
use super::spoilt_row::is_spoilt_row;
use super::thousands::ThousandsCheck;
use crate::formats::encoding::{Line, lines};
use crate::model::text::{counted, quoted};
use crate::model::{Error, Result};
use crate::settings::Decimal;

/// Notes at the side of a table are kept from so many of its first rows.
const ROWS_WITH_SIDE_NOTES: usize = 50;
const MAX_ROW_NAMES: usize = 1_000_000;
/// The most bytes that a gap among the rows keeps of its text.
const MAX_GAP_TEXT: usize = 4096;

/// The table in `text`, or `None` if it has no rows. `decimal` is the user's word on the decimal mark.
/// Fails on a row that is damaged or ambiguous.
pub fn read_table(text: &str, form: &TableForm, decimal: Option<Decimal>) -> Result<Option<Table>> {
    let columns = form.pattern.slots.iter().map(|slot| Column { number: slot.position + 1, ..Column::default() });
    let mut reader = TableReader {
        form,
        table: Table { columns: columns.collect(), ..Table::default() },
        open_gap: Some(Gap::default()),
        lines_above: Vec::new(),
        line_above_rows: None,
        last_line_lacked_y: false,
        is_header_stamped: false,
        thousands: ThousandsCheck::new(&form.dialect, decimal),
    };
    // These serve every line, so that a line allocates nothing.
    let mut cells = Vec::new();
    let mut numbers = Vec::new();
    for line in lines(text) {
        let parts = LineParts::of(line.text);
        form.dialect.split(parts.content, &mut cells);
        match form.read_row(&cells, &mut numbers) {
            Ok(()) if reader.has_rows() || reader.may_be_first_row(&cells, &numbers) => {
                if !reader.has_rows() && parts.had_time_stamp && !reader.is_header_stamped {
                    reader.lines_above.iter_mut().for_each(|line| line.text = without_stamp_heading(line.text));
                }
                reader.add_row(line.number, &cells, &numbers)?;
                reader.table.remarks.add(line.number, parts.comment.unwrap_or(""), false);
            }
            misfit => reader.add_to_gap(line, &parts, &cells, misfit.err())?,
        }
    }
    reader.finish()
}

struct TableReader<'a> {
    form: &'a TableForm,
    table: Table,
    /// The lines since the last row, if there are any or no row has come yet.
    open_gap: Option<Gap>,
    /// The last lines above the first row that hold any words, without the marks of comments.
    lines_above: Vec<Line<'a>>,
    /// The line just above the first row, unless that is empty or a comment.
    line_above_rows: Option<Line<'a>>,
    /// Whether the last line before any row had only its first number.
    last_line_lacked_y: bool,
    /// Whether the logger has stamped that line too, so that it names only what the rig sent.
    is_header_stamped: bool,
    /// It watches the last number of each row.
    thousands: ThousandsCheck,
}

impl<'a> TableReader<'a> {
    fn has_rows(&self) -> bool {
        self.table.row_count > 0
    }

    /// A line of a few numbers above the table is a title. So the first row must be full, or show by its separators
    /// that some columns only begin later.
    fn may_be_first_row(&self, cells: &[Cell], numbers: &[Option<f64>]) -> bool {
        let filled = numbers.iter().flatten().count();
        let has_every_cell = cells.len() >= self.form.pattern.width();
        filled == numbers.len() || has_every_cell && filled >= 2 && numbers[0].is_some()
    }

    fn add_row(&mut self, line_number: usize, cells: &[Cell], numbers: &[Option<f64>]) -> Result<()> {
        if let Some(gap) = self.open_gap.take() {
            self.table.gaps.push(Gap { next_row: self.table.row_count, next_line: line_number, ..gap });
        }
        self.add_text_beside_row(line_number, cells);
        self.table.push_row(numbers)?;
        self.table.last_line = line_number;
        if let Some(last) = cells.get(self.form.pattern.width() - 1).filter(|cell| !cell.is_empty()) {
            self.thousands.add(last.text, line_number);
        }
        Ok(())
    }

    fn add_text_beside_row(&mut self, line_number: usize, cells: &[Cell]) {
        let pattern = &self.form.pattern;
        let joined = |cells: &[Cell], separator: &str| {
            let texts: Vec<&str> = cells.iter().map(|cell| cell.text).filter(|text| !text.is_empty()).collect();
            texts.join(separator)
        };
        let before = &cells[..pattern.first_position()];
        let after = cells.get(pattern.width()..).unwrap_or_default();
        let names = &mut self.table.row_names;
        let is_wide = pattern.slots.len() >= Table::MIN_POINTS_IN_A_ROW;
        let has_names = (pattern.has_text_before || pattern.has_text_after) && (is_wide || !pattern.has_time_stamp);
        if has_names && pattern.slots.len() > 1 && names.len() < MAX_ROW_NAMES {
            let text = joined(if pattern.has_text_before { before } else { after }, " ");
            if names.last().is_none_or(|last| last.text != text) {
                names.push(RowName { first_row: self.table.row_count, text });
            }
        }
        if self.table.row_count < ROWS_WITH_SIDE_NOTES {
            for (side, is_a_column) in [(before, pattern.has_text_before), (after, pattern.has_text_after)] {
                if !is_a_column {
                    self.table.remarks.add(line_number, &joined(side, "\t"), true);
                }
            }
        }
    }

    /// Takes a line that is not a row. Fails if it was meant to be one.
    fn add_to_gap(
        &mut self,
        line: Line<'a>,
        parts: &LineParts<'a>,
        cells: &[Cell],
        misfit: Option<Misfit>,
    ) -> Result<()> {
        let mut gap = self.open_gap.take().unwrap_or_else(|| Gap { first_line: line.number, ..Gap::default() });
        let is_stray = cells.iter().any(|cell| !cell.is_empty());
        let words = if is_stray { parts.content } else { parts.comment.unwrap_or("") };
        // Such a line fits the pattern, and still was not taken as the first row.
        let lacks_y = misfit.is_none() && cells.len() >= self.form.pattern.width() && cells[0].number.is_some();
        self.table.remarks.add(line.number, if lacks_y { "" } else { words }, false);
        if !self.has_rows() {
            // Several of them are the time before a channel begins, and one is a slip.
            let is_run = lacks_y && self.last_line_lacked_y;
            self.last_line_lacked_y = lacks_y;
            self.table.rows_without_y += usize::from(lacks_y);
            self.is_header_stamped = parts.had_time_stamp;
            self.line_above_rows = (is_stray && !is_run).then_some(Line { text: parts.content, ..line });
            if !lacks_y {
                self.add_line_above(Line { text: words, ..line });
            }
        } else if !words.trim().is_empty() && gap.text.len() < MAX_GAP_TEXT {
            gap.text.push_str(words.trim());
            gap.text.push('\n');
        }
        if let Some(misfit) = misfit.filter(|_| is_stray && self.has_rows()) {
            let message = format!("line {}: {}", line.number, self.why_not_a_row(misfit, cells));
            if self.is_damaged_row(cells) {
                return Err(Error::File(message));
            }
            gap.stray_line_message.get_or_insert(message);
        }
        self.open_gap = Some(gap);
        Ok(())
    }

    /// A ruled line, such as `|---|---|`, has no words.
    fn add_line_above(&mut self, line: Line<'a>) {
        if line.text.contains(|character: char| character.is_alphanumeric() || character == '%') {
            if self.lines_above.len() == MAX_HEADER_LINES {
                self.lines_above.remove(0);
            }
            self.lines_above.push(line);
        }
    }

    /// Whether a line that is not a row is too like the rows before it to be a title.
    fn is_damaged_row(&self, cells: &[Cell]) -> bool {
        let pattern = &self.form.pattern;
        let Some(first) = cells.get(pattern.first_position()) else { return false };
        let begins_as_a_row =
            first.number.is_some() && first.label == pattern.slots[0].label && first.unit == pattern.slots[0].unit;
        let is_beside_text = !pattern.has_text_before && cells[..pattern.first_position()].iter().any(Cell::is_text);
        let filled_len = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let is_like_a_row = filled_len == pattern.width() || !cells.iter().any(Cell::is_text);
        pattern.slots.len() > 1 && begins_as_a_row && is_like_a_row && !is_beside_text
    }

    fn why_not_a_row(&self, misfit: Misfit, cells: &[Cell]) -> String {
        let advice = "correct it, or start the line with # if it is a comment";
        match misfit {
            Misfit::Cell(text) if cells.iter().any(|cell| cell.text == text && cell.number.is_some()) => {
                format!("{} has another label or unit than the numbers above it; {advice}", quoted(text))
            }
            Misfit::Cell(text) => format!("{} is not a number; {advice}", quoted(text)),
            Misfit::NoNumbers | Misfit::TooManyNumbers => format!(
                "{} where the other rows have {}; correct it, or name the decimal mark with --decimal",
                counted(cells.iter().filter(|cell| cell.number.is_some()).count(), "column"),
                self.form.pattern.slots.len()
            ),
        }
    }

    fn finish(self) -> Result<Option<Table>> {
        if !self.has_rows() {
            return Ok(None);
        }
        let Self { form, mut table, lines_above, line_above_rows, thousands, .. } = self;
        thousands.finish()?;
        if let Some(line) = line_above_rows
            && is_spoilt_row(line.text, &table, form)
        {
            return Err(Error::File(format!(
                "line {}: {} is not all numbers; correct it, or start the line with # if it is a title",
                line.number,
                quoted(line.text)
            )));
        }
        check_labels_do_not_take_turns(&table, form)?;
        let texts: Vec<&str> = lines_above.iter().map(|line| line.text.trim()).collect();
        table.gaps[0].text = texts.join("\n");
        add_headings(&mut table, &lines_above, form);
        // A line of the sample that turned out to be a title may have had a column of its own.
        table.columns.retain(|column| !column.values.is_empty());
        table.remove_empty_end();
        Ok(Some(table))
    }
}

/// A rig may print each value of a sample in a line of its own. Only those of one label would then be rows.
fn check_labels_do_not_take_turns(table: &Table, form: &TableForm) -> Result<()> {
    let mut stray_gaps = table.gaps_among_rows().iter().filter(|gap| gap.stray_line_message.is_some());
    let are_many = !form.pattern.slots[0].label.is_empty() && 2 * stray_gaps.clone().count() > table.row_count;
    match stray_gaps.next() {
        Some(gap) if are_many => Err(Error::File(format!(
            "line {}: its lines take turns between labels; put all the values of a sample in one line",
            gap.first_line
        ))),
        _ => Ok(()),
    }
}
