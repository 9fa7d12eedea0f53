//! A table as interferograms, which may stand side by side, one below another, or both.

use std::ops::Range;
use std::sync::Arc;

use super::columns::{ChosenColumns, list_columns};
use super::even_steps::check_even_steps;
use super::sections::{burst_height, sections_by_gaps, sections_by_x};
use super::x_columns::XColumns;
use crate::formats::block::{Block, Scans};
use crate::formats::hints::Hints;
use crate::formats::labels::{self, AxisKind, Keywords};
use crate::formats::shape::axis_step;
use crate::formats::text::table::{Column, Table};
use crate::model::text::rounded;
use crate::model::{Axis, Direction, Error, Note, NoteKind, Result, Scan};

/// A column with one of these in its name is a scan of its own.
const SCAN_NAMES: Keywords = Keywords::whole_words(&["scan", "sweep"]);
const BACKWARD_NAMES: Keywords = Keywords::whole_words(&["backward"]);
/// What follows `direction:` above a backward scan begins with one of these, as 1, -1, backward and reverse do.
const BACKWARD_DIRECTIONS: [char; 4] = ['1', '-', 'b', 'r'];

/// Fails if it is not clear which column is the detector's, and wherever a sample may be missing.
pub fn read_scans(table: &Table, x: &XColumns, chosen: &ChosenColumns, hints: Hints) -> Result<Block> {
    let roles = ColumnRoles::of(table, x, chosen)?;
    let x_column = roles.x.map(|index| &table.columns[index]);
    let x_kind = x.label.as_ref().map(|label| &label.kind);
    let sections = match x_column {
        Some(x_column) => sections_by_x(table, x_column)?,
        None => sections_by_gaps(table, &table.columns[roles.signals[0]].values)?,
    };
    let mut notes = Vec::new();
    // With a position for each sample, it does not matter if one is missing.
    if let Some(x_column) = x_column.filter(|_| roles.position.is_none()) {
        for rows in &sections {
            notes.extend(check_even_steps(table, x_column, x_kind, rows)?);
        }
        notes.truncate(1);
    }

    let mut scans = Vec::new();
    for rows in &sections {
        for &signal in &roles.signals {
            let samples_of = |column: usize| roles.samples(table, column, rows);
            scans.push(Scan {
                number: scans.len() as u64 + 1,
                direction: direction_of(table, signal, rows.start),
                signal: samples_of(signal)?,
                reference: roles.reference.map(samples_of).transpose()?,
                position: roles.position.map(samples_of).transpose()?,
                ..Scan::default()
            });
        }
    }

    let axis = x_column.map(|x_column| Axis::Listed(x_column.values[sections[0].clone()].into()));
    // The x step in cm, if the heading gives a length as its unit.
    let x_step = x_column
        .zip(axis.as_ref())
        .and_then(|(column, axis)| Some(axis.mean_step().abs() * labels::length_unit(&column.name())?.cm()));
    let mut block = Block::of_scans("interferogram", Scans { scans, axis, ..Scans::default() });
    block.notes = notes;
    match (x_kind, x_step) {
        (Some(AxisKind::PathDifference), Some(step_cm)) => block.record_step(step_cm),
        (_, Some(step_cm)) if !hints.has_step() => block.notes.push(note_on_travel(step_cm)),
        (Some(AxisKind::Time), _) if !hints.has_step() => {
            let text = "x is time, which does not tell how far the mirror moved";
            block.notes.push(Note::new(NoteKind::StepUnknown, text));
        }
        _ => {}
    }
    Ok(block)
}

fn note_on_travel(step_cm: f64) -> Note {
    let [once, twice] = [1.0, 2.0].map(|times| rounded(times * 1e4 * step_cm, 6));
    let text = format!(
        "x steps by {once} µm; the step is {twice}um if that is the travel of a Michelson's mirror, and {once}um if it is path difference"
    );
    Note::new(NoteKind::StepUnknown, text)
}

/// What each column is, by its index.
struct ColumnRoles {
    /// An index, a time or a length.
    x: Option<usize>,
    /// The detector's. If there are several, each is a scan.
    signals: Vec<usize>,
    /// The reference laser's.
    reference: Option<usize>,
    /// The stage position's.
    position: Option<usize>,
}

impl ColumnRoles {
    fn of(table: &Table, x: &XColumns, chosen: &ChosenColumns) -> Result<Self> {
        let named = |usual_names: &[&str]| {
            let is_taken = |index: &usize| chosen.has_channel(*index) || chosen.x == Some(*index);
            let mut free = (0..table.columns.len()).filter(|index| table.columns.len() > 1 && !is_taken(index));
            free.find(|index| usual_names.contains(&table.columns[*index].name().to_lowercase().as_str()))
        };
        let reference = chosen.reference.or_else(|| named(&["reference", "laser"]));
        let position = chosen.position.or_else(|| named(&["position"]));
        let signal = chosen.signal.or_else(|| named(&["signal", "detector"]));
        let has_role = |column: usize| [reference, position, signal].contains(&Some(column));

        let signals = match signal {
            Some(signal) => vec![signal],
            None => (0..table.columns.len()).filter(|&column| x.is_y(column) && !has_role(column)).collect(),
        };
        let is_clear = match signals.len() {
            0 => false,
            1 => true,
            _ => reference.is_none() && position.is_none() && are_scans_side_by_side(table, &signals),
        };
        if !is_clear {
            return Err(Error::Setting(format!(
                "it is not clear which column is the detector's; name it with --signal, and a laser's with --reference; {}",
                list_columns(table)
            )));
        }
        let x = x.main.filter(|main| !has_role(*main) && axis_step(&table.columns[*main].values).is_some());
        Ok(Self { x, signals, reference, position })
    }

    /// The numbers of `column` in `rows`. Fails if one is missing.
    fn samples(&self, table: &Table, column: usize, rows: &Range<usize>) -> Result<Arc<Vec<f64>>> {
        let Column { number, values, .. } = &table.columns[column];
        // Of several scans side by side, some may be shorter.
        let end = if self.signals.len() > 1 { values.len().clamp(rows.start, rows.end) } else { rows.end };
        let has_no_number = |&row: &usize| values.get(row).is_none_or(|value| value.is_nan());
        if let Some(row) = (rows.start..end).find(has_no_number) {
            let message = format!(
                "column {number} has no number; fill it in, since leaving it out would shift every later sample"
            );
            return Err(table.error_at(row, message));
        }
        Ok(Arc::new(values.get(rows.start..end).unwrap_or_default().to_vec()))
    }
}

/// Whether most of `columns` have a centre burst, or all are named as scans.
fn are_scans_side_by_side(table: &Table, columns: &[usize]) -> bool {
    let with_burst = columns.iter().filter(|&&column| burst_height(&table.columns[column].values) > 0.0).count();
    2 * with_burst > columns.len() || columns.iter().all(|&column| SCAN_NAMES.occur_in(&table.columns[column].name()))
}

/// A scan is forward unless its column's name, or a line such as `# direction: 1` above it, says otherwise.
fn direction_of(table: &Table, column: usize, first_row: usize) -> Direction {
    if BACKWARD_NAMES.occur_in(&table.columns[column].name()) {
        return Direction::Backward;
    }
    let Some(gap) = table.gap_before(first_row) else { return Direction::Forward };
    let heading = gap.text.to_lowercase();
    let after_keyword = heading.split("direction").nth(1).unwrap_or("");
    let stated_direction = after_keyword.trim_start_matches([':', '=', ' ']);
    Direction::backward_if(stated_direction.starts_with(BACKWARD_DIRECTIONS))
}
