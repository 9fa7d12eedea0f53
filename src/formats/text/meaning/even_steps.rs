//! What the x of an interferogram shows of how evenly it was sampled.

use std::ops::Range;

use crate::formats::labels::AxisKind;
use crate::formats::shape::axis_step;
use crate::formats::text::table::{Column, Table};
use crate::model::text::exact;
use crate::model::{Note, NoteKind, Result};

/// A step of x that is off by more than this share of the usual one shows a missing or repeated sample.
const STEP_TOLERANCE: f64 = 0.5;
/// With more than one such step in so many, x is no clock or scale of the samples at all.
const ROWS_PER_LOST_SAMPLE: usize = 16;

/// Fails where x shows a missing or repeated sample. Gives a warning if a time or a length is uneven throughout.
pub fn check_even_steps(
    table: &Table,
    x_column: &Column,
    kind: Option<&AxisKind>,
    rows: &Range<usize>,
) -> Result<Option<Note>> {
    let x = &x_column.values;
    let usual_step = axis_step(&x[rows.clone()]).or_else(|| axis_step(x)).unwrap_or(1.0);
    let is_uneven = |&row: &usize| ((x[row] - x[row - 1]) / usual_step - 1.0).abs() > STEP_TOLERANCE;
    let uneven_rows: Vec<usize> = (rows.start + 1..rows.end).filter(is_uneven).collect();
    let is_time = kind == Some(&AxisKind::Time);
    let is_length = !is_time && kind.is_some_and(|kind| *kind != AxisKind::Index);

    let is_uneven_throughout = (is_time || is_length) && uneven_rows.len() > 1 + rows.len() / ROWS_PER_LOST_SAMPLE;
    if let Some(&row) = uneven_rows.first().filter(|_| !is_uneven_throughout) {
        let message = format!(
            "{} follows {}, so a sample is missing or repeated; correct it, since it would shift every later one",
            exact(x[row]),
            exact(x[row - 1])
        );
        return Err(table.error_at(row, message));
    }
    let text = if is_time && is_uneven_throughout {
        "the times are uneven, so the result is right only if the samples were taken at even steps of path".into()
    } else if is_length && (is_uneven_throughout || strays_from_grid(&x[rows.clone()])) {
        format!(
            "x is not evenly spaced, but the samples are taken to be; --position {} resamples them, with --step as the path difference of one unit of x",
            x_column.number
        )
    } else {
        return Ok(None);
    };
    Ok(Some(Note::warning(NoteKind::UnevenSamples, text)))
}

/// Whether small errors in the steps add up, so that some sample is nearer to another's place than to its own.
fn strays_from_grid(x: &[f64]) -> bool {
    let mean_step = (x[x.len() - 1] - x[0]) / (x.len().max(2) - 1) as f64;
    x.iter().enumerate().any(|(index, own)| ((own - x[0]) / mean_step - index as f64).abs() > STEP_TOLERANCE)
}
