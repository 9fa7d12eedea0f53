//! Finding a column of a table: the one that the user names, or the one that is x.

use super::table::Table;
use crate::dsp::numerics::statistics::median;
use crate::formats::labels;
use crate::model::text::quoted;
use crate::model::{Error, Result};
use crate::settings::Settings;

/// The most columns that a message lists.
const MAX_LISTED_COLUMNS: usize = 20;
/// So many steps are enough to tell an axis.
const MAX_STEPS_EXAMINED: usize = 100_000;
/// An axis may step back once in so many rows, as it does where the next scan begins.
const ROWS_PER_STEP_BACK: usize = 16;

/// The index of the column that `wanted` numbers from 1, or names.
pub fn find_column(table: &Table, wanted: &str) -> Result<usize> {
    if let Ok(number) = wanted.parse::<usize>()
        && (1..=table.columns.len()).contains(&number)
    {
        return Ok(number - 1);
    }
    let is_wanted = |heading_line: &str| {
        let first_word = heading_line.split([' ', '(', '[']).next();
        heading_line.eq_ignore_ascii_case(wanted) || first_word == Some(wanted)
    };
    let index = table.names.iter().position(|name| name.lines().any(is_wanted));
    index.ok_or_else(|| {
        Error::Setting(format!("there is no column or file {}; {}", quoted(wanted), list_columns(table)))
    })
}

/// The end of a message that asks the user to choose a column.
pub fn list_columns(table: &Table) -> String {
    let first_names = table.names.iter().take(MAX_LISTED_COLUMNS);
    let names: Vec<String> = first_names.filter(|name| !name.is_empty()).map(|name| quoted(name)).collect();
    if names.is_empty() {
        format!("the columns are numbered 1 to {}", table.columns.len())
    } else {
        format!("the columns are {}", names.join(", "))
    }
}

/// The median difference between neighbours, if nearly all have its sign, so that `column` can be an axis.
pub fn axis_step(column: &[f64]) -> Option<f64> {
    let mut steps: Vec<f64> = column.windows(2).take(MAX_STEPS_EXAMINED).map(|pair| pair[1] - pair[0]).collect();
    if steps.is_empty() {
        return None;
    }
    let median_step = median(&mut steps);
    let steps_back = steps.iter().filter(|step| **step * median_step <= 0.0).count();
    (median_step != 0.0 && steps_back <= steps.len() / ROWS_PER_STEP_BACK).then_some(median_step)
}

/// Brings the column whose name says that it is x to the front, unless columns are chosen by their numbers.
pub fn put_x_first(table: &mut Table, settings: &Settings) {
    let chosen_columns = [&settings.signal, &settings.reference, &settings.position];
    if chosen_columns.into_iter().flatten().any(|column| column.parse::<usize>().is_ok()) {
        return;
    }
    let Some(index) = table.names.iter().position(|name| is_name_of_x(name)) else { return };
    let column = &table.columns[index];
    let is_whole_axis = column.len() == table.row_count() && axis_step(column).is_some();
    if is_whole_axis && axis_step(&table.columns[0]).is_none() {
        table.names[..=index].rotate_right(1);
        table.columns[..=index].rotate_right(1);
    }
}

fn is_name_of_x(name: &str) -> bool {
    labels::quantity(name).is_none() && (name.eq_ignore_ascii_case("index") || labels::unit(name).is_some())
}
