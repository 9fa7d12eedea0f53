//! Whether each spectrum or scan is a column or a row, and turning rows into columns.

use crate::formats::burst_shape::has_burst;
use crate::formats::labels::{self, AxisKind};
use crate::formats::reading::{Evidence, Reading};
use crate::formats::shape::{axis_step, counts_rows, is_smooth_axis, is_usual_spectral_range};
use crate::formats::text::table::{Column, Gap, Table};
use crate::model::text::exact;
use crate::model::{Error, MIN_SCAN_POINTS, NumberWithUnit, Result};
use crate::settings::{Layout, Settings};

const FLAG: &str = "--layout";

/// The x values of spectra that are rows.
struct RowAxis {
    x: Vec<f64>,
    /// The unit that its cells have, if any.
    unit: String,
    /// The columns before this one only tell the rows apart.
    first_column: usize,
    /// The first row that is a spectrum: 1 if x is a row of the table, and 0 if it is in the headings.
    first_row: usize,
}

/// `table` with a column for each spectrum or scan. Fails if rows and columns make equal sense.
pub fn in_columns(mut table: Table, settings: &Settings, reading: &mut Reading) -> Result<Table> {
    take_numbers_as_headings(&mut table);
    let axis = axis_in_headings(&table).or_else(|| axis_in_first_row(&table));
    let evidence = match settings.layout {
        Some(Layout::Columns) => return Ok(table),
        Some(Layout::Rows) => Evidence::Setting(FLAG),
        None => match evidence_of_rows(&table, axis.as_ref())? {
            Some(evidence) => evidence,
            None => return Ok(table),
        },
    };
    reading.add("each row as a trace", evidence, FLAG);
    table.gaps_among_rows().iter().try_for_each(Gap::refuse_stray_line)?;
    Ok(transposed(table, axis))
}

/// pandas heads nameless columns with 0, 1, 2 …, which would pass for a first point.
fn take_numbers_as_headings(table: &mut Table) {
    let first_row = row(table, 0, 0);
    let Some(later_x) = table.columns[0].values.get(1..) else { return };
    let is_numbered = first_row.len() > 1 && (0..).zip(&first_row).all(|(number, value)| f64::from(number) == *value);
    let breaks_axis = || is_smooth_axis(later_x) && !is_smooth_axis(&table.columns[0].values);
    if is_numbered && breaks_axis() && table.columns.iter().all(|column| column.heading.is_empty()) {
        table.remove_first_row();
    }
}

fn row(table: &Table, index: usize, first_column: usize) -> Vec<f64> {
    table.columns[first_column..].iter().map(|column| column.values.get(index).copied().unwrap_or(f64::NAN)).collect()
}

/// Headings such as `4000.2`, `1100 nm` or R's `X4000.2`, which run to the last column.
fn axis_in_headings(table: &Table) -> Option<RowAxis> {
    let number_in = |column: &Column| {
        let heading = column.heading.last()?.replace(',', ".");
        NumberWithUnit::parse(heading.trim_start_matches(['X', 'x']))
    };
    let mut numbers: Vec<NumberWithUnit> = table.columns.iter().rev().map_while(number_in).collect();
    numbers.reverse();
    let x: Vec<f64> = numbers.iter().map(|number| number.value).collect();
    // Programs head nameless columns with 0, 1, 2 or X1, X2, X3.
    (is_smooth_axis(&x) && !counts_rows(&x)).then(|| RowAxis {
        first_column: table.columns.len() - x.len(),
        first_row: 0,
        unit: numbers[0].unit.clone(),
        x,
    })
}

/// The first cell may be a mere filler, above the times or numbers of the rows.
fn axis_in_first_row(table: &Table) -> Option<RowAxis> {
    let with_axis_from = |first_column: usize| {
        let x = row(table, 0, first_column);
        let unit = table.columns.get(first_column)?.heading.last().cloned().unwrap_or_default();
        (table.row_count > 1 && is_smooth_axis(&x)).then_some(RowAxis { x, unit, first_column, first_row: 1 })
    };
    with_axis_from(0).or_else(|| with_axis_from(1))
}

/// Why the rows are the traces, if they are.
fn evidence_of_rows(table: &Table, axis: Option<&RowAxis>) -> Result<Option<Evidence>> {
    let Some(axis) = axis else {
        return Ok(are_rows_scans(table).then_some(Evidence::Values("the numbers run along the rows")));
    };
    let first = &table.columns[0];
    let runs_across = if axis.first_row == 1 {
        // In a table of columns, the first row belongs to an axis that runs down the first column.
        let runs_down = is_smooth_axis(&first.values)
            || labels::may_be_spectral(&first.name()) && axis_step(&first.values).is_some();
        !runs_down
    } else if axis.first_column == 0 || axis_step(&first.values).is_none() {
        true
    } else {
        are_headings_x(table, &axis.x)?
    };
    Ok(runs_across.then_some(Evidence::Values("x runs along the first row")))
}

/// Whether a table without an x is one long row, or has its bursts in its rows.
fn are_rows_scans(table: &Table) -> bool {
    let is_wide = table.columns.len() >= MIN_SCAN_POINTS && table.columns.len() > table.row_count;
    is_wide && (table.row_count == 1 || has_burst(&row(table, 0, 0)) && !has_burst(&table.columns[1].values))
}

/// Where both the `headings` and the first column run one way, one is x, and the other has the times or temperatures of
/// the spectra. Fails if nothing tells which.
fn are_headings_x(table: &Table, headings: &[f64]) -> Result<bool> {
    /// A spectrum usually has so many times more points than there are spectra.
    const POINTS_PER_SPECTRUM: usize = 4;

    let first = &table.columns[0];
    if labels::may_be_spectral(&first.name()) && !counts_rows(&first.values) {
        return Ok(false);
    }
    if !is_usual_spectral_range(headings) {
        return Ok(table.row_count < Table::MIN_POINTS_IN_A_ROW);
    }
    let is_time_or_index = matches!(labels::axis_kind(&first.name()), Some(AxisKind::Time | AxisKind::Index));
    if is_time_or_index
        || !is_usual_spectral_range(&first.values)
        || headings.len() > POINTS_PER_SPECTRUM * table.row_count
    {
        return Ok(true);
    }
    if table.row_count > POINTS_PER_SPECTRUM * headings.len() {
        return Ok(false);
    }
    Err(Error::File(format!(
        "both its first column and its headings could be x; add {FLAG} columns if each column is a spectrum, or {FLAG} rows"
    )))
}

/// The rows of `table` as columns, after one of x if there is an `axis`.
fn transposed(table: Table, axis: Option<RowAxis>) -> Table {
    let (first_row, first_column) = axis.as_ref().map_or((0, 0), |axis| (axis.first_row, axis.first_column));
    let name_of = |index: usize| match table.row_name(index) {
        Some(name) => name.into(),
        None if first_column > 0 => table.columns[0].values.get(index).map_or(String::new(), |number| exact(*number)),
        None => String::new(),
    };
    let column_of = |heading: Vec<String>, values: Vec<f64>| Column {
        heading: heading.into_iter().filter(|line| !line.is_empty()).collect(),
        values,
        ..Column::default()
    };
    let mut columns = Vec::new();
    if let Some(axis) = axis {
        let corner = match (axis.first_row, axis.first_column) {
            (1, 0) => name_of(0),
            (_, 0) => table.corner.clone(),
            _ => format!("{} {}", table.corner, table.columns[0].name()),
        };
        // What stands in the corner may as well head the names or the times below it.
        let is_about_x = |label: &String| labels::may_be_spectral(label);
        columns.push(column_of([corner, axis.unit].into_iter().filter(is_about_x).collect(), axis.x));
    }
    for index in first_row..table.row_count {
        columns.push(column_of(vec![name_of(index)], row(&table, index, first_column)));
    }
    for (number, column) in (1..).zip(&mut columns) {
        column.number = number;
    }
    let row_count = table.columns.len() - first_column;
    let gaps = vec![table.gap_above_rows().clone()];
    Table { columns, row_count, gaps, row_names: Vec::new(), is_transposed: true, ..table }
}
