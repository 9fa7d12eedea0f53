//! The burst's strength, large enough to read from the optical table.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use crate::analysis::SignalLevel;
use crate::console::state::State;
use crate::console::widgets::detail_plot::DetailPlot;
use crate::console::widgets::large_number;
use crate::console::widgets::plot::AxisUnit;
use crate::console::widgets::theme::{ACCENT, BAD, BOLD, DIM, GOOD, PLAIN, SIGNAL, draw_frame, span};
use crate::model::text::rounded;
use crate::snapshot::Detail;

/// Rows for the large figures, the meter, the line of words and their frame.
const MIN_METER_HEIGHT: u16 = 12;
/// An amplitude of this size is shown as a whole number.
const WHOLE_AMPLITUDES: Range<f64> = 1e3..1e8;
/// The highest burst stands at this share of the meter, so that the meter shows every gain on it.
const PLACE_OF_HIGHEST: f64 = 0.9;
/// Keeps a scan of zeros from dividing by zero.
const MIN_HIGHEST: f64 = 1e-300;
/// A scan that uses more than this share of the converter's range is close to clipping.
const NEARLY_CLIPPED: f64 = 0.9;

pub fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let meter_height = (area.height / 2).max(MIN_METER_HEIGHT);
    let [upper, lower] = Layout::vertical([Length(meter_height), Fill(1)]).areas(area);

    let title = vec![span("Alignment", BOLD), span("  height of the burst", DIM)];
    let inside = draw_frame(title, vec![span("0 resets the peak", DIM)], upper, buffer);
    if let Some(Detail::Alignment { level, .. }) = state.detail() {
        let highest = state.highest_burst.max(level.amplitude).max(MIN_HIGHEST);
        let rows = Layout::vertical([Fill(1), Length(2), Length(1)]);
        let [number_area, meter_area, words_area] = rows.areas(inside.inner(Margin::new(2, 0)));
        large_number::draw(&amplitude_text(level.amplitude), style_of(level), number_area, buffer);
        draw_meter(level, highest, meter_area, buffer);
        in_words(level, highest).centered().render(words_area, buffer);
    }

    let burst =
        DetailPlot { title: "Burst of the last scan", remark: Vec::new(), x_unit: AxisUnit::SAMPLES, style: SIGNAL };
    burst.draw(state, lower, buffer);
}

fn style_of(level: &SignalLevel) -> Style {
    if level.is_clipped { BAD } else { GOOD }
}

fn amplitude_text(amplitude: f64) -> String {
    if WHOLE_AMPLITUDES.contains(&amplitude) { format!("{amplitude:.0}") } else { rounded(amplitude, 4) }
}

/// A bar as long as the burst is high, with a mark at the `highest` so far.
fn draw_meter(level: &SignalLevel, highest: f64, area: Rect, buffer: &mut Buffer) {
    let column_of = |amplitude: f64| area.x + (PLACE_OF_HIGHEST * amplitude / highest * f64::from(area.width)) as u16;
    for position in area.positions() {
        let cell = &mut buffer[position];
        if position.x == column_of(highest) {
            cell.set_char('▌').set_style(ACCENT);
        } else if position.x < column_of(level.amplitude) {
            cell.set_char('█').set_style(style_of(level));
        } else {
            cell.set_char('░').set_style(DIM);
        }
    }
}

fn in_words(level: &SignalLevel, highest: f64) -> Line<'static> {
    let percent = 100.0 * level.amplitude / highest;
    let mut line = Line::from(span(format!("{percent:.1}% of the peak, {}", rounded(highest, 5)), PLAIN));
    if let Some(share) = level.converter_used {
        let style = if share > NEARLY_CLIPPED { BAD } else { PLAIN };
        line.push_span(span(format!("   converter {:.0}%", 100.0 * share), style));
    }
    if level.is_clipped {
        line.push_span(span("   ", PLAIN));
        line.push_span(span("CLIPPING: lower the gain", BAD.reversed()));
    }
    line
}
