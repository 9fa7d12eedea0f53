//! Writing their positions beside the most prominent peaks of a plot, each where it covers nothing.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::canvas::Canvas;
use super::theme::PLAIN;
use crate::console::ticks::decimal_label;
use crate::dsp::bands::peaks::Peak;
use crate::model::Quantity;

/// A plot has at most one label for so many columns.
const COLUMNS_PER_LABEL: usize = 8;
/// For each label, so many peaks are looked at.
const CANDIDATES_PER_LABEL: usize = 8;
/// Of peaks no more columns apart than this only the greatest is labelled, or a label could be taken for another's.
const CROWDED_COLUMNS: u16 = 2;
/// A peak is labelled if it stands out by more than this share of the plot's height.
const MIN_PROMINENCE_SHARE: f64 = 0.04;
/// A position is given to the coarser of these parts of the plot's range and of the peak's width.
const PARTS_OF_RANGE: f64 = 500.0;
const PARTS_OF_FWHM: f64 = 200.0;

struct PeakInView<'a> {
    peak: &'a Peak,
    /// On the screen.
    column: u16,
}

pub fn draw(peaks: &[Peak], quantity: Quantity, canvas: &Canvas, buffer: &mut Buffer) {
    for PeakInView { peak, column } in peaks_to_label(peaks, canvas) {
        let precision = (canvas.x_span().abs() / PARTS_OF_RANGE).max(peak.fwhm / PARTS_OF_FWHM).min(1.0);
        let label = decimal_label(peak.position, precision);
        // The height of a dip is its depth below 1.
        let tip_y = if quantity.has_dips() { 1.0 - peak.height } else { peak.height };
        let tip = Position { x: column, y: canvas.row_of(tip_y) };

        let length = label.len() as u16;
        let mut starts = possible_starts(tip, length, quantity);
        if let Some(start) = starts.find(|start| is_free(*start, length, canvas.area, buffer)) {
            buffer.set_string(start.x, start.y, label, PLAIN.fg(Color::Reset));
        }
    }
}

/// The most prominent first.
fn peaks_to_label<'a>(peaks: &'a [Peak], canvas: &Canvas) -> Vec<PeakInView<'a>> {
    let max_labels = usize::from(canvas.area.width) / COLUMNS_PER_LABEL;
    let in_view = |peak: &'a Peak| Some(PeakInView { peak, column: canvas.column_of(peak.position)? });
    let mut candidates: Vec<PeakInView> = peaks.iter().filter_map(in_view).collect();
    candidates.sort_by(|first, second| second.peak.prominence.total_cmp(&first.peak.prominence));
    candidates.truncate(CANDIDATES_PER_LABEL * max_labels);

    let mut columns_of_greater: Vec<u16> = Vec::new();
    candidates.retain(|candidate| {
        let is_crowded = columns_of_greater.iter().any(|column| column.abs_diff(candidate.column) <= CROWDED_COLUMNS);
        columns_of_greater.push(candidate.column);
        !is_crowded
    });
    candidates.truncate(max_labels);
    candidates.retain(|candidate| candidate.peak.prominence > MIN_PROMINENCE_SHARE * canvas.y.width());
    candidates
}

/// Where a label could begin, the best first: centred beyond the tip, to its right, and to its left.
fn possible_starts(tip: Position, length: u16, quantity: Quantity) -> impl Iterator<Item = Position> {
    let moved = |across: i16, down: i16| {
        Some(Position { x: tip.x.checked_add_signed(across)?, y: tip.y.checked_add_signed(down)? })
    };
    let length = length as i16;
    let beyond_tip = if quantity.has_dips() { 1 } else { -1 };
    [moved(-length / 2, beyond_tip), moved(2, 0), moved(-1 - length, 0)].into_iter().flatten()
}

/// Whether a label from `start` lies on blank cells within `area`, and touches no other number.
fn is_free(start: Position, length: u16, area: Rect, buffer: &Buffer) -> bool {
    let in_row = |x: u16| Position { x, y: start.y };
    let is_blank = |x: u16| area.contains(in_row(x)) && buffer[in_row(x)].symbol() == " ";
    let has_digit = |x: u16| buffer.cell(in_row(x)).is_some_and(is_digit);
    let end = start.x + length;
    (start.x..end).all(is_blank) && !has_digit(start.x - 1) && !has_digit(end)
}

fn is_digit(cell: &Cell) -> bool {
    cell.symbol().starts_with(|symbol: char| symbol.is_ascii_digit())
}
