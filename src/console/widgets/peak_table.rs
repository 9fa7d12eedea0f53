//! The table of the peaks that are in view, as read or as fitted.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::theme::{ACCENT, BOLD, DIM, PLAIN, draw_centred, draw_frame, span, style_of_note};
use crate::console::page::{Page, Pane};
use crate::console::state::State;
use crate::console::ticks::{decimal_label, label};
use crate::console::viewport::has_reversed_axis;
use crate::dsp::bands::peaks::Peak;
use crate::model::Note;
use crate::model::text::{rounded, wrapped};
use crate::snapshot::Detail;

const MAX_COLUMN_WIDTH: usize = 22;
/// A narrower column has no room for a value's standard error.
const MIN_WIDTH_FOR_ERRORS: usize = 17;
/// The table gives one of its notes for so many rows of its height.
const ROWS_PER_NOTE: usize = 8;
/// The cursor is on a peak if it is within this share of the peak's FWHM of it.
const CURSOR_REACH: f64 = 0.3;
/// A position without an error is given to this part of the peak's FWHM.
const PARTS_OF_FWHM: f64 = 50.0;
/// An error below this share of its value no longer sets the value's digits, which are then seven.
const MIN_RELATIVE_ERROR: f64 = 1e-7;

/// What the table lists.
struct Listing<'a> {
    /// Those in the range of the spectrum's plot, from its left to its right.
    peaks: Vec<&'a Peak>,
    notes: &'a [Note],
    /// How the peaks were found, in words.
    method: String,
}

impl<'a> Listing<'a> {
    fn of(state: &'a State) -> Self {
        if let (Some(Detail::Fit(fit)), Some(shape)) = (state.detail(), state.fit_shape) {
            Self { peaks: in_view(&fit.peaks, state), notes: &fit.notes, method: format!("{} fit", shape.name()) }
        } else {
            let table = &state.shown.readouts.peak_table;
            Self { peaks: in_view(&table.peaks, state), notes: &table.notes, method: "as read".into() }
        }
    }
}

fn in_view<'a>(peaks: &'a [Peak], state: &State) -> Vec<&'a Peak> {
    let range = state.viewports[Pane::Spectrum].x;
    let mut in_view: Vec<&Peak> = peaks.iter().filter(|peak| range.contains(peak.position)).collect();
    if state.shown.spectrum().is_some_and(|curve| has_reversed_axis(curve)) {
        in_view.reverse();
    }
    in_view
}

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let Listing { peaks, notes, method } = Listing::of(state);
    let title = vec![span("Peaks", PLAIN), span(format!("  {}, {method}", peaks.len()), DIM)];
    let hint = if state.page == Page::Peaks { "F fits  ↑ ↓ scroll" } else { "6 for all" };
    let inside = draw_frame(title, vec![span(hint, DIM)], area, buffer);
    if peaks.is_empty() && notes.is_empty() {
        return draw_centred("no peak stands out in this range", DIM, inside, buffer);
    }

    let column_width = (usize::from(inside.width).saturating_sub(1) / Peak::COLUMN_NAMES.len()).min(MAX_COLUMN_WIDTH);
    let heading = Line::from(span(in_columns(Peak::COLUMN_NAMES.map(String::from), column_width), BOLD));
    let note_lines = lines_of_notes(notes, inside);
    let rows_for_peaks = usize::from(inside.height).saturating_sub(1 + note_lines.len());

    let mut lines = vec![heading];
    lines.extend(lines_of_peaks(&peaks, state, rows_for_peaks, column_width));
    lines.extend(note_lines);
    Paragraph::new(lines).render(inside, buffer);
}

fn lines_of_notes(notes: &[Note], area: Rect) -> Vec<Line<'static>> {
    let text_width = usize::from(area.width).saturating_sub(2);
    let mut lines = Vec::new();
    for note in notes.iter().take(usize::from(area.height) / ROWS_PER_NOTE) {
        for line in wrapped(&note.text(), text_width) {
            lines.push(Line::from(span(format!(" {line}"), style_of_note(note))));
        }
    }
    lines
}

/// At most `row_count` lines: those around the peak that the cursor is on, or else those scrolled to.
fn lines_of_peaks(peaks: &[&Peak], state: &State, row_count: usize, column_width: usize) -> Vec<Line<'static>> {
    let cursor = state.viewports[Pane::Spectrum].cursor;
    let is_under_cursor = |peak: &&Peak| cursor.is_some_and(|x| (peak.position - x).abs() < CURSOR_REACH * peak.fwhm);
    let under_cursor = peaks.iter().position(is_under_cursor);
    let wanted_first = match under_cursor {
        Some(index) => index.saturating_sub(row_count / 2),
        None if state.page == Page::Peaks => state.scroll,
        None => 0,
    };
    let first = wanted_first.min(peaks.len().saturating_sub(row_count));

    let mut lines = Vec::new();
    for (index, peak) in peaks.iter().enumerate().skip(first).take(row_count) {
        let style = if under_cursor == Some(index) { ACCENT.reversed() } else { PLAIN };
        lines.push(Line::from(span(row_of(peak, column_width), style)));
    }
    lines
}

fn in_columns(cells: [String; 4], column_width: usize) -> String {
    cells.map(|cell| format!("{cell:>column_width$}")).concat()
}

fn row_of(peak: &Peak, column_width: usize) -> String {
    let position = decimal_label(peak.position, peak.fwhm / PARTS_OF_FWHM);
    let mut cells = [position, rounded(peak.height, 3), rounded(peak.fwhm, 3), rounded(peak.area, 3)];
    if let Some(errors) = peak.errors
        && column_width >= MIN_WIDTH_FOR_ERRORS
    {
        let values = peak.in_columns();
        for (column, error) in errors.in_columns().into_iter().enumerate() {
            if error > 0.0 {
                cells[column] = with_error(values[column], error);
            }
        }
    }
    in_columns(cells, column_width)
}

/// A value down to the first digit of its standard error, and that error.
fn with_error(value: f64, error: f64) -> String {
    let magnitude = value.abs();
    let is_significant = error < magnitude;
    let value_text = if !is_significant {
        rounded(value, 2)
    } else if error > MIN_RELATIVE_ERROR * magnitude {
        label(value, error, magnitude)
    } else {
        rounded(value, 7)
    };
    format!("{value_text} ±{}", rounded(error, 1))
}
