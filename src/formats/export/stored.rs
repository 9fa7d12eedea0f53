//! Scans and traces as a table, with the values that their file stores.

use std::sync::Arc;

use super::table::{Column, MAX_VALUES, Table};
use crate::formats::trace::Trace;
use crate::model::{Axis, Error, Result, Scan};

/// Scans as columns, on the axis that the file stores if that fits them.
pub fn table_of_scans(scans: &[Scan], stored_axis: Option<&Axis>) -> Table {
    let longest = scans.iter().map(|scan| scan.signal.len()).max().unwrap_or(0);
    let axis = match stored_axis {
        Some(axis) if axis.len() == longest => axis.clone(),
        _ => Axis::stepped(0.0, 1.0, longest),
    };
    let only_counts = axis.first() == 0.0 && axis.mean_step() == 1.0;
    let x_name = if only_counts { "index" } else { "x" };
    let column_of = |scan: &Scan| Column::new("scan", Some(scan.number as usize), Arc::clone(&scan.signal));
    Table::stored(x_name.into(), axis, scans.iter().map(column_of).collect())
}

/// Traces with different x get a row for every x that any has, and NaN in the rows of the others.
pub fn table_of_traces(traces: &[Trace]) -> Result<Table> {
    let first = &traces[0];
    if traces.iter().any(|trace| trace.unit != first.unit) {
        return Err(Error::Data("its traces have different units of x; choose one with --scan".into()));
    }
    let has_one_axis = traces.iter().all(|trace| trace.axis == first.axis);
    let axis = if has_one_axis { first.axis.clone() } else { every_x(traces) };
    if !has_one_axis && axis.len() * traces.len() > MAX_VALUES {
        return Err(Error::Data(format!("a table is limited to {MAX_VALUES} values; choose a trace with --scan")));
    }
    let mut columns = Vec::new();
    for (number, trace) in (1..).zip(traces) {
        let mut values = trace.values.clone();
        if !has_one_axis {
            values = vec![f64::NAN; axis.len()];
            trace.axis.iter().zip(&trace.values).for_each(|(x, y)| values[axis.nearest(x)] = *y);
        }
        columns.push(Column::new(&trace.y.column_name(), (traces.len() > 1).then_some(number), Arc::new(values)));
    }
    Ok(Table::stored(first.x_name(), axis, columns))
}

fn every_x(traces: &[Trace]) -> Axis {
    let mut x: Vec<f64> = traces.iter().flat_map(|trace| trace.axis.iter()).collect();
    x.sort_by(f64::total_cmp);
    x.dedup();
    Axis::Listed(x.into())
}
