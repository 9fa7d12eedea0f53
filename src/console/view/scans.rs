//! Which scans were left out and why, and all else that should be known of the spectrum.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::theme::{BAD, BOLD, DIM, PLAIN, frame, span};
use crate::console::state::State;
use crate::model::NoteKind;
use crate::model::text::wrapped;
use crate::pipeline::RejectedScan;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let (shown, screening) = (&state.shown, &state.shown.source.screening);
    let counts = format!("  {} co-added, {} rejected", screening.accepted, screening.rejected);
    let inside = frame(vec![span("Scans", BOLD), span(counts, PLAIN)], vec![span("↑ ↓ scroll", DIM)], area, buffer);
    let failure = shown.result.as_ref().and_then(|result| result.as_ref().err()).map(|error| (error.to_string(), BAD));
    // The sample's own screening is listed apart.
    let notes = shown.notes().filter(|note| {
        note.subject().is_some() || !matches!(note.kind(), NoteKind::ScanRejected | NoteKind::ScansCoadded)
    });
    let notes = notes.map(|note| (note.to_string(), if note.is_warning() { BAD } else { DIM }));
    let rejected = screening
        .reasons
        .iter()
        .rev()
        .map(|RejectedScan { number, reason }| (format!("scan {number}: {reason}"), PLAIN));
    let all_good =
        (screening.rejected == 0 && screening.accepted > 0).then(|| ("no scan was rejected".to_string(), PLAIN));
    let lines = |(text, style): (String, _)| {
        wrapped(&text, usize::from(inside.width).saturating_sub(4))
            .into_iter()
            .enumerate()
            .map(move |(i, line)| Line::from(span(format!("{}{line}", if i == 0 { " " } else { "   " }), style)))
    };
    let lines: Vec<Line> = failure.into_iter().chain(notes).chain(all_good).chain(rejected).flat_map(lines).collect();
    let scroll = state.scroll.min(lines.len().saturating_sub(inside.height.into()));
    Paragraph::new(lines).scroll((scroll as u16, 0)).render(inside, buffer);
}
