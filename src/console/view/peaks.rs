//! The table of peaks, beside the spectrum on a wide screen and over it on any other.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use crate::console::state::State;
use crate::console::widgets::layout::WIDE_SCREEN;
use crate::console::widgets::{peak_table, spectrum};

/// Enough for four columns of values with their errors, and the frame.
const MAX_TABLE_WIDTH: u16 = 90;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let halves = if area.width >= WIDE_SCREEN {
        Layout::horizontal([Length((area.width / 2).min(MAX_TABLE_WIDTH)), Fill(1)])
    } else {
        Layout::vertical([Fill(1), Fill(1)])
    };
    let [table_area, plot_area] = halves.areas(area);
    peak_table::draw(state, table_area, buffer);
    spectrum::draw(state, plot_area, buffer);
}
