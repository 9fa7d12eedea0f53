//! The raw bytes from a port, beside what they decoded to.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use crate::console::state::State;
use crate::console::widgets::layout::WIDE_SCREEN;
use crate::console::widgets::theme::{BAD, BOLD, DIM, PLAIN, draw_centred, draw_frame, span};
use crate::model::text::counted;
use crate::sampler::{Status, hex_row};

/// Two hex digits, a space, and the byte as a character.
const COLUMNS_PER_BYTE: u16 = 4;
/// The frame, a space within it at each end, and one between the hex and the text.
const COLUMNS_AROUND_BYTES: u16 = 5;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let Some(run) = state.shown.run() else {
        let inside = draw_frame(vec![span("Bytes", BOLD)], Vec::new(), area, buffer);
        return draw_centred("this view is of a live port; open one with o", DIM, inside, buffer);
    };
    let bytes_per_row: u16 = if area.width >= WIDE_SCREEN { 16 } else { 8 };
    let raw_width = COLUMNS_PER_BYTE * bytes_per_row + COLUMNS_AROUND_BYTES;
    let [raw_area, decoded_area] = Layout::horizontal([Length(raw_width), Fill(1)]).areas(area);
    draw_raw(&run.link, bytes_per_row.into(), raw_area, buffer);
    draw_decoded(&run.link, decoded_area, buffer);
}

fn draw_raw(link: &Status, bytes_per_row: usize, area: Rect, buffer: &mut Buffer) {
    let inside = draw_frame(vec![span("Bytes", BOLD)], vec![span(counted(link.bytes, "byte"), DIM)], area, buffer);
    let bytes: Vec<u8> = link.raw.iter().copied().collect();
    // The rows are cut from the end, so that the newest is always full.
    let rows = bytes.rchunks(bytes_per_row).rev();
    let lines = rows.map(|row| Line::from(format!(" {}", hex_row(row, bytes_per_row))));
    draw_last_that_fit(lines.collect(), inside, buffer);
}

fn draw_decoded(link: &Status, area: Rect, buffer: &mut Buffer) {
    let counts = format!("{} read, {} skipped", link.counts.understood, link.counts.skipped);
    let inside = draw_frame(vec![span("Decoded", BOLD)], vec![span(counts, DIM)], area, buffer);
    let lines = link.decoded.iter().map(|description| span(format!(" {description}"), style_of(description)));
    draw_last_that_fit(lines.map(Line::from).collect(), inside, buffer);
}

/// The link's status keeps only the words of what was decoded, so this depends on those of `sampler::describe`.
fn style_of(description: &str) -> Style {
    if description.contains("damaged") || description.starts_with("fault") {
        BAD
    } else if description.starts_with("skipped") {
        DIM
    } else {
        PLAIN
    }
}

fn draw_last_that_fit(mut lines: Vec<Line>, area: Rect, buffer: &mut Buffer) {
    let too_many = lines.len().saturating_sub(area.height.into());
    lines.drain(..too_many);
    Paragraph::new(lines).render(area, buffer);
}
