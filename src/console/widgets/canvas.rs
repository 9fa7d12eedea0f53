//! A trace as dots. Each column of dots spans the lowest to the highest value that falls in it, so no
//! narrow line is lost, and the work does not grow with the trace.

use std::ops::RangeInclusive;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::model::Interval;
use crate::settings::PlotStyle;
use crate::snapshot::Curve;

/// The canvas reaches this share of its width beyond each end of its range, so that the points at
/// the ends are in it.
const OVERHANG: f64 = 1e-9;

/// Unicode's Braille pattern without dots, and what each dot adds to that code: down the first column,
/// and then down the second.
const BLANK_BRAILLE: u32 = 0x2800;
const BRAILLE_DOTS: [u32; 8] = [0x01, 0x02, 0x04, 0x40, 0x08, 0x10, 0x20, 0x80];
/// The character for each set of dots in a cell of one column, whose top dot is bit 0.
const BLOCK_SYMBOLS: [char; 4] = [' ', '▀', '▄', '█'];
const ASCII_SYMBOLS: [char; 8] = [' ', '\'', '-', '\'', '.', ':', '.', '|'];

/// How many dots a character cell has.
struct DotsPerCell {
    across: usize,
    down: usize,
}

impl DotsPerCell {
    fn of(plot_style: PlotStyle) -> Self {
        match plot_style {
            PlotStyle::Braille => Self { across: 2, down: 4 },
            PlotStyle::Blocks => Self { across: 1, down: 2 },
            PlotStyle::Ascii => Self { across: 1, down: 3 },
        }
    }
}

/// The character for a cell's `dots`, which has a bit for each, counted down one column after the other.
fn symbol_of(dots: u8, plot_style: PlotStyle) -> char {
    match plot_style {
        PlotStyle::Braille => {
            let set_bits = (0..BRAILLE_DOTS.len()).filter(|bit| (dots >> bit) & 1 == 1);
            let pattern: u32 = set_bits.map(|bit| BRAILLE_DOTS[bit]).sum();
            char::from_u32(BLANK_BRAILLE + pattern).unwrap_or(' ')
        }
        PlotStyle::Blocks => BLOCK_SYMBOLS[usize::from(dots)],
        PlotStyle::Ascii => ASCII_SYMBOLS[usize::from(dots)],
    }
}

/// Where a trace crosses the boundary between two columns of dots.
struct Crossing {
    /// The index of the first point whose x is not below the boundary's.
    next_point: usize,
    /// On the straight line between the points around it; NaN outside the trace and in its gaps.
    value: f64,
}

impl Crossing {
    fn at(x: f64, curve: &Curve) -> Self {
        let axis = &curve.spectrum.axis;
        let values = curve.spectrum.values();
        let next_point = axis.count_below(x);
        if next_point == 0 || next_point == axis.len() {
            return Self { next_point, value: f64::NAN };
        }
        let previous_point = next_point - 1;
        let share = (x - axis.at(previous_point)) / (axis.at(next_point) - axis.at(previous_point));
        let value = values[previous_point] + share * (values[next_point] - values[previous_point]);
        Self { next_point, value }
    }
}

/// The lowest and highest value of the trace from one crossing to the next; NaN if it has none there.
fn values_between(start: &Crossing, end: &Crossing, curve: &Curve) -> Interval {
    let points = start.next_point.min(end.next_point)..start.next_point.max(end.next_point);
    let of_points = curve.extremes(points).unwrap_or(Interval { low: f64::NAN, high: f64::NAN });
    // `min` and `max` pass over a NaN.
    Interval {
        low: of_points.low.min(start.value).min(end.value),
        high: of_points.high.max(start.value).max(end.value),
    }
}

/// Maps a trace's values to a part of the screen.
#[derive(Clone, Copy)]
pub struct Canvas {
    pub area: Rect,
    /// The greater of the two on a reversed axis.
    pub x_at_left_edge: f64,
    pub x_at_right_edge: f64,
    /// From the bottom edge to the top.
    pub y: Interval,
    pub plot_style: PlotStyle,
}

impl Canvas {
    /// The change of x from the left edge to the right, which is negative on a reversed axis.
    pub fn x_span(&self) -> f64 {
        self.x_at_right_edge - self.x_at_left_edge
    }

    /// The screen column of `x`, if it is in view.
    pub fn column_of(&self, x: f64) -> Option<u16> {
        let share = (x - self.x_at_left_edge) / self.x_span();
        if !(-OVERHANG..=1.0 + OVERHANG).contains(&share) {
            return None;
        }
        let offset = (share * f64::from(self.area.width)) as u16;
        Some(self.area.x + offset.min(self.area.width - 1))
    }

    /// The screen row of `y`, or the nearest.
    pub fn row_of(&self, y: f64) -> u16 {
        let offset = (self.depth_of(y) * f64::from(self.area.height)) as u16;
        self.area.y + offset.min(self.area.height - 1)
    }

    /// How far down `y` is, as a share of the height.
    fn depth_of(&self, y: f64) -> f64 {
        (self.y.high - y) / self.y.width()
    }

    /// Draws the curve. The cells that it does not touch stay as they are.
    pub fn draw(&self, curve: &Curve, style: Style, buffer: &mut Buffer) {
        for (position, dots) in self.area.positions().zip(self.dots_of(curve)) {
            if dots != 0 {
                let cell = &mut buffer[position];
                cell.reset();
                cell.set_char(symbol_of(dots, self.plot_style)).set_style(style);
            }
        }
    }

    /// The dots of each cell, row by row, as [`symbol_of`] takes them.
    fn dots_of(&self, curve: &Curve) -> Vec<u8> {
        let DotsPerCell { across, down } = DotsPerCell::of(self.plot_style);
        let width = usize::from(self.area.width);
        let height = usize::from(self.area.height);
        let mut cells = vec![0; width * height];
        for (dot_column, [start, end]) in self.crossings(curve, across * width).array_windows().enumerate() {
            let values = values_between(start, end, curve);
            let Some(dot_rows) = self.dot_rows_of(values, down * height) else { continue };
            for dot_row in dot_rows {
                let cell = dot_row / down * width + dot_column / across;
                let bit = dot_column % across * down + dot_row % down;
                cells[cell] |= 1 << bit;
            }
        }
        cells
    }

    /// Where the curve crosses each boundary of so many columns of dots, from the left edge to the right.
    fn crossings(&self, curve: &Curve, dot_columns: usize) -> Vec<Crossing> {
        let crossing = |boundary: usize| {
            let share = boundary as f64 / dot_columns as f64 * (1.0 + 2.0 * OVERHANG) - OVERHANG;
            Crossing::at(self.x_at_left_edge + self.x_span() * share, curve)
        };
        (0..=dot_columns).map(crossing).collect()
    }

    /// Which of `row_count` rows of dots `values` cover, unless they are NaN or out of view.
    fn dot_rows_of(&self, values: Interval, row_count: usize) -> Option<RangeInclusive<usize>> {
        let top = self.depth_of(values.high);
        let bottom = self.depth_of(values.low);
        let row_at = |depth: f64| ((depth * row_count as f64) as usize).min(row_count - 1);
        (top <= 1.0 && bottom >= 0.0).then(|| row_at(top)..=row_at(bottom))
    }
}
