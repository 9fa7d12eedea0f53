//! The peaks that are in view, read or fitted.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::theme::{ACCENT, BAD, BOLD, DIM, PLAIN, frame, notice, span};
use crate::console::state::{Page, Pane, State};
use crate::console::ticks::label;
use crate::console::viewport::falls;
use crate::dsp::bands::peaks::Peak;
use crate::model::text::{rounded, wrapped};
use crate::snapshot::Detail;

fn row(peak: &Peak, width: usize) -> String {
    let values = [peak.position, peak.height, peak.fwhm, peak.area];
    let cell = |which: usize| match peak.errors.map(|errors| errors[which]).filter(|error| *error > 0.0 && width >= 17)
    {
        Some(error) if error < values[which].abs() && error > 1e-7 * values[which].abs() => {
            format!("{} ±{}", label(values[which], error, values[which].abs()), rounded(error, 1))
        }
        Some(error) => format!(
            "{} ±{}",
            rounded(values[which], if error < values[which].abs() { 7 } else { 2 }),
            rounded(error, 1)
        ),
        None if which == 0 => label(peak.position, peak.fwhm / 50.0, 1.0),
        None => rounded(values[which], 3),
    };
    (0..4).map(|which| format!("{:>width$}", cell(which))).collect()
}

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let (view, is_page) = (&state.viewports[Pane::Spectrum as usize], state.page == Page::Peaks);
    let (all, notes, method) = match (state.detail(), state.fit) {
        (Some(Detail::Fit(fit)), Some(shape)) => (&fit.lines[..], &fit.notes[..], format!("{} fit", shape.name())),
        _ => (&state.shown.readouts.peaks[..], &[][..], "as read".into()),
    };
    let mut peaks: Vec<&Peak> = all.iter().filter(|peak| (view.x.0..=view.x.1).contains(&peak.position)).collect();
    state.shown.spectrum().is_some_and(|curve| falls(curve)).then(|| peaks.reverse());
    let hint = if is_page { "F fits  ↑ ↓ scroll" } else { "6 for all" };
    let inside = frame(
        vec![span("Peaks", PLAIN), span(format!("  {}, {method}", peaks.len()), DIM)],
        vec![span(hint, DIM)],
        area,
        buffer,
    );
    if peaks.is_empty() && notes.is_empty() {
        return notice("no peak stands out in this range", DIM, inside, buffer);
    }
    let width = (usize::from(inside.width).saturating_sub(1) / 4).min(22);
    let wrap = |note: &crate::model::Note| {
        let style = if note.is_warning() { BAD } else { DIM };
        wrapped(&note.text(), usize::from(inside.width).saturating_sub(2))
            .into_iter()
            .map(move |line| Line::from(span(format!(" {line}"), style)))
    };
    let notes: Vec<Line> = notes.iter().take(usize::from(inside.height) / 8).flat_map(wrap).collect();
    let room = usize::from(inside.height).saturating_sub(1 + notes.len());
    let pointed = view.cursor.and_then(|x| peaks.iter().position(|peak| (peak.position - x).abs() < 0.3 * peak.fwhm));
    let first = pointed
        .map_or(if is_page { state.scroll } else { 0 }, |at| at.saturating_sub(room / 2))
        .min(peaks.len().saturating_sub(room));
    let mut lines = vec![Line::from(span(
        ["position", "height", "fwhm", "area"].map(|name| format!("{name:>width$}")).concat(),
        BOLD,
    ))];
    lines.extend(peaks.iter().enumerate().skip(first).take(room).map(|(index, peak)| {
        Line::from(span(row(peak, width), if pointed == Some(index) { ACCENT.reversed() } else { PLAIN }))
    }));
    lines.extend(notes);
    Paragraph::new(lines).render(inside, buffer);
}
