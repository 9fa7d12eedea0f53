//! The measured phase, and every method ranked by what it leaves on this data.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::detail::draw_curve;
use super::theme::{BOLD, DIM, KEY, PLAIN, SPECTRUM, frame, span};
use crate::console::state::State;
use crate::pipeline::PhaseRank;
use crate::snapshot::Detail;

pub fn draw(state: &State, [upper, lower]: [Rect; 2], buffer: &mut Buffer) {
    let inside = frame(vec![span("Residual", PLAIN)], vec![span("least is best", DIM)], upper, buffer);
    if let Some(Detail::Phase { ranking, .. }) = state.detail() {
        let room = f64::from(inside.width.saturating_sub(23).min(60));
        let line = |PhaseRank { method, residual: result }: &PhaseRank| {
            let in_use = *method == state.shown.settings.phase;
            let mut spans = vec![
                span(if in_use { "▸ " } else { "  " }, KEY),
                span(format!("{:<10}", method.to_string()), if in_use { BOLD } else { PLAIN }),
            ];
            spans.extend(match result {
                // The bar spans six decades.
                Ok(residual) => [
                    span(format!("{residual:<8.1e} "), PLAIN),
                    span("▄".repeat(((residual.log10() / 6.0 + 1.0).min(1.0) * room) as usize), SPECTRUM),
                ],
                Err(why) => [
                    span("needs ", DIM),
                    span(
                        why.to_string()
                            .split("needs ")
                            .nth(1)
                            .and_then(|rest| rest.split([',', ';']).next())
                            .unwrap_or("more")
                            .replace(" interferogram with the sample's directions of sweep", ""),
                        DIM,
                    ),
                ],
            });
            Line::from(spans)
        };
        Paragraph::new(ranking.iter().map(line).collect::<Vec<_>>()).render(inside, buffer);
    }
    draw_curve(state, "Phase", vec![span("radians, where there is light", DIM)], ("cm⁻¹", SPECTRUM), lower, buffer);
}
