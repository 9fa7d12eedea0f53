//! Moving around the screen: between the views, within a plot, and down a list.

use std::sync::Arc;

use crate::console::keys::bindings;
use crate::console::page::{Page, Pane};
use crate::console::state::State;
use crate::console::viewport::{ScreenDirection, Viewport};
use crate::dsp::bands::fit::Shape;
use crate::snapshot::Curve;

/// How many lines a list moves for each press of ↑ or ↓.
const LINES_PER_SCROLL: isize = 3;

impl State {
    fn open_page(&mut self, page: Page) {
        self.page = page;
        self.scroll = 0;
        self.is_full_screen = false;
        self.viewports[Pane::Detail] = Viewport::default();
        self.highest_burst = 0.0;
        self.request_readouts();
    }

    /// Opens `page`, or goes back to the plots if it is open already.
    pub(super) fn toggle_page(&mut self, page: Page) {
        self.open_page(if self.page == page { Page::Plots } else { page });
    }

    /// Goes back to the two plots, or if they are on the screen hides the cursor.
    pub(super) fn go_back(&mut self) {
        if self.page != Page::Plots || self.is_full_screen {
            self.open_page(Page::Plots);
        } else {
            self.change_viewport(|viewport, _| viewport.cursor = None);
        }
    }

    pub(super) fn toggle_full_screen(&mut self) {
        let was_full_screen = self.is_full_screen;
        self.open_page(Page::Plots);
        self.is_full_screen = !was_full_screen;
    }

    pub(super) fn switch_focus(&mut self) {
        self.focus = if self.focus == Pane::Spectrum { Pane::Interferogram } else { Pane::Spectrum };
    }

    /// Opens the peak table, fitted with the next shape, or after the last shape not fitted.
    pub(super) fn next_fit_shape(&mut self) {
        let next_index = self.fit_shape.map_or(0, |shape| shape as usize + 1);
        self.fit_shape = Shape::NAMES.get(next_index).map(|(_, shape)| *shape);
        self.open_page(Page::Peaks);
    }

    /// Changes the viewport of the plot that the keys act on, unless that plot has no curve.
    pub(super) fn change_viewport(&mut self, change: impl FnOnce(&mut Viewport, &Curve)) {
        let pane = self.active_pane();
        if let Some(curve) = self.curve(pane).cloned() {
            change(&mut self.viewports[pane], &curve);
        }
    }

    /// Lets the plot's ranges, and the scale of the alignment meter, follow the data afresh.
    pub(super) fn free_ranges(&mut self) {
        self.highest_burst = 0.0;
        self.change_viewport(|viewport, _| viewport.free_ranges());
    }

    pub(super) fn jump_to_peak(&mut self, direction: ScreenDirection) {
        self.focus = Pane::Spectrum;
        if self.active_pane() == Pane::Spectrum {
            let readouts = Arc::clone(&self.shown.readouts);
            self.change_viewport(|viewport, curve| viewport.jump_to_peak(curve, &readouts.peak_table.peaks, direction));
        }
    }

    /// Scrolls a view that is a list, and in any other moves the selection in the settings panel.
    pub(super) fn select_or_scroll(&mut self, rows: isize) {
        match self.scroll_limit() {
            Some(limit) => self.scroll = self.scroll.saturating_add_signed(LINES_PER_SCROLL * rows).min(limit),
            None => self.move_selection(rows),
        }
    }

    /// How many lines the view can be scrolled at most, if it is a list.
    fn scroll_limit(&self) -> Option<usize> {
        match self.page {
            // The help has two columns on a screen of 80.
            Page::Help => Some(bindings().count() / 2),
            Page::Peaks => Some(self.shown.readouts.peak_table.peaks.len()),
            Page::Scans => {
                let rejections = self.shown.source.screening.reasons.len();
                let notes = self.shown.processed().map_or(0, |processed| processed.notes.len());
                Some(rejections + notes)
            }
            _ => None,
        }
    }
}
