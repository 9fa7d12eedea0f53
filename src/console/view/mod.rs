//! Drawing, one view a file. Nothing here changes the state.

mod alignment;
mod bytes;
mod canvas;
mod detail;
mod footer;
mod help;
mod interferogram;
mod line_shape;
mod log;
mod noise;
mod panel;
mod peaks;
mod phase;
mod plot;
mod scans;
mod spectrum;
mod status;
mod theme;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use unicode_width::UnicodeWidthStr;

use super::state::{Page, Pane, State};

/// From this width the settings run down the whole side; below it the spectrum needs the room.
const WIDE: u16 = 130;

/// Draws the settings beside `area`'s upper part, and gives that part and the lower one.
fn beside_panel(state: &State, area: Rect, buffer: &mut Buffer) -> [Rect; 2] {
    let panel_width = if area.width < 60 { 0 } else { (area.width / 4).clamp(39, 48) };
    let across = |area| Layout::horizontal([Fill(1), Length(panel_width)]).areas(area);
    let down = |area: Rect| {
        Layout::vertical([
            Length((area.height * 3 / 8).max(if state.page == Page::Phase { 10 } else { 9 }).min(area.height / 2)),
            Fill(1),
        ])
        .areas(area)
    };
    let (panel, parts) = if area.width >= WIDE {
        let [plots, panel] = across(area);
        (panel, down(plots))
    } else {
        let [top, bottom] = down(area);
        let [upper, panel] = across(top);
        (panel, [upper, bottom])
    };
    panel::draw(state, panel, buffer);
    parts
}

fn draw_page(state: &State, area: Rect, buffer: &mut Buffer) {
    let is_spectrum = state.shown.interferogram.is_none() && state.shown.spectrum().is_some();
    match (state.page, state.full_screen.then_some(state.focus)) {
        (Page::Bytes, _) => bytes::draw(state, area, buffer),
        (Page::Help, _) => help::draw(state, area, buffer),
        (Page::Plots, Some(Pane::Interferogram)) => interferogram::draw(state, area, buffer),
        (Page::Plots, Some(_)) => spectrum::draw(state, area, buffer),
        (Page::Plots, None) => {
            let [upper, lower] = beside_panel(state, area, buffer);
            (if is_spectrum { peaks::draw } else { interferogram::draw })(state, upper, buffer);
            spectrum::draw(state, lower, buffer);
        }
        (Page::LineShape, _) => line_shape::draw(state, beside_panel(state, area, buffer), buffer),
        (Page::Phase, _) => phase::draw(state, beside_panel(state, area, buffer), buffer),
        (Page::Alignment, _) => alignment::draw(state, area, buffer),
        (Page::Noise, _) => noise::draw(state, area, buffer),
        (Page::Scans, _) => scans::draw(state, area, buffer),
        (Page::Peaks, _) => {
            let halves = if area.width >= WIDE {
                Layout::horizontal([Length((area.width / 2).min(90)), Fill(1)])
            } else {
                Layout::vertical([Fill(1), Fill(1)])
            };
            let [table, plot] = halves.areas(area);
            peaks::draw(state, table, buffer);
            spectrum::draw(state, plot, buffer);
        }
    }
}

pub fn draw(state: &State, width: u16, height: u16) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, width.min(1000), height.min(500)));
    // A tall screen has room for the log from the start.
    let log_height = if state.log != (height >= 60) { (height / 5).clamp(5, 10) } else { 0 };
    let [top, page, log, _] = Layout::vertical([Length(1), Fill(1), Length(log_height), Length(2)]).areas(buffer.area);
    status::draw(state, top, &mut buffer);
    draw_page(state, page, &mut buffer);
    log::draw(log, &mut buffer);
    footer::draw(state, &mut buffer);
    theme::suit_terminal(state, &mut buffer);
    buffer
}

/// The picture as lines of text.
pub fn as_text(state: &State, width: u16, height: u16) -> Vec<String> {
    let line = |cells: &[ratatui::buffer::Cell]| {
        let (mut text, mut column) = (String::new(), 0);
        while let Some(cell) = cells.get(column) {
            text += cell.symbol();
            column += cell.symbol().width().max(1);
        }
        text.trim_end().to_string()
    };
    draw(state, width, height).content.chunks(width.max(1).into()).map(line).collect()
}
