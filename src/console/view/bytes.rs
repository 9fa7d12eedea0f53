//! The raw bytes from a port, beside what they decoded to.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::theme::{BAD, BOLD, DIM, PLAIN, frame, notice, span};
use crate::console::state::State;
use crate::model::text::counted;
use crate::sampler::hex_row;

/// The last of `lines` that fit.
fn tail(mut lines: Vec<Line>, area: Rect, buffer: &mut Buffer) {
    lines.drain(..lines.len().saturating_sub(area.height.into()));
    Paragraph::new(lines).render(area, buffer);
}

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let Some(link) = state.shown.run().map(|run| &run.link) else {
        let inside = frame(vec![span("Bytes", BOLD)], Vec::new(), area, buffer);
        return notice("this view is of a live port; open one with o", DIM, inside, buffer);
    };
    let row = if area.width < 130 { 8 } else { 16 };
    let [left, right] = Layout::horizontal([Length(4 * row as u16 + 5), Fill(1)]).areas(area);
    let raw: Vec<u8> = link.raw.iter().copied().collect();
    let inside = frame(vec![span("Bytes", BOLD)], vec![span(counted(link.bytes, "byte"), DIM)], left, buffer);
    tail(raw.rchunks(row).rev().map(|bytes| Line::from(format!(" {}", hex_row(bytes, row)))).collect(), inside, buffer);
    let counts = format!("{} read, {} skipped", link.counts.understood, link.counts.skipped);
    let inside = frame(vec![span("Decoded", BOLD)], vec![span(counts, DIM)], right, buffer);
    let style = |text: &str| {
        if text.contains("damaged") || text.starts_with("fault") {
            BAD
        } else if text.starts_with("skipped") {
            DIM
        } else {
            PLAIN
        }
    };
    tail(link.decoded.iter().map(|text| Line::from(span(format!(" {text}"), style(text)))).collect(), inside, buffer);
}
