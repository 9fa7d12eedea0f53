//! The views, one a file, and the list of them. A view only draws: it changes no state and computes nothing.
//! docs/architecture.md shows how to add one.

mod alignment;
mod bytes;
mod help;
mod line_shape;
mod noise;
mod peaks;
mod phase;
mod plots;
mod scans;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::page::Page;
use super::state::State;

/// Draws the view that is open.
pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    match state.page {
        Page::Plots => plots::draw(state, area, buffer),
        Page::LineShape => line_shape::draw(state, area, buffer),
        Page::Phase => phase::draw(state, area, buffer),
        Page::Alignment => alignment::draw(state, area, buffer),
        Page::Noise => noise::draw(state, area, buffer),
        Page::Peaks => peaks::draw(state, area, buffer),
        Page::Scans => scans::draw(state, area, buffer),
        Page::Bytes => bytes::draw(state, area, buffer),
        Page::Help => help::draw(state, area, buffer),
    }
}
