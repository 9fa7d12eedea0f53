//! The burst's strength, large enough to read from the optical table.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::detail::draw_curve;
use super::theme::{ACCENT, BAD, BOLD, DIM, GOOD, PLAIN, SIGNAL, frame, span};
use crate::console::state::State;
use crate::model::text::rounded;
use crate::snapshot::Detail;

/// Five rows of three dots, an octal digit a row.
fn glyph(symbol: char) -> u16 {
    let digits = [0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71111, 0o75757, 0o75717];
    symbol
        .to_digit(10)
        .map_or_else(|| [0o00002, 0o00700, 0o74747][".-e".find(symbol).unwrap_or(0)], |digit| digits[digit as usize])
}

fn draw_large(text: &str, style: Style, area: Rect, buffer: &mut Buffer) {
    let dots = 4 * text.len() as u16 - 1;
    let size = (area.height / 5).min(area.width / (2 * dots));
    if size == 0 {
        return Line::from(span(text, style.patch(BOLD))).centered().render(area, buffer);
    }
    let figure = area.centered(Length(2 * size * dots), Length(5 * size));
    for position in figure.positions() {
        let (column, row) = ((position.x - figure.x) / (2 * size), (position.y - figure.y) / size);
        if column % 4 < 3
            && text.chars().nth(usize::from(column / 4)).map_or(0, glyph) >> (14 - 3 * row - column % 4) & 1 == 1
        {
            buffer[position].set_char('█').set_style(style);
        }
    }
}

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let [upper, lower] = Layout::vertical([Length((area.height / 2).max(12)), Fill(1)]).areas(area);
    let inside = frame(
        vec![span("Alignment", BOLD), span("  height of the burst", DIM)],
        vec![span("0 resets the peak", DIM)],
        upper,
        buffer,
    );
    if let Some(Detail::Alignment { level, .. }) = state.detail() {
        let [number, meter, words] =
            Layout::vertical([Fill(1), Length(2), Length(1)]).areas(inside.inner(Margin::new(2, 0)));
        let (style, held) =
            (if level.is_clipped { BAD } else { GOOD }, state.peak_hold.max(level.amplitude).max(1e-300));
        let text = if (1e3..1e8).contains(&level.amplitude) {
            format!("{:.0}", level.amplitude)
        } else {
            rounded(level.amplitude, 4)
        };
        draw_large(&text, style, number, buffer);
        // The peak stands at nine tenths, so that the meter shows every gain on it.
        let place = |amplitude: f64| meter.x + (0.9 * amplitude / held * f64::from(meter.width)) as u16;
        for position in meter.positions() {
            let (symbol, style) = if position.x == place(held) {
                ('▌', ACCENT)
            } else if position.x < place(level.amplitude) {
                ('█', style)
            } else {
                ('░', DIM)
            };
            buffer[position].set_char(symbol).set_style(style);
        }
        let mut spans =
            vec![span(format!("{:.1}% of the peak, {}", 100.0 * level.amplitude / held, rounded(held, 5)), PLAIN)];
        spans.extend(
            level
                .converter_used
                .map(|used| span(format!("   converter {:.0}%", 100.0 * used), if used > 0.9 { BAD } else { PLAIN })),
        );
        spans.extend(
            level
                .is_clipped
                .then(|| [span("   ", PLAIN), span("CLIPPING: lower the gain", BAD.reversed())])
                .into_iter()
                .flatten(),
        );
        Line::from(spans).centered().render(words, buffer);
    }
    draw_curve(state, "Burst of the last scan", Vec::new(), ("sample", SIGNAL), lower, buffer);
}
