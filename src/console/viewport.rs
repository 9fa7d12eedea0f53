//! Which part of a trace a plot shows, and where its cursor is.

use super::ticks::round_step;
use crate::dsp::bands::peaks::Peak;
use crate::model::{Quantity, Unit};
use crate::snapshot::Curve;

/// Presses of an arrow key across the plot.
const CURSOR_STEPS: f64 = 120.0;

#[derive(Debug, Clone, Default)]
pub struct Viewport {
    pub x: (f64, f64),
    pub y: (f64, f64),
    pub fixed_x: bool,
    pub fixed_y: bool,
    pub cursor: Option<f64>,
    /// What the ranges are of: the unit, the quantity, and whether it is the plot's other kind of trace.
    of: Option<(Unit, Quantity, bool)>,
}

/// Wavenumber and frequency fall to the right, so that wavelength rises as it does on its own axis.
pub fn falls(curve: &Curve) -> bool {
    curve.spectrum.quantity != Quantity::Interferogram && !curve.spectrum.unit.is_wavelength()
}

/// `old` while it holds `data` and is not much too wide, so that nothing jitters; else a round range around it.
fn settled(old: (f64, f64), data: (f64, f64), margin: f64, fill: f64) -> (f64, f64) {
    let span = (data.1 - data.0).max(1e-9 * data.1.abs());
    let span = if span > 1e-200 { span } else { 1.0 };
    if old.0 <= data.0 && data.1 <= old.1 && span >= fill * (old.1 - old.0) && old.0 < old.1 {
        return old;
    }
    let step = round_step(span / 50.0);
    (((data.0 - margin * span) / step).floor() * step, ((data.1 + margin * span) / step).ceil() * step)
}

fn whole(curve: &Curve) -> (f64, f64) {
    (curve.spectrum.axis.first(), curve.spectrum.axis.last())
}

impl Viewport {
    /// Keeps the automatic ranges around `curve` and the one `beside` it, and carries a chosen one over a change of unit.
    pub fn follow(&mut self, curve: &Curve, beside: Option<&Curve>, is_other: bool) {
        let (unit, quantity) = (curve.spectrum.unit, curve.spectrum.quantity);
        if let Some(before) = self.of.replace((unit, quantity, is_other)) {
            if before.0 != unit {
                let [a, b] = [self.x.0, self.x.1].map(|x| before.0.convert(x, unit));
                self.fixed_x &= self.x.0 > 0.0;
                self.x = if self.fixed_x { (a.min(b), a.max(b)) } else { (0.0, 0.0) };
                self.cursor = self.cursor.map(|x| before.0.convert(x, unit)).filter(|x| x.is_finite());
            }
            if (before.1, before.2) != (quantity, is_other) {
                (self.y, self.fixed_y) = Default::default();
                if before.1 == Quantity::Interferogram || quantity == Quantity::Interferogram {
                    (self.x, self.fixed_x, self.cursor) = Default::default();
                }
            }
        }
        if !self.fixed_x {
            let (all, wanted) =
                (whole(curve), settled(self.x, (curve.range_with_light.low, curve.range_with_light.high), 0.01, 0.85));
            self.x = (wanted.0.max(all.0), wanted.1.min(all.1));
        }
        let heights = [curve]
            .into_iter()
            .chain(beside)
            .filter_map(|curve| curve.values_over(crate::model::Interval { low: self.x.0, high: self.x.1 }))
            .map(|values| (values.low, values.high));
        if let Some(data) = heights.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).filter(|_| !self.fixed_y) {
            self.y = settled(self.y, data, 0.04, 0.6);
        }
    }

    pub fn free(&mut self) {
        *self = Self { cursor: self.cursor, ..Self::default() };
    }

    pub fn show(&mut self, range: (f64, f64)) {
        (self.x, self.fixed_x) = (range, true);
        self.y = if self.fixed_y { self.y } else { (0.0, 0.0) };
        self.cursor.take_if(|x| !(range.0..=range.1).contains(x));
    }

    fn show_within(&mut self, curve: &Curve, low: f64, span: f64) {
        let all = whole(curve);
        let low = low.min(all.1 - span).max(all.0);
        self.show((low, (low + span).min(all.1)));
    }

    /// About the cursor, or else the burst or the middle.
    pub fn zoom(&mut self, curve: &Curve, factor: f64) {
        let (axis, span) = (&curve.spectrum.axis, self.x.1 - self.x.0);
        let at_burst = curve.spectrum.quantity == Quantity::Interferogram && self.x.0 < 0.0 && self.x.1 > 0.0;
        let centre = self.cursor.unwrap_or(if at_burst { 0.0 } else { self.x.0 + span / 2.0 });
        if factor > 1.0 || axis.between(self.x.0, self.x.1).len() > 8 {
            self.show_within(curve, centre - span * factor / 2.0, span * factor);
        }
    }

    /// By a share of the width, to the right on the screen.
    pub fn pan(&mut self, curve: &Curve, share: f64) {
        let span = self.x.1 - self.x.0;
        self.show_within(curve, self.x.0 + span * if falls(curve) { -share } else { share }, span);
    }

    /// Puts the cursor at `x`, and brings that into view.
    fn point_at(&mut self, curve: &Curve, x: f64) {
        let span = self.x.1 - self.x.0;
        if !(self.x.0..=self.x.1).contains(&x) {
            self.show_within(curve, x - span / 2.0, span);
        }
        self.cursor = Some(x);
    }

    /// To the next of `peaks` on the right or the left; at first, to the most prominent in view.
    pub fn jump(&mut self, curve: &Curve, peaks: &[Peak], by: f64) {
        let (axis, by) = (&curve.spectrum.axis, if falls(curve) { -by } else { by });
        let places = peaks.iter().map(|peak| (axis.at(axis.nearest(peak.position)), peak.prominence));
        let next = match self.cursor {
            Some(here) => {
                places.filter(|(x, _)| by * (x - here) > 0.0).min_by(|a, b| (by * a.0).total_cmp(&(by * b.0)))
            }
            None => places.filter(|(x, _)| (self.x.0..=self.x.1).contains(x)).max_by(|a, b| a.1.total_cmp(&b.1)),
        };
        next.into_iter().for_each(|(x, _)| self.point_at(curve, x));
    }

    /// To the right on the screen, by at least a point.
    pub fn move_cursor(&mut self, curve: &Curve, by: f64) {
        let (axis, span, by) = (&curve.spectrum.axis, self.x.1 - self.x.0, if falls(curve) { -by } else { by });
        let Some(x) = self.cursor else {
            return self.point_at(curve, axis.at(axis.nearest(self.x.0 + span / 2.0)));
        };
        let (here, there) = (axis.nearest(x), axis.nearest(x + by * span / CURSOR_STEPS));
        let index = if there == here { here.saturating_add_signed(by as isize).min(axis.len() - 1) } else { there };
        self.point_at(curve, axis.at(index));
    }
}
