//! Axes with round ticks around a canvas, and a cursor.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use super::canvas::Canvas;
use super::theme::{ACCENT, BOLD, DIM, KEY, PLAIN, span};
use crate::console::state::{Pane, State};
use crate::console::ticks::{label, ticks};
use crate::console::viewport::{Viewport, falls};
use crate::model::text::rounded;
use crate::settings::PlotStyle;
use crate::snapshot::Curve;

pub struct Plot<'a> {
    pub x: (f64, f64),
    pub y: (f64, f64),
    pub falls: bool,
    /// The unit that x is labelled in, and how many of it make one of the trace's.
    pub unit: (&'a str, f64),
    pub style: PlotStyle,
    pub cursor: Option<f64>,
}

impl<'a> Plot<'a> {
    pub fn of(state: &State, view: &Viewport, curve: &Curve, unit: (&'a str, f64)) -> Self {
        Self { x: view.x, y: view.y, falls: falls(curve), unit, style: state.style(), cursor: view.cursor }
    }

    fn label_x(&self, canvas: &Canvas, row: u16, buffer: &mut Buffer) {
        let (area, (unit, factor)) = (canvas.area, self.unit);
        let range = (self.x.0 * factor, self.x.1 * factor);
        let spacing = ticks(range, f64::from(area.width) / 7.0)
            .iter()
            .map(|tick| tick.1.len() + 3)
            .max()
            .unwrap_or(7)
            .max(usize::from(area.width) / 14);
        buffer.set_stringn(area.x - 7.min(area.x), row, format!("{unit:>6}"), 7, PLAIN);
        for (x, text) in ticks(range, f64::from(area.width) / spacing as f64) {
            let (len, column) = (text.len() as u16, canvas.column(x / factor));
            if let Some(column) = column.filter(|_| len < area.width) {
                buffer.set_string(column.saturating_sub(len / 2).clamp(area.x, area.right() - len), row, text, DIM);
            }
        }
    }

    /// Draws the axes and then the traces, the last on top; gives the canvas unless there is no room for one.
    pub fn draw(&self, traces: &[(&Curve, Style)], area: Rect, buffer: &mut Buffer) -> Option<Canvas> {
        let rows = f64::from(area.height.saturating_sub(1));
        let marks = ticks(self.y, (rows / 1.5).min(4.0 + rows / 6.0));
        let gutter = marks.iter().map(|mark| mark.1.len() as u16).max().unwrap_or(0).max(6) + 1;
        if area.width < gutter + 4 || area.height < 2 || self.x.0 >= self.x.1 || self.y.0 >= self.y.1 {
            return None;
        }
        let inside = Rect { x: area.x + gutter, width: area.width - gutter, height: area.height - 1, ..area };
        let canvas = Canvas {
            area: inside,
            x: if self.falls { (self.x.1, self.x.0) } else { self.x },
            y: self.y,
            style: self.style,
        };
        for (y, text) in marks {
            buffer.set_string(inside.x - 1 - text.len() as u16, canvas.row(y), text, DIM);
        }
        self.label_x(&canvas, inside.bottom(), buffer);
        // With the blank cells in the trace's colour, a frame needs few changes of colour.
        traces.last().into_iter().for_each(|(_, style)| buffer.set_style(inside, *style));
        let cursor = self.cursor.and_then(|x| canvas.column(x));
        for column in cursor.iter() {
            (inside.top()..inside.bottom()).for_each(|row| buffer.set_string(*column, row, "┊", ACCENT));
        }
        traces.iter().for_each(|(curve, style)| canvas.draw(curve, *style, buffer));
        cursor.into_iter().for_each(|column| buffer.set_style(Rect { x: column, width: 1, ..inside }, ACCENT));
        Some(canvas)
    }

    /// The point under the cursor, in words.
    pub fn reading(&self, curve: &Curve) -> Option<Span<'static>> {
        let (axis, (unit, factor)) = (&curve.spectrum.axis, self.unit);
        let index = axis.nearest(self.cursor?);
        let step = (axis.at(index) - axis.at(if index > 0 { index - 1 } else { 1 })).abs() * factor;
        let value = Some(curve.spectrum.values()[index])
            .filter(|value| value.is_finite())
            .map_or("no light".into(), |value| rounded(value, 5));
        Some(span(format!("{} {unit}  {value}", label(axis.at(index) * factor, (step / 10.0).min(1.0), 1.0)), ACCENT))
    }
}

/// A plot's title, marked if the keys act on that plot.
pub fn title(state: &State, pane: Pane, name: &str) -> Vec<Span<'static>> {
    let mut title =
        if state.pane() == pane { vec![span("▸ ", KEY), span(name, BOLD)] } else { vec![span(name, PLAIN)] };
    title.extend(state.viewports[pane as usize].fixed_y.then(|| span("  y fixed", DIM)));
    title
}
