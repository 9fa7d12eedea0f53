//! The interferogram, against path difference.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::plot::{Plot, title};
use super::theme::{DIM, SIGNAL, frame, notice};
use crate::console::state::{Pane, State};

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let (pane, shown) = (Pane::Interferogram, &state.shown);
    let Some(curve) = state.curve(pane) else {
        let inside = frame(title(state, pane, "Interferogram"), Vec::new(), area, buffer);
        return notice(
            if shown.spectrum().is_some() { "the data are already a spectrum" } else { "none yet" },
            DIM,
            inside,
            buffer,
        );
    };
    let view = &state.viewports[pane as usize];
    let unit = match view.x.0.abs().max(view.x.1.abs()) {
        _ if shown.is_raw_scan => ("sample", 1.0),
        reach if reach < 0.02 => ("µm", 1e4),
        _ => ("mm", 10.0),
    };
    let plot = Plot::of(state, view, curve, unit);
    let name = match (shown.is_raw_scan, shown.source.measurement.is_some()) {
        (true, true) => "Scan, as it arrives",
        (true, false) => "Raw scan",
        (false, _) => "Interferogram",
    };
    let inside = frame(title(state, pane, name), plot.reading(curve).into_iter().collect(), area, buffer);
    plot.draw(&[(curve, SIGNAL)], inside, buffer);
}
