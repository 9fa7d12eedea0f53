//! Whether a table holds interferograms or spectra.

use super::axis_label::AxisLabel;
use super::columns::ChosenColumns;
use super::records::{Records, Topic};
use super::x_columns::XColumns;
use super::y_quantity::YLabels;
use crate::formats::burst_shape::{has_burst, has_fringes};
use crate::formats::hints::Hints;
use crate::formats::kind::{KIND_FLAG, add_kind, kind_by_values};
use crate::formats::labels::{self, AxisKind};
use crate::formats::reading::{Evidence, Reading};
use crate::formats::text::table::Table;
use crate::model::{MIN_SCAN_POINTS, Note, Quantity};
use crate::settings::Kind::{self, Interferogram, Spectrum};

/// Adds its decision to `reading`, and any doubt of it to `notes`.
pub fn decide_kind(
    table: &Table,
    records: &Records,
    x: &XColumns,
    chosen: &ChosenColumns,
    hints: Hints,
    reading: &mut Reading,
    notes: &mut Vec<Note>,
) -> Kind {
    let y_index = chosen.signal.or_else(|| (0..table.columns.len()).find(|index| x.is_y(*index))).unwrap_or(0);
    let y = &table.columns[y_index].values;
    let by_flag = hints.settings.kind.map(|kind| (kind, Evidence::Setting(KIND_FLAG)));
    let (kind, evidence) = by_flag
        .or_else(|| by_words(table, records, x, y_index))
        .or_else(|| by_channels(chosen))
        .unwrap_or_else(|| by_values(table, x, y, hints, notes));
    add_kind(reading, kind, evidence)
}

/// What the records and headings say.
fn by_words(table: &Table, records: &Records, x: &XColumns, y_index: usize) -> Option<(Kind, Evidence)> {
    let names_interferogram =
        |value: &str| labels::quantity(value).is_some_and(|named| named.stored.quantity == Quantity::Interferogram);
    if let Some(record) = records.about(Topic::DataType).find(|record| names_interferogram(record.value)) {
        return Some((Interferogram, Evidence::Record(record.line.into())));
    }
    let of_x = x.label.as_ref().and_then(|label| match label.kind {
        AxisKind::Spectral(_) => Some((Spectrum, label.evidence.clone())),
        AxisKind::BareLength(_) | AxisKind::Position(_) => None,
        _ => Some((Interferogram, label.evidence.clone())),
    });
    let y_columns: Vec<usize> = (0..table.columns.len()).filter(|index| x.is_y(*index)).collect();
    let stated_y = YLabels::of(table, records, &y_columns).stated(&table.columns[y_index]);
    let of_y = stated_y.and_then(|(stored, evidence)| match stored.quantity {
        Quantity::Interferogram => Some((Interferogram, evidence)),
        Quantity::SingleBeam | Quantity::Phase => None,
        // A lone letter beside a clock is as likely a channel, a temperature or a lock-in's R.
        _ if of_x.is_some() && table.columns[y_index].name().len() < 3 => None,
        _ => (table.columns.len() > 1 || table.columns[0].name().len() > 1).then_some((Spectrum, evidence)),
    });
    match of_x {
        Some((Spectrum, _)) => of_x,
        _ => of_y.or(of_x),
    }
}

fn by_channels(chosen: &ChosenColumns) -> Option<(Kind, Evidence)> {
    let flag = chosen.reference.map(|_| "--reference").or(chosen.position.map(|_| "--position"))?;
    Some((Interferogram, Evidence::Setting(flag)))
}

fn by_values(table: &Table, x: &XColumns, y: &[f64], hints: Hints, notes: &mut Vec<Note>) -> (Kind, Evidence) {
    let x_values = x.main.map(|main| table.columns[main].values.as_slice());
    let Some(AxisLabel { kind, evidence }) = &x.label else {
        let is_too_short_for_a_scan = table.columns.len() > 1 && table.row_count < MIN_SCAN_POINTS;
        if x_values.is_none() && is_too_short_for_a_scan && !hints.has_step() {
            return (Spectrum, Evidence::Nothing);
        }
        return kind_by_values(x_values, y, Spectrum, hints, notes);
    };
    if !matches!(kind, AxisKind::BareLength(_)) {
        return kind_by_values(x_values, y, Interferogram, hints, notes);
    }
    // A wavelength never reaches zero, and a mirror's travel usually does.
    let reaches_zero = x_values.is_some_and(|x| x.iter().any(|x| *x <= 0.0));
    match (has_burst(y) || reaches_zero && has_fringes(y), hints.has_step()) {
        (true, true) => (Interferogram, Evidence::Setting("--step")),
        (true, false) => (Interferogram, Evidence::Values("y swings as fringes do")),
        (false, true) if reaches_zero && hints.is_step_typed => (Interferogram, Evidence::Setting("--step")),
        (false, _) => (Spectrum, evidence.clone()),
    }
}
