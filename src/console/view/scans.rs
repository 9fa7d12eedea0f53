//! Which scans were left out and why, and all else that should be known of the spectrum.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use crate::console::state::State;
use crate::console::widgets::theme::{BAD, BOLD, DIM, PLAIN, draw_frame, span, style_of_note};
use crate::model::text::wrapped;
use crate::model::{Note, NoteKind};
use crate::pipeline::RejectedScan;
use crate::snapshot::Snapshot;

/// The indent of an entry's later lines, and a space at their end.
const MARGINS: usize = 4;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let screening = &state.shown.source.screening;
    let counts = format!("  {} co-added, {} rejected", screening.accepted, screening.rejected);
    let title = vec![span("Scans", BOLD), span(counts, PLAIN)];
    let inside = draw_frame(title, vec![span("↑ ↓ scroll", DIM)], area, buffer);

    let lines = lines_of(&state.shown, usize::from(inside.width).saturating_sub(MARGINS));
    let hidden_lines = lines.len().saturating_sub(inside.height.into());
    let first_line = state.scroll.min(hidden_lines) as u16;
    Paragraph::new(lines).scroll((first_line, 0)).render(inside, buffer);
}

/// Why there is no spectrum, then the notes, and then the rejected scans, the newest first.
fn lines_of(snapshot: &Snapshot, text_width: usize) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    let mut add_entry = |text: &str, style: Style| {
        for (index, line) in wrapped(text, text_width).iter().enumerate() {
            let indent = if index == 0 { " " } else { "   " };
            lines.push(Line::from(span(format!("{indent}{line}"), style)));
        }
    };
    if let Some(Err(error)) = &snapshot.result {
        add_entry(&error.to_string(), BAD);
    }
    for note in snapshot.notes().filter(|note| !is_of_sample_screening(note)) {
        add_entry(&note.to_string(), style_of_note(note));
    }
    let screening = &snapshot.source.screening;
    if screening.rejected == 0 && screening.accepted > 0 {
        add_entry("no scan was rejected", PLAIN);
    }
    for RejectedScan { number, reason } in screening.reasons.iter().rev() {
        add_entry(&format!("scan {number}: {reason}"), PLAIN);
    }
    lines
}

/// The sample's own screening is listed apart, so its notes would say it twice.
fn is_of_sample_screening(note: &Note) -> bool {
    note.subject().is_none() && matches!(note.kind(), NoteKind::ScanRejected | NoteKind::ScansCoadded)
}
