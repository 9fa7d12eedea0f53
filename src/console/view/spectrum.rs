//! The spectrum, or why there is none.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::plot::{Plot, title};
use super::theme::{BAD, DIM, SPECTRUM, frame, notice, span};
use crate::console::state::{Pane, State};
use crate::model::Quantity;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let (pane, shown) = (Pane::Spectrum, &state.shown);
    let Some(curve) = state.curve(pane) else {
        let inside = frame(title(state, pane, "Spectrum"), Vec::new(), area, buffer);
        return match (&shown.result, shown.run().and_then(|run| run.link.advice.as_ref())) {
            (Some(Err(error)), _) => notice(&error.to_string(), BAD, inside, buffer),
            (_, Some(advice)) => notice(advice, BAD, inside, buffer),
            _ => notice("waiting for the first scan", DIM, inside, buffer),
        };
    };
    let spectrum = &curve.spectrum;
    let unit = if spectrum.quantity == Quantity::Interferogram { ("mm", 10.0) } else { (spectrum.unit.symbol(), 1.0) };
    let plot = Plot::of(state, &state.viewports[pane as usize], curve, unit);
    let mut heading = title(state, pane, spectrum.quantity.title());
    heading.extend(
        shown
            .background
            .as_ref()
            .filter(|_| spectrum.quantity.is_ratio())
            .map(|name| span(format!("  background: {name}"), DIM)),
    );
    let inside = frame(heading, plot.reading(curve).into_iter().collect(), area, buffer);
    plot.draw(&[(curve, SPECTRUM)], inside, buffer);
}
