//! Which column is x, and which others are no signal either: an index, the same axis in another unit, or the x of
//! another spectrum.

use super::axis_label::{AxisLabel, kind_of_column, label_in_heading, label_in_records};
use super::columns::{ChosenColumns, describe};
use super::records::Records;
use crate::formats::hints::Hints;
use crate::formats::labels::{self, AxisKind};
use crate::formats::reading::{Evidence, Reading};
use crate::formats::shape::{axis_step, counts_rows, is_smooth_axis};
use crate::formats::text::table::{Column, Table};
use crate::model::Unit;

const FLAG: &str = "--x-column";

pub struct XColumns {
    /// The index of x, if the table has one.
    pub main: Option<usize>,
    /// What the file says of that.
    pub label: Option<AxisLabel>,
    /// For each column, whether it is an axis of the same sort as x. That includes x.
    pub is_axis: Vec<bool>,
    /// For each column, whether it only counts or times the rows.
    pub is_counter: Vec<bool>,
}

impl XColumns {
    pub fn of(table: &Table, records: &Records, chosen: &ChosenColumns, hints: Hints, reading: &mut Reading) -> Self {
        let columns = &table.columns;
        let kinds: Vec<Option<AxisKind>> = columns.iter().map(kind_of_column).collect();
        let is_free = |index: usize| columns.len() > 1 && !chosen.has_channel(index);
        let main = match chosen.x {
            Some(index) => Some((index, Some(Evidence::Setting(FLAG)))),
            None => by_heading(table, &kinds, is_free).or_else(|| by_values(table, &kinds, is_free, chosen, hints)),
        };
        if let Some((index, Some(evidence))) = &main {
            reading.add(format!("{} as x", describe(&columns[*index])), evidence.clone(), FLAG);
        }
        let main = main.map(|(index, _)| index);

        let is_like_main = |main: usize, index: usize| {
            index == main || is_free(index) && is_labelled_alike(table, &kinds, [main, index], chosen.x.is_some())
        };
        let mut is_axis: Vec<bool> =
            (0..columns.len()).map(|index| main.is_some_and(|main| is_like_main(main, index))).collect();
        if let Some(main) = main {
            add_unlabelled_axes(table, main, &mut is_axis, reading);
        }
        let counts = |index: usize| {
            let is_labelled_so = matches!(kinds[index], Some(AxisKind::Time | AxisKind::Index));
            let looks_so = || is_index(table, index) || axis_step(&columns[index].values) == Some(1.0);
            is_labelled_so || main.is_some_and(|main| index < main) && looks_so()
        };
        let is_counter = (0..columns.len()).map(|index| is_free(index) && !is_axis[index] && counts(index)).collect();

        // A record is about the x that the file's own program wrote, which is its first.
        let of_records = label_in_records(records).filter(|_| main == Some(0));
        let of_heading = main.and_then(|main| label_in_heading(&columns[main]));
        let is_complete = |label: &AxisLabel| !matches!(label.kind, AxisKind::Spectral(Err(_)));
        let label = of_records.clone().filter(is_complete).or(of_heading).or(of_records);
        Self { main, label, is_axis, is_counter }
    }

    /// Whether the column may hold a signal.
    pub fn is_y(&self, column: usize) -> bool {
        !self.is_axis[column] && !self.is_counter[column]
    }
}

/// Whether the `other` column is headed as an axis like `main`. If the user has chosen x, any spectral axis is one.
fn is_labelled_alike(table: &Table, kinds: &[Option<AxisKind>], [main, other]: [usize; 2], is_x_chosen: bool) -> bool {
    let is_spectral = |index: usize| kinds[index].as_ref().is_some_and(|kind| kind.spectral_unit().is_some());
    // `Energy` is also what some programs call a single beam.
    let may_be_y = matches!(kinds[other], Some(AxisKind::Spectral(Err(_)))) && table.columns.len() == 2;
    let has_like_label = if is_spectral(other) {
        is_spectral(main) || is_x_chosen
    } else {
        kinds[main].is_some() && kinds[other] == kinds[main]
    };
    let (x, column) = (&table.columns[main], &table.columns[other]);
    let has_same_heading = !x.heading.is_empty() && column.heading == x.heading;
    (has_like_label && !may_be_y || has_same_heading) && axis_step(&column.values).is_some()
}

/// Whether a column counts the rows. The index of pandas has no heading, and may begin anywhere or be out of order.
fn is_index(table: &Table, index: usize) -> bool {
    let column = &table.columns[index];
    let lacks_heading =
        column.heading.is_empty() && table.columns.get(index + 1).is_some_and(|next| !next.heading.is_empty());
    let counts = axis_step(&column.values).is_none_or(|step| step.abs() == 1.0)
        && column.values.iter().all(|value| value.fract() == 0.0);
    counts_rows(&column.values) || lacks_heading && counts
}

/// A column and the evidence for it, which is left out for the usual case that x comes first.
type Choice = (usize, Option<Evidence>);

/// What the heading of a column makes of it, the likeliest x first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Spectral,
    BareLength,
    SpectralInOtherUnit,
    PathDifference,
}

fn by_heading(table: &Table, kinds: &[Option<AxisKind>], is_free: impl Fn(usize) -> bool) -> Option<Choice> {
    let rank = |index: usize| match kinds[index].as_ref()? {
        AxisKind::Spectral(Ok(_)) => Some(Rank::Spectral),
        AxisKind::BareLength(_) => Some(Rank::BareLength),
        AxisKind::Spectral(Err(_)) => Some(Rank::SpectralInOtherUnit),
        AxisKind::PathDifference => Some(Rank::PathDifference),
        _ => None,
    };
    // An axis that comes first yields only to one that is plainly spectral.
    let first = &table.columns[0];
    let has_axis_first = is_free(0) && axis_step(&first.values).is_some() && !is_index(table, 0);
    let is_candidate = |index: &usize| match rank(*index) {
        Some(Rank::Spectral | Rank::PathDifference) => is_free(*index),
        Some(_) => is_free(*index) && (*index == 0 || !has_axis_first),
        None => false,
    };
    let index = (0..kinds.len()).filter(is_candidate).min_by_key(|index| rank(*index))?;
    let has_rival_before_y = kinds.get(index + 1).is_some() && rank(index + 1).is_some();
    let evidence = if has_rival_before_y {
        Some(Evidence::Values("it is the first of several that could be"))
    } else {
        (index > 0).then(|| Evidence::Heading(table.columns[index].name()))
    };
    Some((index, evidence))
}

fn by_values(
    table: &Table,
    kinds: &[Option<AxisKind>],
    is_free: impl Fn(usize) -> bool,
    chosen: &ChosenColumns,
    hints: Hints,
) -> Option<Choice> {
    let columns = &table.columns;
    let is_unlabelled_axis = |index: usize| {
        let may_be_x = kinds[index].is_none() && labels::quantity(&columns[index].name()).is_none();
        is_free(index) && may_be_x && is_smooth_axis(&columns[index].values)
    };
    if is_free(0) && axis_step(&columns[0].values).is_some() {
        let is_settled = chosen.signal.is_some() && hints.has_step();
        if columns.len() > 2 && !is_settled && is_unlabelled_axis(1) {
            if is_index(table, 0) {
                return Some((1, Some(Evidence::Values("the column before it only counts the rows"))));
            }
            if are_reciprocal(&columns[0].values, &columns[1].values, Unit::Micrometre)
                && columns[1].values[0] > columns[0].values[0]
            {
                return Some((1, Some(Evidence::Values("the column before it is the same in µm"))));
            }
        }
        return Some((0, None));
    }
    let is_labelled_axis = |index: &usize| {
        let is_a_role = columns[*index].name().eq_ignore_ascii_case("position");
        is_free(*index) && kinds[*index].is_some() && !is_a_role && axis_step(&columns[*index].values).is_some()
    };
    if let Some(index) = (1..columns.len()).find(is_labelled_axis).filter(|_| chosen.signal.is_none()) {
        return Some((index, Some(Evidence::Heading(columns[index].name()))));
    }
    let has_two_columns_reversed = columns.len() == 2 && is_free(0) && is_unlabelled_axis(1);
    has_two_columns_reversed.then_some((1, Some(Evidence::Values("only it runs one way"))))
}

/// Whether one is a wavenumber, and the other the same as a wavelength in `unit`.
fn are_reciprocal(one: &[f64], other: &[f64], unit: Unit) -> bool {
    /// The product may be off by this share, as that of rounded numbers is.
    const TOLERANCE: f64 = 0.005;

    let product = Unit::Wavenumber.convert(1.0, unit);
    one.len() == other.len()
        && one.iter().zip(other).all(|(one, other)| (one * other / product - 1.0).abs() < TOLERANCE)
}

/// Marks the columns that only their values show to be axes: x in another unit, or every second one of x, y, x, y.
fn add_unlabelled_axes(table: &Table, main: usize, is_axis: &mut [bool], reading: &mut Reading) {
    /// The middles of two spectra's axes are within this factor of each other.
    const MAX_AXIS_RATIO: f64 = 10.0;

    let columns = &table.columns;
    let x = &columns[main].values;
    if columns.len() < 3 || is_axis.iter().filter(|is_axis| **is_axis).count() > 1 {
        return;
    }
    for (column, is_axis) in columns.iter().zip(&mut *is_axis) {
        *is_axis |= [Unit::Micrometre, Unit::Nanometre].into_iter().any(|unit| are_reciprocal(x, &column.values, unit));
    }
    let middle = |values: &[f64]| values[values.len() / 2];
    let is_like_x = |column: &Column| {
        let has_like_size = || (1.0 / MAX_AXIS_RATIO..MAX_AXIS_RATIO).contains(&(middle(&column.values) / middle(x)));
        column.values == *x || is_smooth_axis(&column.values) && has_like_size()
    };
    let is_in_pairs = columns.len().is_multiple_of(2)
        && main.is_multiple_of(2)
        && columns.as_chunks().0.iter().all(|[x, y]| is_like_x(x) && !is_like_x(y));
    if is_in_pairs {
        is_axis.iter_mut().step_by(2).for_each(|is_axis| *is_axis = true);
        reading.add("the columns as pairs of x and y", Evidence::Values("every second one is an axis"), FLAG);
    }
}
