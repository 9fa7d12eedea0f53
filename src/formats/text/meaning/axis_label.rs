//! What the records and headings of a table say that its axes are.

use super::records::{Records, Topic};
use crate::formats::labels::{self, AxisKind, Strength};
use crate::formats::reading::Evidence;
use crate::formats::shape::{axis_step, is_usual_spectral_range};
use crate::formats::text::table::Column;

/// What an axis is, and what says so.
#[derive(Debug, Clone)]
pub struct AxisLabel {
    pub kind: AxisKind,
    pub evidence: Evidence,
}

/// What the heading of `column` says that it is an axis of. The lowest line counts most, but may be only a unit.
pub fn label_in_heading(column: &Column) -> Option<AxisLabel> {
    let mut best = None;
    // `Sample` and `Points` also begin titles, so they head an index only if that is one.
    let counts =
        || axis_step(&column.values).is_some_and(|step| step.abs() == 1.0) && !is_usual_spectral_range(&column.values);
    let is_possible =
        |kind: &AxisKind| *kind != AxisKind::Index || column.name().to_lowercase().contains("index") || counts();
    for top in (0..column.heading.len()).rev() {
        let label = column.heading[top..].join(" ");
        let Some(kind) = labels::axis_kind(&label).filter(is_possible) else { continue };
        let is_complete = !matches!(kind, AxisKind::BareLength(_) | AxisKind::Travel | AxisKind::Spectral(Err(_)));
        best = Some(AxisLabel { kind, evidence: Evidence::Heading(label) });
        if is_complete {
            break;
        }
    }
    best
}

pub fn label_in_records(records: &Records) -> Option<AxisLabel> {
    let labels = records.about(Topic::XAxis).filter(|record| !is_a_place(record.value)).filter_map(|record| {
        Some(AxisLabel { kind: labels::axis_kind(record.value)?, evidence: Evidence::Record(record.line.into()) })
    });
    // One record may say `Wavelength`, and another `nm`.
    labels.min_by_key(|label| matches!(label.kind, AxisKind::Spectral(Err(_))))
}

/// What a column is an axis of, if both its heading and its values allow that. A clock may be too coarse to tick in
/// every row.
pub fn kind_of_column(column: &Column) -> Option<AxisKind> {
    let kind = label_in_heading(column)?.kind;
    let names_y = column
        .heading
        .last()
        .and_then(|line| labels::quantity(line))
        .is_some_and(|named| named.strength == Strength::Firm);
    let is_unmistakable = matches!(kind, AxisKind::Spectral(Ok(_))) && !names_y && column.number == 1;
    let never_falls = kind == AxisKind::Time && column.values.is_sorted();
    let runs_one_way = axis_step(&column.values).is_some();
    (is_unmistakable || never_falls || runs_one_way && (!names_y || kind == AxisKind::Time)).then_some(kind)
}

/// `X: 12.5 mm` tells where a microscope's stage stood.
fn is_a_place(value: &str) -> bool {
    value.starts_with(|first: char| first.is_ascii_digit() || first == '-') && !value.starts_with("1/")
}
