//! The private records with which this program keeps what JCAMP-DX has no place for.

use std::ops::Range;

use super::records::Records;

/// The headings that x and y would have in a CSV. They tell THz from cm⁻¹, and what a single beam is per.
pub const X_NAME: &str = "$XCOLUMN";
pub const Y_NAME: &str = "$YCOLUMN";
/// These labels, with a number after each, list the points that have no value and are only bridged.
const GAPS: &str = "$GAPS";
/// So many runs of points fit in one line.
const GAPS_PER_RECORD: usize = 3;

/// The labels and values of the records for `gaps`. Each run is written as its first and last point, counted from 1.
pub fn records_of_gaps(gaps: &[Range<usize>]) -> impl Iterator<Item = (String, String)> {
    (1..).zip(gaps.chunks(GAPS_PER_RECORD)).map(|(number, gaps)| {
        let runs: Vec<String> = gaps.iter().map(|gap| format!("{}-{}", gap.start + 1, gap.end)).collect();
        (format!("{GAPS}{number}"), runs.join(" "))
    })
}

/// Puts NaN in place of the `values` that `records` list as gaps.
pub(super) fn mark_gaps(values: &mut [f64], records: &Records) {
    let lists = records.by_label.iter().filter(|(label, _)| label.starts_with(GAPS));
    let run_in = |text: &str| {
        let (first, last) = text.split_once('-')?;
        Some(first.parse::<usize>().ok()?.checked_sub(1)?..last.parse::<usize>().ok()?.min(values.len()))
    };
    let mut gaps: Vec<Range<usize>> = lists.flat_map(|(_, list)| list.split_whitespace()).filter_map(run_in).collect();
    // Runs that overlap are filled once.
    gaps.sort_by_key(|gap| gap.start);
    let mut filled_to = 0;
    for gap in gaps {
        if let Some(run) = values.get_mut(gap.start.max(filled_to)..gap.end) {
            run.fill(f64::NAN);
            filled_to = gap.end;
        }
    }
}
