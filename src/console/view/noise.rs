//! The 100% line: one scan over the one before, which would be flat but for noise and drift.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::detail::draw_curve;
use super::theme::{BOLD, DIM, SPECTRUM, span};
use crate::console::state::State;
use crate::model::text::rounded;
use crate::snapshot::Detail;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let figures = match state.detail() {
        Some(Detail::Noise { rms, .. }) => vec![
            span(format!("RMS noise {}%", rounded(100.0 * rms, 2)), BOLD),
            span(" where the beam is above half", DIM),
        ],
        _ => Vec::new(),
    };
    draw_curve(state, "100% line", figures, ("cm⁻¹", SPECTRUM), area, buffer);
}
