//! A table as interferograms, which may stand side by side, one below another, or both.

use std::ops::Range;
use std::sync::Arc;

use super::columns::{find_column, list_columns};
use super::sections::{burst_height, sections_by_gaps, sections_by_x};
use super::table::Table;
use crate::formats::block::{Block, Scans};
use crate::formats::labels::{self, Keywords};
use crate::model::text::exact;
use crate::model::{Axis, Direction, Error, Result, Scan};
use crate::settings::Settings;

/// A column with one of these in its name is a scan of its own.
const SCAN_NAMES: Keywords = Keywords::whole_words(&["scan", "sweep"]);
const BACKWARD_NAMES: Keywords = Keywords::whole_words(&["backward"]);
/// What follows `direction:` above a backward scan begins with one of these, as 1, -1, backward and reverse do.
const BACKWARD_DIRECTIONS: [char; 4] = ['1', '-', 'b', 'r'];
/// A step of x that is off by more than this share of the usual one shows a missing or repeated sample.
const STEP_TOLERANCE: f64 = 0.5;

/// `first_column_step` is the usual step of the first column, if that could be an axis.
/// Fails if it is not clear which column is the detector's, and wherever a sample may be missing.
pub fn read_scans(table: &Table, settings: &Settings, first_column_step: Option<f64>) -> Result<Block> {
    let roles = ColumnRoles::of(table, settings, first_column_step)?;
    let sections = match roles.x_step {
        Some(_) => sections_by_x(table)?,
        None => sections_by_gaps(table, &table.columns[roles.signals[0]])?,
    };
    // With a position for each sample, it does not matter if one is missing.
    if let Some(step) = roles.x_step
        && roles.position.is_none()
    {
        for rows in &sections {
            check_even_steps(table, rows, step)?;
        }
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

    let axis = roles.x_step.is_some().then(|| Axis::Listed(table.columns[0][sections[0].clone()].into()));
    let step_cm = axis.as_ref().and_then(|axis| path_step_cm(axis, &table.names[0]));
    let mut block = Block::of_scans("interferogram", Scans { scans, axis, ..Scans::default() });
    if let Some(step_cm) = step_cm {
        block.record_step(step_cm);
    }
    Ok(block)
}

/// What each column is, by its index.
struct ColumnRoles {
    /// The usual step of the first column, if that is x: an index, a time or a path difference.
    x_step: Option<f64>,
    /// The detector's. If there are several, each is a scan.
    signals: Vec<usize>,
    /// The reference laser's.
    reference: Option<usize>,
    /// The stage position's.
    position: Option<usize>,
}

impl ColumnRoles {
    fn of(table: &Table, settings: &Settings, first_column_step: Option<f64>) -> Result<Self> {
        let reference = chosen_or_named(table, settings.reference.as_deref(), &["reference", "laser"])?;
        let position = chosen_or_named(table, settings.position.as_deref(), &["position"])?;
        let signal = chosen_or_named(table, settings.signal.as_deref(), &["signal", "detector"])?;
        let has_role = |column: usize| [reference, position, signal].contains(&Some(column));

        let x_step = first_column_step.filter(|_| table.columns.len() > 1 && !has_role(0));
        let first_after_x = if x_step.is_some() { 1 } else { 0 };
        let signals = match signal {
            Some(signal) => vec![signal],
            None => (first_after_x..table.columns.len()).filter(|&column| !has_role(column)).collect(),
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
        Ok(Self { x_step, signals, reference, position })
    }

    /// The numbers of `column` in `rows`. Fails if one is missing.
    fn samples(&self, table: &Table, column: usize, rows: &Range<usize>) -> Result<Arc<Vec<f64>>> {
        let values = &table.columns[column];
        // Of several scans side by side, some may be shorter.
        let end = if self.signals.len() > 1 { values.len().clamp(rows.start, rows.end) } else { rows.end };
        let has_no_number = |&row: &usize| values.get(row).is_none_or(|value| value.is_nan());
        if let Some(row) = (rows.start..end).find(has_no_number) {
            let message = format!(
                "column {} has no number; fill it in, since leaving it out would shift every later sample",
                column + 1
            );
            return Err(table.error_at(row, message));
        }
        Ok(Arc::new(values.get(rows.start..end).unwrap_or_default().to_vec()))
    }
}

/// The column that the user has `chosen`, or else the first of several that has one of the `usual_names`.
fn chosen_or_named(table: &Table, chosen: Option<&str>, usual_names: &[&str]) -> Result<Option<usize>> {
    match chosen {
        Some(wanted) => find_column(table, wanted).map(Some),
        None if table.columns.len() == 1 => Ok(None),
        None => Ok(table.names.iter().position(|name| usual_names.contains(&name.to_lowercase().as_str()))),
    }
}

/// Whether most of `columns` have a centre burst, or all are named as scans.
fn are_scans_side_by_side(table: &Table, columns: &[usize]) -> bool {
    let with_burst = columns.iter().filter(|&&column| burst_height(&table.columns[column]) > 0.0).count();
    2 * with_burst > columns.len() || columns.iter().all(|&column| SCAN_NAMES.occur_in(&table.names[column]))
}

/// An x column shows a missing or repeated sample.
fn check_even_steps(table: &Table, rows: &Range<usize>, usual_step: f64) -> Result<()> {
    let x = &table.columns[0];
    let is_uneven = |&row: &usize| ((x[row] - x[row - 1]) / usual_step - 1.0).abs() > STEP_TOLERANCE;
    let Some(row) = (rows.start + 1..rows.end).find(is_uneven) else { return Ok(()) };
    let message = format!(
        "{} follows {}, so a sample is missing or repeated; correct it, since it would shift every later one",
        exact(x[row]),
        exact(x[row - 1])
    );
    Err(table.error_at(row, message))
}

/// A scan is forward unless its column's name, or a line such as `# direction: 1` above it, says otherwise.
fn direction_of(table: &Table, column: usize, first_row: usize) -> Direction {
    if BACKWARD_NAMES.occur_in(&table.names[column]) {
        return Direction::Backward;
    }
    let Some(gap) = table.gap_before(first_row) else { return Direction::Forward };
    let heading = gap.text.to_lowercase();
    let after_keyword = heading.split("direction").nth(1).unwrap_or("");
    let stated_direction = after_keyword.trim_start_matches([':', '=', ' ']);
    Direction::backward_if(stated_direction.starts_with(BACKWARD_DIRECTIONS))
}

/// The path difference between samples, if `x_name` says that the axis is that, and in which unit.
fn path_step_cm(axis: &Axis, x_name: &str) -> Option<f64> {
    let unit = labels::path_difference_unit(x_name)?;
    Some(axis.mean_step().abs() * unit.cm())
}
