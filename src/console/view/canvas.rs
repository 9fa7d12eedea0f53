//! A trace as dots. Each column of dots spans the lowest to the highest value that falls in it, so no
//! narrow line is lost, and the work does not grow with the trace.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::settings::PlotStyle;
use crate::snapshot::Curve;

/// Maps values to a part of the screen.
#[derive(Clone, Copy)]
pub struct Canvas {
    pub area: Rect,
    /// The values at the left and right edges.
    pub x: (f64, f64),
    /// At the bottom and top.
    pub y: (f64, f64),
    pub style: PlotStyle,
}

/// The straight line between the points on each side of `x`; NaN outside the trace and in its gaps.
fn value_at(curve: &Curve, x: f64, above: usize) -> f64 {
    let (axis, values) = (&curve.spectrum.axis, &curve.spectrum.values());
    if above == 0 || above == axis.len() {
        return f64::NAN;
    }
    let share = (x - axis.at(above - 1)) / (axis.at(above) - axis.at(above - 1));
    values[above - 1] + share * (values[above] - values[above - 1])
}

impl Canvas {
    /// Dots across and down a cell.
    fn dots(&self) -> (usize, usize) {
        match self.style {
            PlotStyle::Braille => (2, 4),
            PlotStyle::Blocks => (1, 2),
            PlotStyle::Ascii => (1, 3),
        }
    }

    fn symbol(&self, dots: u8) -> char {
        match self.style {
            PlotStyle::Braille => {
                let bits = [0x01, 0x02, 0x04, 0x40, 0x08, 0x10, 0x20, 0x80]
                    .iter()
                    .enumerate()
                    .filter(|(dot, _)| dots >> dot & 1 == 1);
                char::from_u32(0x2800 + bits.map(|(_, bit)| bit).sum::<u32>()).unwrap_or(' ')
            }
            PlotStyle::Blocks => [' ', '▀', '▄', '█'][usize::from(dots)],
            PlotStyle::Ascii => [' ', '\'', '-', '\'', '.', ':', '.', '|'][usize::from(dots)],
        }
    }

    /// The screen column of `x`, if it is in view.
    pub fn column(&self, x: f64) -> Option<u16> {
        let share = (x - self.x.0) / (self.x.1 - self.x.0);
        (-1e-9..=1.0 + 1e-9)
            .contains(&share)
            .then(|| self.area.x + ((share * f64::from(self.area.width)) as u16).min(self.area.width - 1))
    }

    /// How far down `y` is, as a share of the height.
    fn depth(&self, y: f64) -> f64 {
        (self.y.1 - y) / (self.y.1 - self.y.0)
    }

    /// The screen row of `y`, or the nearest.
    pub fn row(&self, y: f64) -> u16 {
        self.area.y + ((self.depth(y) * f64::from(self.area.height)) as u16).min(self.area.height - 1)
    }

    pub fn draw(&self, curve: &Curve, style: Style, buffer: &mut Buffer) {
        let ((across, down), width) = (self.dots(), usize::from(self.area.width));
        let (columns, rows) = (across * width, down * usize::from(self.area.height));
        let mut cells = vec![0u8; width * usize::from(self.area.height)];
        let edge = |column: usize| {
            // A hair wider than the range, so that the points at its ends are in it.
            let x = self.x.0 + (self.x.1 - self.x.0) * (column as f64 / columns as f64 * (1.0 + 2e-9) - 1e-9);
            let above = curve.spectrum.axis.count_below(x);
            (above, value_at(curve, x, above))
        };
        let edges: Vec<(usize, f64)> = (0..=columns).map(edge).collect();
        for (column, [a, b]) in edges.array_windows().enumerate() {
            let (low, high) = curve
                .extremes(a.0.min(b.0)..a.0.max(b.0))
                .map_or((f64::NAN, f64::NAN), |values| (values.low, values.high));
            let (top, bottom) = (self.depth(high.max(a.1).max(b.1)), self.depth(low.min(a.1).min(b.1)));
            if top <= 1.0 && bottom >= 0.0 {
                let [top, bottom] = [top, bottom].map(|depth| ((depth * rows as f64) as usize).min(rows - 1));
                (top..=bottom).for_each(|row| {
                    cells[row / down * width + column / across] |= 1 << (column % across * down + row % down)
                });
            }
        }
        for (position, dots) in self.area.positions().zip(cells).filter(|(_, dots)| *dots != 0) {
            buffer[position].reset();
            buffer[position].set_char(self.symbol(dots)).set_style(style);
        }
    }
}
