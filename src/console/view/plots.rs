//! The first view: the interferogram over the spectrum, beside the settings.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::console::page::Pane;
use crate::console::state::State;
use crate::console::widgets::layout::{PanelLayout, USUAL_UPPER_HEIGHT};
use crate::console::widgets::{interferogram, peak_table, settings_panel, spectrum};

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    if !state.is_full_screen {
        draw_both(state, area, buffer);
    } else if state.focus == Pane::Interferogram {
        interferogram::draw(state, area, buffer);
    } else {
        spectrum::draw(state, area, buffer);
    }
}

/// A file that holds only a spectrum has its peaks listed in the interferogram's place.
fn draw_both(state: &State, area: Rect, buffer: &mut Buffer) {
    let layout = PanelLayout::of(area, USUAL_UPPER_HEIGHT);
    settings_panel::draw(state, layout.panel, buffer);
    let is_only_spectrum = state.shown.interferogram.is_none() && state.shown.spectrum().is_some();
    if is_only_spectrum {
        peak_table::draw(state, layout.upper, buffer);
    } else {
        interferogram::draw(state, layout.upper, buffer);
    }
    spectrum::draw(state, layout.lower, buffer);
}
