//! A table as spectra: each column that is no axis, on the x that belongs to it.

use std::ops::Range;

use super::axis_label::{AxisLabel, label_in_heading};
use super::columns::ChosenColumns;
use super::records::Records;
use super::sections::sections_of_spectra;
use super::x_columns::XColumns;
use super::x_unit::x_unit;
use super::y_quantity::YLabels;
use crate::formats::block::Block;
use crate::formats::labels;
use crate::formats::reading::Reading;
use crate::formats::text::table::{Column, Table};
use crate::formats::trace::Trace;
use crate::model::text::exact;
use crate::model::{Axis, Caption, Error, Result};
use crate::settings::Settings;

/// The spectra that share an x, by the indices of their columns.
struct Group {
    x: usize,
    y_columns: Vec<usize>,
}

/// Fails on a repeated x, and on a lone empty cell in the only spectrum.
pub fn read_spectra(
    table: &Table,
    records: &Records,
    x: &XColumns,
    chosen: &ChosenColumns,
    settings: &Settings,
    reading: &mut Reading,
) -> Result<Block> {
    // Rows in no order have no column that looks like an axis.
    let main = x.main.unwrap_or(0);
    let all_groups = groups_of(x, main);
    let all_y: Vec<usize> = all_groups.iter().flat_map(|group| group.y_columns.iter().copied()).collect();
    if all_y.is_empty() || chosen.signal == Some(main) {
        return Err(Error::File("a spectrum needs two columns, x and y, and there is one".into()));
    }
    let y_labels = YLabels::of(table, records, &all_y);

    let heading_lines = table.columns.iter().map(|column| column.heading.len()).max().unwrap_or(0);
    let mut traces = Vec::new();
    for group in chosen_groups(all_groups, chosen) {
        let x_column = &table.columns[group.x];
        let label: Option<AxisLabel> =
            if group.x == main { x.label.clone() } else { label_in_heading(x_column).or(x.label.clone()) };
        let unit = x_unit(label.as_ref(), records, settings, reading);
        let sections = sections_of_spectra(table, x_column, all_y.len() > 1)?;
        for rows in sections.clone() {
            check_no_x_twice(table, x_column, &rows)?;
            let of_section = if sections.len() > 1 { name_of_section(table, rows.start, heading_lines) } else { None };
            let axis = Axis::Listed(x_column.values[rows.clone()].into());
            for column in group.y_columns.iter().map(|index| &table.columns[*index]) {
                let values = values_in(table, column, &rows, all_y.len() > 1)?;
                let y = y_labels.decide(column, &values, settings, reading);
                let mut trace = Trace::new(axis.clone(), values, unit.clone(), y);
                trace.keep_density_of(&column.name());
                let of_column = name_of_column(column, x_column, &y_labels);
                let names: Vec<String> = of_section.iter().cloned().chain(of_column).collect();
                trace.caption = Caption::named(names.join(" "));
                traces.push(trace);
            }
        }
    }
    Ok(Block::of_traces("spectrum", traces))
}

/// Each y goes with the x before it, or with the first x if there is none. Where the table ends in an x, as y, x, y, x
/// does, it goes with the x after it.
fn groups_of(x: &XColumns, main: usize) -> Vec<Group> {
    let is_axis = |index: usize| index == main || x.is_axis[index];
    let indices: Vec<usize> = (0..x.is_axis.len()).filter(|index| is_axis(*index) || x.is_y(*index)).collect();
    let has_x_after_y =
        indices.first().is_some_and(|first| !is_axis(*first)) && indices.last().is_some_and(|last| is_axis(*last));
    let mut groups: Vec<Group> = Vec::new();
    let mut waiting = Vec::new();
    for run in indices.chunk_by(|left, right| is_axis(*left) == is_axis(*right)) {
        if is_axis(run[0]) {
            let x = if run.contains(&main) { main } else { run[0] };
            groups.push(Group { x, y_columns: std::mem::take(&mut waiting) });
        } else if let Some(group) = groups.last_mut().filter(|_| !has_x_after_y) {
            group.y_columns.extend(run);
        } else {
            waiting.extend(run);
        }
    }
    groups
}

/// The groups, with only what `--signal` and `--x-column` choose.
fn chosen_groups(mut groups: Vec<Group>, chosen: &ChosenColumns) -> Vec<Group> {
    if let Some(signal) = chosen.signal {
        let own_group = groups.iter().find(|group| group.y_columns.contains(&signal)).unwrap_or(&groups[0]);
        return vec![Group { x: chosen.x.unwrap_or(own_group.x), y_columns: vec![signal] }];
    }
    if let Some(x) = chosen.x {
        let has_own_y = groups.iter().any(|group| group.x == x && !group.y_columns.is_empty());
        let of_x = groups.into_iter().filter(|group| group.x == x || !has_own_y);
        return vec![Group { x, y_columns: of_x.flat_map(|group| group.y_columns).collect() }];
    }
    groups.retain(|group| !group.y_columns.is_empty());
    groups
}

/// What the heading says besides the quantity. Some programs put the name above x.
fn name_of_column(column: &Column, x_column: &Column, y_labels: &YLabels) -> Option<String> {
    let is_name = |line: &&str| y_labels.is_headed_with_name(column) || !labels::is_only_a_label(line);
    let own: Vec<&str> = column.heading.iter().map(String::as_str).filter(is_name).collect();
    let has_line_more = x_column.heading.len() > column.heading.len();
    let above_x = x_column.heading.first().filter(|line| has_line_more && labels::axis_kind(line).is_none());
    if own.is_empty() { above_x.cloned() } else { Some(own.join(" ")) }
}

/// The text beside the rows of a section, or else the last line above them that is none of the table's `heading_lines`.
fn name_of_section(table: &Table, first_row: usize, heading_lines: usize) -> Option<String> {
    let is_heading = |line: &&str| {
        heading_lines > 0
            && table.gap_above_rows().text.lines().rev().take(heading_lines).any(|heading| heading == *line)
    };
    let above = || table.gap_before(first_row)?.text.lines().rfind(|line| !is_heading(line));
    table.row_name(first_row).or_else(above).map(String::from)
}

fn check_no_x_twice(table: &Table, x_column: &Column, rows: &Range<usize>) -> Result<()> {
    let x = &x_column.values;
    let mut rows_by_x: Vec<usize> = rows.clone().collect();
    rows_by_x.sort_by(|&left, &right| x[left].total_cmp(&x[right]));
    let Some(&[_, repeat]) = rows_by_x.windows(2).find(|pair| x[pair[0]] == x[pair[1]]) else { return Ok(()) };
    Err(table.error_at(repeat, format!("x = {} occurs twice; keep one row for each x", exact(x[repeat]))))
}

/// Of several spectra on one x, some may cover less of it, and a program may save a band without light as empty cells.
/// Those are NaN. In the only spectrum, a lone empty cell is more likely a slip.
fn values_in(table: &Table, column: &Column, rows: &Range<usize>, is_one_of_several: bool) -> Result<Vec<f64>> {
    let first_empty_row = column.first_empty_row.or((column.values.len() < rows.end).then_some(column.values.len()));
    let is_lone = |row: &usize| column.values.get(row + 1).is_none_or(|next| !next.is_nan());
    if let Some(row) = first_empty_row.filter(|row| !is_one_of_several && is_lone(row)) {
        return Err(table.error_at(row, format!("column {} is empty; fill it in or delete the row", column.number)));
    }
    Ok(rows.clone().map(|row| column.values.get(row).copied().unwrap_or(f64::NAN)).collect())
}
