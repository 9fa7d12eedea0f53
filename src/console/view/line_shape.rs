//! The window, and the instrument function that it gives.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::detail::draw_curve;
use super::plot::Plot;
use super::theme::{DIM, PLAIN, SIGNAL, SPECTRUM, frame, span};
use crate::acquisition::Detail;
use crate::console::state::State;
use crate::model::text::rounded;

/// The line's width, largest side lobe and noise factor, in few letters or in full.
pub fn figures(state: &State, short: bool) -> Option<String> {
    let (shape, recipe) = (state.shown.extras.line_shape.as_ref()?, state.shown.outcome()?.recipe()?);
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
        .outcome()
        .and_then(|outcome| outcome.recipe())
        .map_or(String::new(), |recipe| format!("  {}", recipe.window));
    let inside = frame(vec![span("Window", PLAIN), span(name, DIM)], Vec::new(), upper, buffer);
    if let Some(Detail::Window(window)) = state.detail() {
        let (low, high) = window.height(window.lit).unwrap_or_default();
        let plot = Plot {
            x: window.lit,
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
