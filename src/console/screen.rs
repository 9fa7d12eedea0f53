//! The whole picture: the status line, the open view, the log and the footer. Drawing changes no state.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use unicode_width::UnicodeWidthStr;

use super::state::State;
use super::view;
use super::widgets::{footer, log, plain_terminal, status};

/// No more of a terminal is used, whatever size it claims.
const MAX_COLUMNS: u16 = 1000;
const MAX_ROWS: u16 = 500;
/// A screen of so many rows has room for the log from the start.
const TALL_SCREEN: u16 = 60;

pub fn draw(state: &State, width: u16, height: u16) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, width.min(MAX_COLUMNS), height.min(MAX_ROWS)));
    let rows =
        Layout::vertical([Length(1), Fill(1), Length(log_height(state, height)), Length(footer::height(state, width))]);
    let [status_area, view_area, log_area, _footer_area] = rows.areas(buffer.area);
    status::draw(state, status_area, &mut buffer);
    view::draw(state, view_area, &mut buffer);
    log::draw(log_area, &mut buffer);
    footer::draw(state, &mut buffer);
    plain_terminal::adapt(state, &mut buffer);
    buffer
}

/// A fifth of the screen, within limits, or 0 if the log is hidden.
fn log_height(state: &State, screen_height: u16) -> u16 {
    let is_shown_by_default = screen_height >= TALL_SCREEN;
    let is_shown = is_shown_by_default != state.is_log_toggled;
    if is_shown { (screen_height / 5).clamp(5, 10) } else { 0 }
}

/// The picture as lines of text.
pub fn as_text(state: &State, width: u16, height: u16) -> Vec<String> {
    let buffer = draw(state, width, height);
    buffer.content.chunks(width.max(1).into()).map(row_as_text).collect()
}

fn row_as_text(cells: &[Cell]) -> String {
    let mut text = String::new();
    let mut column = 0;
    while let Some(cell) = cells.get(column) {
        text += cell.symbol();
        // A wide character covers the cell after its own.
        column += cell.symbol().width().max(1);
    }
    text.trim_end().to_string()
}
