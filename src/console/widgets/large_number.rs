//! A number in figures as large as there is room for.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::theme::{BOLD, span};

/// A glyph's size in dots.
const GLYPH_WIDTH: u16 = 3;
const GLYPH_HEIGHT: u16 = 5;
/// From one glyph to the next, with a blank column between them.
const GLYPH_PITCH: u16 = GLYPH_WIDTH + 1;
/// A cell is about twice as tall as it is wide, so a square dot takes two columns for each row.
const COLUMNS_PER_ROW: u16 = 2;

/// A glyph is five rows of three dots: an octal digit a row, from the top.
const DIGIT_GLYPHS: [u16; 10] =
    [0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71111, 0o75757, 0o75717];
const POINT_GLYPH: u16 = 0o00002;
const MINUS_GLYPH: u16 = 0o00700;
const EXPONENT_GLYPH: u16 = 0o74747;

fn glyph_of(symbol: char) -> u16 {
    match symbol {
        '0'..='9' => DIGIT_GLYPHS[symbol as usize - '0' as usize],
        '-' => MINUS_GLYPH,
        'e' => EXPONENT_GLYPH,
        _ => POINT_GLYPH,
    }
}

/// Whether `number` has a dot at that place, counted in dots from its top left.
fn has_dot(number: &str, column: u16, row: u16) -> bool {
    let Some(symbol) = number.chars().nth(usize::from(column / GLYPH_PITCH)) else { return false };
    let column_in_glyph = column % GLYPH_PITCH;
    if column_in_glyph >= GLYPH_WIDTH {
        return false;
    }
    let top_left_bit = GLYPH_WIDTH * GLYPH_HEIGHT - 1;
    let bit = top_left_bit - GLYPH_WIDTH * row - column_in_glyph;
    (glyph_of(symbol) >> bit) & 1 == 1
}

/// Draws `number` in the middle of `area`, or as ordinary text if even the smallest figures do not fit.
pub fn draw(number: &str, style: Style, area: Rect, buffer: &mut Buffer) {
    let dots_across = GLYPH_PITCH * number.len() as u16 - 1;
    let dot_height = (area.height / GLYPH_HEIGHT).min(area.width / (COLUMNS_PER_ROW * dots_across));
    if dot_height == 0 {
        return Line::from(span(number, style.patch(BOLD))).centered().render(area, buffer);
    }
    let dot_width = COLUMNS_PER_ROW * dot_height;
    let figures = area.centered(Length(dot_width * dots_across), Length(dot_height * GLYPH_HEIGHT));
    for position in figures.positions() {
        let column = (position.x - figures.x) / dot_width;
        let row = (position.y - figures.y) / dot_height;
        if has_dot(number, column, row) {
            buffer[position].set_char('█').set_style(style);
        }
    }
}
