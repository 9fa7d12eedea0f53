//! What the views of one topic share: the engine's answer, and its curve in the lower plot.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::plot::{Plot, title};
use super::theme::{DIM, frame, notice};
use crate::console::state::{Pane, State};

/// Draws the topic's curve with x in `unit`, or why there is none.
pub fn draw_curve(
    state: &State,
    name: &str,
    figures: Vec<Span>,
    (unit, style): (&str, Style),
    area: Rect,
    buffer: &mut Buffer,
) {
    let Some(curve) = state.curve(Pane::Detail) else {
        let inside = frame(title(state, Pane::Detail, name), Vec::new(), area, buffer);
        let why = state.shown.readouts.detail.as_ref().and_then(|detail| detail.as_ref().err());
        return notice(&why.map_or("…".into(), ToString::to_string), DIM, inside, buffer);
    };
    let plot = Plot::of(state, &state.viewports[Pane::Detail as usize], curve, (unit, 1.0));
    let inside = frame(
        title(state, Pane::Detail, name),
        plot.reading(curve).map_or(figures, |reading| vec![reading]),
        area,
        buffer,
    );
    plot.draw(&[(curve, style)], inside, buffer);
}
