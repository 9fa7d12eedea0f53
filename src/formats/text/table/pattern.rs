//! Where in a row the numbers stand, and what may stand beside them.

use super::cell::{Cell, PrefixedUnit, are_same};
use super::dialect::{Dialect, WHITE_SPACE};
use super::log_line::is_time_stamp;

/// How a text writes its table.
#[derive(Debug, Clone)]
pub struct TableForm {
    pub dialect: Dialect,
    pub pattern: RowPattern,
}

/// The place of a column of numbers in a row.
#[derive(Debug, Clone, PartialEq)]
pub struct Slot {
    /// Among all cells of the row, from 0.
    pub position: usize,
    /// The label that each of its cells has.
    pub label: String,
    /// The unit that its numbers are given in. A cell may have it with another prefix.
    pub unit: String,
}

impl Slot {
    /// Whether both are the same column.
    pub fn is_like(&self, other: &Self) -> bool {
        self.position == other.position
            && are_same(&self.label, &other.label)
            && are_same(PrefixedUnit::of(&self.unit).base, PrefixedUnit::of(&other.unit).base)
    }
}

#[derive(Debug, Clone)]
pub struct RowPattern {
    /// At least one, from left to right.
    pub slots: Vec<Slot>,
    /// Whether text stands straight before the first number, as a sample's name does.
    pub has_text_before: bool,
    /// Whether text stands after the last number.
    pub has_text_after: bool,
    /// Whether a time stamp stands before the first number.
    pub has_time_stamp: bool,
    /// The letters before a lone number. They must be the same in every row, or `Scan 2` would pass for a sample.
    pub letters_before: Option<String>,
}

/// Why a line is not a row.
#[derive(Debug, Clone, Copy)]
pub enum Misfit<'a> {
    NoNumbers,
    /// This cell should be a number like those of its column, or should not be there.
    Cell(&'a str),
    /// It has numbers beyond the last column.
    TooManyNumbers,
}

fn letters_in(cells: &[Cell]) -> String {
    let words = cells.iter().filter(|cell| !cell.is_empty() && !is_time_stamp(cell.text));
    words.flat_map(|cell| cell.text.chars()).filter(|character| character.is_alphabetic()).collect()
}

fn has_time_stamp(cells: &[Cell]) -> bool {
    cells.iter().any(|cell| is_time_stamp(cell.text))
}

impl RowPattern {
    /// The pattern of which `cells` would be a row, if they have any number.
    pub fn of(cells: &[Cell]) -> Option<Self> {
        let numbers = cells.iter().enumerate().filter(|(_, cell)| cell.number.is_some());
        let slots: Vec<Slot> = numbers
            .map(|(position, cell)| Slot { position, label: cell.label.into(), unit: cell.unit.into() })
            .collect();
        let before = &cells[..slots.first()?.position];
        let after = &cells[slots.last()?.position + 1..];
        Some(Self {
            has_text_before: before.last().is_some_and(Cell::is_text),
            has_text_after: after.iter().any(Cell::is_text),
            has_time_stamp: has_time_stamp(before),
            letters_before: (slots.len() == 1).then(|| letters_in(before)),
            slots,
        })
    }

    /// Whether rows of both patterns belong to one table. Text beside the numbers may come and go.
    pub fn is_like(&self, other: &Self) -> bool {
        self.slots.len() == other.slots.len()
            && self.slots.iter().zip(&other.slots).all(|(own, other)| own.is_like(other))
            && self.letters_before == other.letters_before
            && self.has_time_stamp == other.has_time_stamp
    }

    pub fn first_position(&self) -> usize {
        self.slots[0].position
    }

    /// The cells in a row, up to its last number.
    pub fn width(&self) -> usize {
        self.slots[self.slots.len() - 1].position + 1
    }
}

impl TableForm {
    /// Replaces `numbers` with those of a row that has these `cells`: one for each slot, and `None` where it is empty.
    pub fn read_row<'a>(&self, cells: &[Cell<'a>], numbers: &mut Vec<Option<f64>>) -> Result<(), Misfit<'a>> {
        numbers.clear();
        for slot in &self.pattern.slots {
            match cells.get(slot.position).filter(|cell| !cell.is_empty()) {
                None => numbers.push(None),
                Some(cell) => {
                    let number = cell.in_unit(&slot.unit).filter(|_| are_same(cell.label, &slot.label));
                    numbers.push(Some(number.ok_or(Misfit::Cell(cell.text))?));
                }
            }
        }
        if numbers.iter().all(Option::is_none) {
            return Err(cells
                .iter()
                .find(|cell| !cell.is_empty())
                .map_or(Misfit::NoNumbers, |cell| Misfit::Cell(cell.text)));
        }
        self.check_before(&cells[..self.pattern.first_position()])?;
        self.check_after(cells.get(self.pattern.width()..).unwrap_or_default())
    }

    /// Notes may stand at the side of any table, if an empty cell parts them from it.
    fn check_before<'a>(&self, cells: &[Cell<'a>]) -> Result<(), Misfit<'a>> {
        let Some(nearest) = cells.last() else { return Ok(()) };
        let pattern = &self.pattern;
        let fits = if pattern.has_time_stamp && !has_time_stamp(cells) {
            false
        } else if pattern.has_text_before {
            pattern.letters_before.as_ref().is_none_or(|letters| *letters == letters_in(cells))
        } else {
            nearest.is_empty()
        };
        if fits { Ok(()) } else { Err(Misfit::Cell(nearest.text)) }
    }

    /// A remark may end a row, unless any title that begins with a number would then pass for one.
    fn check_after<'a>(&self, cells: &[Cell<'a>]) -> Result<(), Misfit<'a>> {
        let Some(first_filled) = cells.iter().find(|cell| !cell.is_empty()) else { return Ok(()) };
        let is_plainly_a_table = self.dialect.separator != WHITE_SPACE && self.pattern.width() > 1;
        if cells[0].number.is_some() && (!self.pattern.has_text_after || self.dialect.separator == WHITE_SPACE) {
            Err(Misfit::TooManyNumbers)
        } else if self.pattern.has_text_after || is_plainly_a_table {
            Ok(())
        } else {
            Err(Misfit::Cell(first_filled.text))
        }
    }
}
