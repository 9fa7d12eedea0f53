//! Axes with round ticks around a canvas, and a cursor.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::canvas::Canvas;
use super::theme::{ACCENT, BOLD, DIM, KEY, PLAIN, span};
use crate::console::page::Pane;
use crate::console::state::State;
use crate::console::ticks::{Tick, decimal_label, ticks};
use crate::console::viewport::has_reversed_axis;
use crate::model::text::rounded;
use crate::model::{Interval, Unit};
use crate::settings::PlotStyle;
use crate::snapshot::Curve;

/// The least columns left of the canvas, which hold the labels of y, the unit of x, and a space.
const MIN_GUTTER: u16 = 7;
const MIN_CANVAS_WIDTH: u16 = 4;

/// A first guess at the columns that a label of x needs, with the gap after it.
const USUAL_X_LABEL_SPACING: usize = 7;
const X_LABEL_GAP: usize = 3;
/// However wide the plot, x has about so many labels at most.
const MAX_X_LABELS: usize = 14;

/// The unit that x is labelled in.
#[derive(Clone, Copy)]
pub struct AxisUnit {
    symbol: &'static str,
    /// How many of it make one of the trace's own unit.
    factor: f64,
}

impl AxisUnit {
    /// For a trace in cm⁻¹.
    pub const WAVENUMBERS: Self = Self { symbol: "cm⁻¹", factor: 1.0 };
    /// For a trace against the numbers of its samples.
    pub const SAMPLES: Self = Self { symbol: "sample", factor: 1.0 };
    /// For a trace against path difference in centimetres.
    pub const MILLIMETRES: Self = Self { symbol: "mm", factor: 10.0 };
    /// For the same, close to the burst.
    pub const MICROMETRES: Self = Self { symbol: "µm", factor: 1e4 };

    /// For a spectrum in that unit.
    pub fn of(unit: Unit) -> Self {
        Self { symbol: unit.symbol(), factor: 1.0 }
    }
}

/// A curve, and the colour to draw it in.
pub struct Trace<'a> {
    pub curve: &'a Curve,
    pub style: Style,
}

/// The ranges and the cursor are in the trace's own units.
pub struct Plot {
    pub x: Interval,
    pub y: Interval,
    /// Whether x falls to the right.
    pub is_x_reversed: bool,
    pub x_unit: AxisUnit,
    pub plot_style: PlotStyle,
    pub cursor: Option<f64>,
}

/// A plot's title, marked if the keys act on that plot.
pub fn pane_title(state: &State, pane: Pane, name: &str) -> Vec<Span<'static>> {
    let is_active = state.active_pane() == pane;
    let mut title = if is_active { vec![span("▸ ", KEY), span(name, BOLD)] } else { vec![span(name, PLAIN)] };
    if state.viewports[pane].is_y_fixed {
        title.push(span("  y fixed", DIM));
    }
    title
}

impl Plot {
    /// The plot of `curve` with the ranges and the cursor of `pane`.
    pub fn of_pane(state: &State, pane: Pane, curve: &Curve, x_unit: AxisUnit) -> Self {
        let viewport = &state.viewports[pane];
        Self {
            x: viewport.x,
            y: viewport.y,
            is_x_reversed: has_reversed_axis(curve),
            x_unit,
            plot_style: state.plot_style(),
            cursor: viewport.cursor,
        }
    }

    /// Draws the axes and then the traces, the last on top. Gives the canvas, unless there is no room for one.
    pub fn draw(&self, traces: &[Trace], area: Rect, buffer: &mut Buffer) -> Option<Canvas> {
        let y_ticks = self.y_ticks(area.height.saturating_sub(1));
        let longest_label = y_ticks.iter().map(|tick| tick.label.len() as u16).max().unwrap_or(0);
        let gutter = (longest_label + 1).max(MIN_GUTTER);
        let is_too_small = area.width < gutter + MIN_CANVAS_WIDTH || area.height < 2;
        let has_empty_range = self.x.low >= self.x.high || self.y.low >= self.y.high;
        if is_too_small || has_empty_range {
            return None;
        }
        let inside = Rect { x: area.x + gutter, width: area.width - gutter, height: area.height - 1, ..area };
        let canvas = self.canvas(inside);
        for Tick { value, label } in y_ticks {
            let start = inside.x - 1 - label.len() as u16;
            buffer.set_string(start, canvas.row_of(value), label, DIM);
        }
        self.draw_x_labels(&canvas, buffer);
        self.draw_traces_and_cursor(traces, &canvas, buffer);
        Some(canvas)
    }

    fn canvas(&self, area: Rect) -> Canvas {
        let Interval { low, high } = self.x;
        let (x_at_left_edge, x_at_right_edge) = if self.is_x_reversed { (high, low) } else { (low, high) };
        Canvas { area, x_at_left_edge, x_at_right_edge, y: self.y, plot_style: self.plot_style }
    }

    /// A low plot has ticks as close as a row and a half. A tall one has four, and one more for each six rows.
    fn y_ticks(&self, rows: u16) -> Vec<Tick> {
        let rows = f64::from(rows);
        ticks(self.y, (rows / 1.5).min(4.0 + rows / 6.0))
    }

    /// In the unit of the labels. A trial with the usual spacing shows how long they are.
    fn x_ticks(&self, columns: u16) -> Vec<Tick> {
        let factor = self.x_unit.factor;
        let range = Interval { low: self.x.low * factor, high: self.x.high * factor };
        let with_spacing = |spacing: usize| ticks(range, f64::from(columns) / spacing as f64);
        let trial = with_spacing(USUAL_X_LABEL_SPACING);
        let needed = trial.iter().map(|tick| tick.label.len() + X_LABEL_GAP).max().unwrap_or(USUAL_X_LABEL_SPACING);
        with_spacing(needed.max(usize::from(columns) / MAX_X_LABELS))
    }

    /// Draws the row under the canvas: the unit in the gutter, and each label centred on its tick.
    fn draw_x_labels(&self, canvas: &Canvas, buffer: &mut Buffer) {
        let area = canvas.area;
        let row = area.bottom();
        let unit = format!("{:>width$}", self.x_unit.symbol, width = usize::from(MIN_GUTTER - 1));
        buffer.set_stringn(area.x.saturating_sub(MIN_GUTTER), row, unit, MIN_GUTTER.into(), PLAIN);
        for Tick { value, label } in self.x_ticks(area.width) {
            let length = label.len() as u16;
            if let Some(column) = canvas.column_of(value / self.x_unit.factor)
                && length < area.width
            {
                let start = column.saturating_sub(length / 2).clamp(area.x, area.right() - length);
                buffer.set_string(start, row, label, DIM);
            }
        }
    }

    /// The cursor's line lies under the traces, and its colour over them.
    fn draw_traces_and_cursor(&self, traces: &[Trace], canvas: &Canvas, buffer: &mut Buffer) {
        let area = canvas.area;
        // With the blank cells in the trace's colour, a frame needs few changes of colour.
        if let Some(top_trace) = traces.last() {
            buffer.set_style(area, top_trace.style);
        }
        let cursor_column = self.cursor.and_then(|x| canvas.column_of(x));
        if let Some(column) = cursor_column {
            for row in area.top()..area.bottom() {
                buffer.set_string(column, row, "┊", ACCENT);
            }
        }
        for trace in traces {
            canvas.draw(trace.curve, trace.style, buffer);
        }
        if let Some(column) = cursor_column {
            buffer.set_style(Rect { x: column, width: 1, ..area }, ACCENT);
        }
    }

    /// The point under the cursor in words, with x to a tenth of the spacing of the points.
    pub fn cursor_reading(&self, curve: &Curve) -> Option<Span<'static>> {
        let axis = &curve.spectrum.axis;
        let AxisUnit { symbol, factor } = self.x_unit;
        let index = axis.nearest(self.cursor?);
        let neighbour = if index > 0 { index - 1 } else { 1 };
        let spacing = (axis.at(index) - axis.at(neighbour)).abs() * factor;
        let x_text = decimal_label(axis.at(index) * factor, (spacing / 10.0).min(1.0));

        let value = curve.spectrum.values()[index];
        let value_text = if value.is_finite() { rounded(value, 5) } else { "no light".into() };
        Some(span(format!("{x_text} {symbol}  {value_text}"), ACCENT))
    }
}
