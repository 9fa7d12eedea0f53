//! Which part of a trace a plot shows, and where its cursor is.

use std::ops::{Index, IndexMut};

use super::page::Pane;
use super::ticks::round_step;
use crate::dsp::bands::peaks::Peak;
use crate::model::{Interval, Quantity, Unit};
use crate::snapshot::Curve;

/// Presses of an arrow key that take the cursor across the plot.
const CURSOR_STEPS: f64 = 120.0;
/// The share of its width by which a key moves the plot.
const PAN_SHARE: f64 = 0.25;
/// Zooming in stops when no more points than this are in view.
const MIN_POINTS_IN_VIEW: usize = 8;

/// How an automatic range follows its data. It holds still while it can, so that nothing jitters.
struct AutoRange {
    /// The room that a new range leaves at each end, as a share of the data's span.
    margin: f64,
    /// The least share of the range that the data must fill for it to stay.
    min_fill: f64,
}

const AUTO_X: AutoRange = AutoRange { margin: 0.01, min_fill: 0.85 };
const AUTO_Y: AutoRange = AutoRange { margin: 0.04, min_fill: 0.6 };

impl AutoRange {
    /// Flat data count as spanning this share of their value.
    const MIN_RELATIVE_SPAN: f64 = 1e-9;
    /// Data that span no more than this are all zero, and count as spanning 1.
    const MIN_SPAN: f64 = 1e-200;
    /// The ends are multiples of a round step, of which at most so many make the span.
    const STEPS_IN_SPAN: f64 = 50.0;

    /// `current` if it holds `data` and is not much too wide, and else a round range around `data`.
    fn fit(&self, current: Interval, data: Interval) -> Interval {
        let span = data.width().max(Self::MIN_RELATIVE_SPAN * data.high.abs());
        let span = if span > Self::MIN_SPAN { span } else { 1.0 };
        let holds_data = current.low <= data.low && data.high <= current.high;
        let is_filled = span >= self.min_fill * current.width();
        if holds_data && is_filled && current.low < current.high {
            return current;
        }
        let step = round_step(span / Self::STEPS_IN_SPAN);
        let margin = self.margin * span;
        let low = ((data.low - margin) / step).floor() * step;
        let high = ((data.high + margin) / step).ceil() * step;
        Interval { low, high }
    }
}

/// Wavenumber and frequency fall to the right, so that wavelength rises as it does on its own axis.
pub fn has_reversed_axis(curve: &Curve) -> bool {
    curve.spectrum.quantity != Quantity::Interferogram && !curve.spectrum.unit.is_wavelength()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ScreenDirection {
    Leftward,
    Rightward,
}

impl ScreenDirection {
    /// 1 if x rises this way in a plot of `curve`, and −1 if it falls.
    fn sign_along(self, curve: &Curve) -> f64 {
        let rising = if has_reversed_axis(curve) { Self::Leftward } else { Self::Rightward };
        if self == rising { 1.0 } else { -1.0 }
    }
}

/// Tells a plot's usual trace from one that has its quantity but not its scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TraceRole {
    Usual,
    /// Samples by their number, in the interferogram's place.
    RawScan,
    /// The difference of two spectra, in the spectrum's place.
    Difference,
}

/// What a viewport's ranges are ranges of.
#[derive(Debug, Clone, Copy)]
struct TraceKind {
    unit: Unit,
    quantity: Quantity,
    role: TraceRole,
}

/// The ranges and the cursor are in the trace's own units. A range from 0 to 0 has yet to be found.
#[derive(Debug, Clone, Default)]
pub struct Viewport {
    pub x: Interval,
    pub y: Interval,
    /// Whether the user has chosen the range of x; else it follows the data.
    is_x_fixed: bool,
    pub is_y_fixed: bool,
    /// The x of the cursor, if it is shown.
    pub cursor: Option<f64>,
    /// The kind of the trace that was last followed.
    trace_kind: Option<TraceKind>,
}

impl Viewport {
    /// Keeps the automatic ranges around `curve` and `overlay`, and carries a chosen one over a change of unit.
    pub fn follow(&mut self, curve: &Curve, role: TraceRole, overlay: Option<&Curve>) {
        let kind = TraceKind { unit: curve.spectrum.unit, quantity: curve.spectrum.quantity, role };
        if let Some(previous) = self.trace_kind.replace(kind) {
            self.change_trace(previous, kind);
        }
        if !self.is_x_fixed {
            let axis = &curve.spectrum.axis;
            let fitted = AUTO_X.fit(self.x, curve.range_with_light);
            self.x = Interval { low: fitted.low.max(axis.first()), high: fitted.high.min(axis.last()) };
        }
        if !self.is_y_fixed {
            self.fit_y(curve, overlay);
        }
    }

    /// Converts or forgets whatever does not suit the `new` kind of trace.
    fn change_trace(&mut self, old: TraceKind, new: TraceKind) {
        if old.unit != new.unit {
            self.change_unit(old.unit, new.unit);
        }
        if old.quantity == new.quantity && old.role == new.role {
            return;
        }
        self.y = Interval::default();
        self.is_y_fixed = false;
        if old.quantity == Quantity::Interferogram || new.quantity == Quantity::Interferogram {
            self.x = Interval::default();
            self.is_x_fixed = false;
            self.cursor = None;
        }
    }

    fn change_unit(&mut self, old: Unit, new: Unit) {
        let convert = |x: f64| old.convert(x, new);
        // A range that reaches zero has no end in a reciprocal unit.
        self.is_x_fixed &= self.x.low > 0.0;
        let converted = Interval::between(convert(self.x.low), convert(self.x.high));
        self.x = if self.is_x_fixed { converted } else { Interval::default() };
        self.cursor = self.cursor.map(convert).filter(|x| x.is_finite());
    }

    fn fit_y(&mut self, curve: &Curve, overlay: Option<&Curve>) {
        let curves = std::iter::once(curve).chain(overlay);
        let values_in_view = curves.filter_map(|curve| curve.values_over(self.x));
        if let Some(data) = values_in_view.reduce(Interval::covering) {
            self.y = AUTO_Y.fit(self.y, data);
        }
    }

    /// Lets both ranges follow the data again.
    pub fn free_ranges(&mut self) {
        *self = Self { cursor: self.cursor, ..Self::default() };
    }

    /// Shows that range of x. An automatic y is found anew, and a cursor outside the range is hidden.
    pub fn fix_x(&mut self, range: Interval) {
        self.x = range;
        self.is_x_fixed = true;
        if !self.is_y_fixed {
            self.y = Interval::default();
        }
        self.cursor = self.cursor.filter(|x| range.contains(*x));
    }

    pub fn fix_y(&mut self, range: Interval) {
        self.y = range;
        self.is_y_fixed = true;
    }

    /// Shows `width` of x from `low`, moved and cut as needed to stay on the curve's axis.
    fn fix_x_within(&mut self, curve: &Curve, low: f64, width: f64) {
        let axis = &curve.spectrum.axis;
        let low = low.min(axis.last() - width).max(axis.first());
        let high = (low + width).min(axis.last());
        self.fix_x(Interval { low, high });
    }

    fn middle_of_x(&self) -> f64 {
        self.x.low + self.x.width() / 2.0
    }

    /// Multiplies the width of x by `factor`, around the cursor, or else the burst or the middle.
    pub fn zoom(&mut self, curve: &Curve, factor: f64) {
        let is_interferogram = curve.spectrum.quantity == Quantity::Interferogram;
        let shows_burst = is_interferogram && self.x.low < 0.0 && self.x.high > 0.0;
        let centre = self.cursor.unwrap_or(if shows_burst { 0.0 } else { self.middle_of_x() });
        let points_in_view = curve.spectrum.axis.between(self.x.low, self.x.high).len();
        if factor > 1.0 || points_in_view > MIN_POINTS_IN_VIEW {
            let width = self.x.width() * factor;
            self.fix_x_within(curve, centre - width / 2.0, width);
        }
    }

    pub fn pan(&mut self, curve: &Curve, direction: ScreenDirection) {
        let width = self.x.width();
        let share = direction.sign_along(curve) * PAN_SHARE;
        self.fix_x_within(curve, self.x.low + width * share, width);
    }

    /// Puts the cursor at `x`, and brings that into view.
    fn put_cursor(&mut self, curve: &Curve, x: f64) {
        if !self.x.contains(x) {
            let width = self.x.width();
            self.fix_x_within(curve, x - width / 2.0, width);
        }
        self.cursor = Some(x);
    }

    /// Moves the cursor to the next of `peaks`. A hidden cursor appears at the most prominent in view.
    pub fn jump_to_peak(&mut self, curve: &Curve, peaks: &[Peak], direction: ScreenDirection) {
        let axis = &curve.spectrum.axis;
        let nearest_x = |peak: &Peak| axis.at(axis.nearest(peak.position));
        let destination = match self.cursor {
            Some(cursor) => {
                let sign = direction.sign_along(curve);
                let ahead = peaks.iter().map(nearest_x).filter(|x| sign * (x - cursor) > 0.0);
                ahead.min_by(|first, second| (sign * first).total_cmp(&(sign * second)))
            }
            None => {
                let in_view = peaks.iter().filter(|peak| self.x.contains(nearest_x(peak)));
                in_view.max_by(|first, second| first.prominence.total_cmp(&second.prominence)).map(nearest_x)
            }
        };
        if let Some(x) = destination {
            self.put_cursor(curve, x);
        }
    }

    /// Moves the cursor by at least a point. A hidden cursor appears in the middle.
    pub fn move_cursor(&mut self, curve: &Curve, direction: ScreenDirection) {
        let axis = &curve.spectrum.axis;
        let Some(cursor) = self.cursor else {
            return self.put_cursor(curve, axis.at(axis.nearest(self.middle_of_x())));
        };
        let sign = direction.sign_along(curve);
        let old_index = axis.nearest(cursor);
        let mut new_index = axis.nearest(cursor + sign * self.x.width() / CURSOR_STEPS);
        if new_index == old_index {
            new_index = old_index.saturating_add_signed(sign as isize).min(axis.len() - 1);
        }
        self.put_cursor(curve, axis.at(new_index));
    }
}

/// The viewport of each [`Pane`].
#[derive(Debug, Default)]
pub struct Viewports([Viewport; 3]);

impl Index<Pane> for Viewports {
    type Output = Viewport;

    fn index(&self, pane: Pane) -> &Viewport {
        &self.0[pane as usize]
    }
}

impl IndexMut<Pane> for Viewports {
    fn index_mut(&mut self, pane: Pane) -> &mut Viewport {
        &mut self.0[pane as usize]
    }
}
