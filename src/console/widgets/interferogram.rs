//! The interferogram, against path difference.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::plot::{AxisUnit, Plot, Trace, pane_title};
use super::theme::{DIM, SIGNAL, draw_centred, draw_frame};
use crate::console::page::Pane;
use crate::console::state::State;
use crate::snapshot::Snapshot;

const PANE: Pane = Pane::Interferogram;
/// A plot that stays within so many centimetres of ZPD is labelled in micrometres.
const MICROMETRE_REACH: f64 = 0.02;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let Some(curve) = state.curve(PANE) else {
        let inside = draw_frame(pane_title(state, PANE, "Interferogram"), Vec::new(), area, buffer);
        let reason = if state.shown.spectrum().is_some() { "the data are already a spectrum" } else { "none yet" };
        return draw_centred(reason, DIM, inside, buffer);
    };
    let plot = Plot::of_pane(state, PANE, curve, x_unit(state));
    let title = pane_title(state, PANE, name_of_trace(&state.shown));
    let remark = Vec::from_iter(plot.cursor_reading(curve));
    let inside = draw_frame(title, remark, area, buffer);
    plot.draw(&[Trace { curve, style: SIGNAL }], inside, buffer);
}

fn x_unit(state: &State) -> AxisUnit {
    let range = state.viewports[PANE].x;
    let reach = range.low.abs().max(range.high.abs());
    if state.shown.is_raw_scan {
        AxisUnit::SAMPLES
    } else if reach < MICROMETRE_REACH {
        AxisUnit::MICROMETRES
    } else {
        AxisUnit::MILLIMETRES
    }
}

fn name_of_trace(snapshot: &Snapshot) -> &'static str {
    if !snapshot.is_raw_scan {
        "Interferogram"
    } else if snapshot.source.measurement.is_some() {
        "Scan, as it arrives"
    } else {
        "Raw scan"
    }
}
