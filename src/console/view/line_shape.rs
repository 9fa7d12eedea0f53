//! The window, and the instrument function that it gives.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::console::state::State;
use crate::console::widgets::detail_plot::DetailPlot;
use crate::console::widgets::layout::{PanelLayout, USUAL_UPPER_HEIGHT};
use crate::console::widgets::line_figures::LineFigures;
use crate::console::widgets::plot::{AxisUnit, Plot, Trace};
use crate::console::widgets::settings_panel;
use crate::console::widgets::theme::{DIM, PLAIN, SIGNAL, SPECTRUM, draw_frame, span};
use crate::model::Interval;
use crate::snapshot::Detail;

/// The window's plot reaches this much higher than the window, so that its top is clear of the frame.
const HEADROOM: f64 = 1.02;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let layout = PanelLayout::of(area, USUAL_UPPER_HEIGHT);
    settings_panel::draw(state, layout.panel, buffer);
    draw_window(state, layout.upper, buffer);

    let remark = match LineFigures::of(&state.shown) {
        Some(figures) => vec![span(figures.in_full(), PLAIN)],
        None => Vec::new(),
    };
    let plot = DetailPlot { title: "Instrument function", remark, x_unit: AxisUnit::WAVENUMBERS, style: SPECTRUM };
    plot.draw(state, layout.lower, buffer);
}

/// The whole window, always with 0 and 1 in view.
fn draw_window(state: &State, area: Rect, buffer: &mut Buffer) {
    let transform = state.shown.processed().and_then(|processed| processed.transform());
    let name = transform.map_or(String::new(), |transform| format!("  {}", transform.window));
    let inside = draw_frame(vec![span("Window", PLAIN), span(name, DIM)], Vec::new(), area, buffer);

    let Some(Detail::LineShape { window, .. }) = state.detail() else { return };
    let weights = window.values_over(window.range_with_light).unwrap_or_default();
    let plot = Plot {
        x: window.range_with_light,
        y: Interval { low: weights.low.min(0.0), high: weights.high.max(1.0) * HEADROOM },
        is_x_reversed: false,
        x_unit: AxisUnit::MILLIMETRES,
        plot_style: state.plot_style(),
        cursor: None,
    };
    plot.draw(&[Trace { curve: window, style: SIGNAL }], inside, buffer);
}
