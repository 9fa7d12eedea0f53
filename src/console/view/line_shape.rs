//! The window, and the instrument function that it gives.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::detail::draw_curve;
use super::plot::Plot;
use super::theme::{DIM, PLAIN, SIGNAL, SPECTRUM, frame, span};
use crate::console::state::State;
use crate::model::text::rounded;
use crate::snapshot::Detail;

/// The line's width, largest side lobe and noise factor, in few letters or in full.
pub fn figures(state: &State, short: bool) -> Option<String> {
    let (shape, recipe) = (state.shown.readouts.line_shape.as_ref()?, state.shown.processed()?.transform()?);
    let [width, lobe, noise] =
        [(shape.width / recipe.geometry.length(), 3), (100.0 * shape.side_lobe, 2), (shape.noise, 2)]
            .map(|(figure, digits)| rounded(figure, digits));
    Some(if short {
        format!("width {width} cm⁻¹  lobe {lobe}%")
    } else {
        format!("width {width} cm⁻¹  side lobe {lobe}%  noise {noise}×")
    })
}

pub fn draw(state: &State, [upper, lower]: [Rect; 2], buffer: &mut Buffer) {
    let name = state
        .shown
        .processed()
        .and_then(|outcome| outcome.transform())
        .map_or(String::new(), |recipe| format!("  {}", recipe.window));
    let inside = frame(vec![span("Window", PLAIN), span(name, DIM)], Vec::new(), upper, buffer);
    if let Some(Detail::LineShape { window, .. }) = state.detail() {
        let crate::model::Interval { low, high } = window.values_over(window.range_with_light).unwrap_or_default();
        let plot = Plot {
            x: (window.range_with_light.low, window.range_with_light.high),
            y: (low.min(0.0), high.max(1.0) * 1.02),
            falls: false,
            unit: ("mm", 10.0),
            style: state.style(),
            cursor: None,
        };
        plot.draw(&[(window, SIGNAL)], inside, buffer);
    }
    draw_curve(
        state,
        "Instrument function",
        figures(state, false).map(|text| span(text, PLAIN)).into_iter().collect(),
        ("cm⁻¹", SPECTRUM),
        lower,
        buffer,
    );
}
