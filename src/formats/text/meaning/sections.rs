//! Where one scan or spectrum ends and the next begins, in a file that has them one below another.
//!
//! A section is the range of the rows that belong to one.

use std::ops::Range;

use crate::dsp::scan::survey::Survey;
use crate::formats::labels::Keywords;
use crate::formats::shape::{axis_step, is_smooth_axis};
use crate::formats::text::table::{Column, Gap, Table};
use crate::model::{Error, MIN_SCAN_POINTS, Result};

/// A line with one of these announces a scan.
const SCAN_HEADINGS: Keywords = Keywords::whole_words(&["scan", "sweep", "direction"]);
/// The centre bursts of one file's scans differ in height by less than this factor.
const MAX_BURST_RATIO: f64 = 3.0;
/// A burst that a gap has cut peaks within so many samples of that gap.
const EDGE_SAMPLES: usize = 4;
/// A whole burst keeps more than this share of its height without those samples.
const MIN_SHARE_WITHIN_EDGES: f64 = 0.9;

/// The height of the centre burst, or 0 if there is none.
pub fn burst_height(samples: &[f64]) -> f64 {
    if samples.len() < MIN_SCAN_POINTS {
        return 0.0;
    }
    let excursion = Survey::of(samples).largest_excursion(samples);
    if excursion.is_burst { excursion.amplitude } else { 0.0 }
}

fn repeats_start(x: &[f64], row: usize) -> bool {
    x[row] == x[0] && x[row + 1] == x[1]
}

/// The sections of scans that have an x column.
pub fn sections_by_x(table: &Table, x_column: &Column) -> Result<Vec<Range<usize>>> {
    sections_where(table, x_column, false, repeats_start)
}

/// The same for spectra, which may each have points of their own. So one also begins where an axis leaps back over most
/// of its range. The pieces of one spectrum overlap less, or not at all.
pub fn sections_of_spectra(table: &Table, x_column: &Column, may_end: bool) -> Result<Vec<Range<usize>>> {
    let direction = axis_step(&x_column.values).filter(|_| is_smooth_axis(&x_column.values)).map_or(0.0, f64::signum);
    let starts_over = |x: &[f64], row: usize| {
        let covered = direction * (x[row - 1] - x[0]);
        let leap_back = direction * (x[row - 1] - x[row]);
        let goes_over_it_again = || {
            x[row..]
                .iter()
                .take_while(|next| direction * (*next - x[row]) >= 0.0)
                .take(row)
                .any(|next| direction * (next - x[0]) > 0.5 * covered)
        };
        covered > 0.0 && leap_back > 0.5 * covered && goes_over_it_again()
    };
    sections_where(table, x_column, may_end, |x, row| repeats_start(x, row) || starts_over(x, row))
}

/// With an x column, a section begins at each row where x `starts_again`. Fails on a stray line anywhere else, and on an empty x,
/// unless x `may_end` before the table does.
fn sections_where(
    table: &Table,
    x_column: &Column,
    may_end: bool,
    starts_again: impl Fn(&[f64], usize) -> bool,
) -> Result<Vec<Range<usize>>> {
    let x = &x_column.values;
    let end = (x.len() < table.row_count && (!may_end || x.len() < 2)).then_some(x.len());
    if let Some(row) = x_column.first_empty_row.or(end) {
        let why = "fill it in, since leaving it out would shift every later value";
        return Err(table.error_at(row, format!("column {} is empty; {why}", x_column.number)));
    }
    if let Some(row) = x.iter().position(|x| x.is_nan()) {
        return Err(table.error_at(row, "x is not a number; correct it"));
    }
    let later_starts: Vec<usize> = (2..x.len().saturating_sub(1)).filter(|row| starts_again(x, *row)).collect();
    for gap in table.gaps_among_rows() {
        let parts_sections = later_starts.binary_search(&gap.next_row).is_ok();
        if !parts_sections {
            gap.refuse_stray_line()?;
        }
    }
    Ok(cut_before(later_starts, x.len()))
}

/// Without an x column, a gap among the rows may part two scans, mean nothing, or be a lost sample. It parts
/// scans if every stretch of `signal` has a centre burst, or if it has a heading as the first scan has.
/// Fails on any other gap that could be a lost sample.
pub fn sections_by_gaps(table: &Table, signal: &[f64]) -> Result<Vec<Range<usize>>> {
    let all_gaps = table.gaps_among_rows();
    let gaps = &all_gaps[..all_gaps.partition_point(|gap| gap.next_row < signal.len())];
    if is_double_spaced(gaps, signal.len()) {
        return Ok(cut_before([], signal.len()));
    }
    let stretches = cut_before(gaps.iter().map(|gap| gap.next_row), signal.len());
    let every_gap_parts_scans = each_has_a_whole_burst(&stretches, signal);
    let has_heading = |gap: &Gap| SCAN_HEADINGS.occur_in(&gap.text);
    let first_scan_has_heading = has_heading(table.gap_above_rows());
    let (between_scans, within_scans): (Vec<&Gap>, Vec<&Gap>) =
        gaps.iter().partition(|gap| every_gap_parts_scans || (first_scan_has_heading && has_heading(gap)));

    for gap in &within_scans {
        gap.refuse_stray_line()?;
    }
    // A row that has anything else in it would leave that behind.
    let is_bare_column = matches!(&table.columns[..], [only] if only.number == 1);
    if is_bare_column && let Some(gap) = within_scans.iter().find(|gap| gap.text.is_empty()) {
        return Err(Error::File(format!(
            "line {} is empty, and could be a missing sample, which would shift every later one; fill it in or delete it, or put \"# scan\" above each scan",
            gap.first_line
        )));
    }
    Ok(cut_before(between_scans.iter().map(|gap| gap.next_row), signal.len()))
}

/// Whether the same harmless gap stands between every two rows.
fn is_double_spaced(gaps: &[Gap], row_count: usize) -> bool {
    let is_like_the_first = |gap: &Gap| gap.stray_line_message.is_none() && gap.line_count() == gaps[0].line_count();
    gaps.len() + 1 == row_count && gaps.iter().all(is_like_the_first)
}

fn each_has_a_whole_burst(stretches: &[Range<usize>], signal: &[f64]) -> bool {
    let heights: Vec<f64> = stretches.iter().map(|rows| burst_height(&signal[rows.clone()])).collect();
    let highest = heights.iter().copied().fold(0.0, f64::max);
    // The two halves of a burst that a gap has cut are not two bursts.
    let is_clear_of_edges = |rows: &Range<usize>, height: f64| {
        let within_edges = &signal[rows.start + EDGE_SAMPLES..rows.end - EDGE_SAMPLES];
        burst_height(within_edges) > MIN_SHARE_WITHIN_EDGES * height
    };
    let mut stretches_and_heights = stretches.iter().zip(heights);
    stretches_and_heights.all(|(rows, height)| height > highest / MAX_BURST_RATIO && is_clear_of_edges(rows, height))
}

/// The rows from 0 to `row_count`, cut before each of `later_starts`.
fn cut_before(later_starts: impl IntoIterator<Item = usize>, row_count: usize) -> Vec<Range<usize>> {
    let mut sections = Vec::new();
    let mut start = 0;
    for end in later_starts.into_iter().chain([row_count]) {
        sections.push(start..end);
        start = end;
    }
    sections
}
