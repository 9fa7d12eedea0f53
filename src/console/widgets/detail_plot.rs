//! The plot of the curve that the engine has computed for a view's topic.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::plot::{AxisUnit, Plot, Trace, pane_title};
use super::theme::{DIM, draw_centred, draw_frame};
use crate::console::page::Pane;
use crate::console::state::State;

/// A framed plot of `Detail::main_curve`, which the cursor and the zoom act on.
pub struct DetailPlot {
    pub title: &'static str,
    /// What stands at the top right of the frame, until the cursor's reading takes its place.
    pub remark: Vec<Span<'static>>,
    pub x_unit: AxisUnit,
    /// The colour of the trace.
    pub style: Style,
}

impl DetailPlot {
    /// Draws the curve, or why there is none.
    pub fn draw(self, state: &State, area: Rect, buffer: &mut Buffer) {
        let title = pane_title(state, Pane::Detail, self.title);
        let Some(curve) = state.curve(Pane::Detail) else {
            let inside = draw_frame(title, Vec::new(), area, buffer);
            return draw_centred(&why_no_curve(state), DIM, inside, buffer);
        };
        let plot = Plot::of_pane(state, Pane::Detail, curve, self.x_unit);
        let remark = plot.cursor_reading(curve).map_or(self.remark, |reading| vec![reading]);
        let inside = draw_frame(title, remark, area, buffer);
        plot.draw(&[Trace { curve, style: self.style }], inside, buffer);
    }
}

/// The engine's reason, or dots while it has yet to answer.
fn why_no_curve(state: &State) -> String {
    match &state.shown.readouts.detail {
        Some(Err(error)) => error.to_string(),
        _ => "…".into(),
    }
}
