//! The 100% line: one scan over the one before, which would be flat but for noise and drift.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::console::state::State;
use crate::console::widgets::detail_plot::DetailPlot;
use crate::console::widgets::plot::AxisUnit;
use crate::console::widgets::theme::{BOLD, DIM, SPECTRUM, span};
use crate::model::text::rounded;
use crate::snapshot::Detail;

/// While this view is open the engine computes its topic, `Topic::Noise`, and answers with a
/// [`Detail::Noise`]. The plot draws that answer's curve, with zoom and a cursor, or says why there is none.
pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let remark = rms_noise(state);
    let plot = DetailPlot { title: "100% line", remark, x_unit: AxisUnit::WAVENUMBERS, style: SPECTRUM };
    plot.draw(state, area, buffer);
}

/// The figure for the top right of the frame. It is empty until the engine has answered.
fn rms_noise(state: &State) -> Vec<Span<'static>> {
    let Some(Detail::Noise { rms, .. }) = state.detail() else { return Vec::new() };
    let percent = rounded(100.0 * rms, 2);
    vec![span(format!("RMS noise {percent}%"), BOLD), span(" where the beam is above half", DIM)]
}
