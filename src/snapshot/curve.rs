//! A trace that can be drawn in a time that does not depend on its length.

use std::ops::Range;
use std::sync::Arc;

use crate::dsp::numerics::extremes::Extremes;
use crate::model::{Interval, Quantity, Spectrum};

/// A single beam counts as dark below this share of its peak.
const DARK_SHARE: f64 = 0.005;

#[derive(Debug)]
pub struct Curve {
    pub spectrum: Arc<Spectrum>,
    /// The part of the axis to show unless the user says otherwise.
    pub range_with_light: Interval,
    extremes: Extremes,
}

impl Curve {
    pub fn of(spectrum: Arc<Spectrum>) -> Arc<Self> {
        Self::with_light_in(spectrum, None)
    }

    /// With the range that has light given, as for a ratio or a difference, whose values do not tell it.
    pub(super) fn with_light_in(spectrum: Arc<Spectrum>, range: Option<Interval>) -> Arc<Self> {
        let whole = Interval { low: spectrum.axis.first(), high: spectrum.axis.last() };
        let mut curve = Self { extremes: Extremes::of(spectrum.values()), range_with_light: whole, spectrum };
        curve.range_with_light = range.or_else(|| curve.find_light()).unwrap_or(whole);
        Arc::new(curve)
    }

    fn find_light(&self) -> Option<Interval> {
        let axis = &self.spectrum.axis;
        let len = axis.len();
        let is_single_beam = self.spectrum.quantity == Quantity::SingleBeam;
        let floor = if is_single_beam { DARK_SHARE * self.extremes(0..len)?.high } else { f64::NEG_INFINITY };
        let is_dark = |points: Range<usize>| self.extremes(points).is_none_or(|values| values.high <= floor);
        let first = largest_count(len, |count| is_dark(0..count));
        let last = len.checked_sub(1 + largest_count(len, |count| is_dark(len - count..len)))?;
        // A lone line is shown with something on each side of it.
        let margin = if is_single_beam { (last.checked_sub(first)? / 25).max(40) } else { 1 };
        let low = axis.at(first.saturating_sub(margin));
        let mut high = axis.at((last + margin).min(len - 1));
        if self.spectrum.unit.is_wavelength() && low > 0.0 {
            // Noise near 0 cm⁻¹ would stretch a wavelength axis a thousandfold.
            high = high.min(25.0 * low);
        }
        Some(Interval { low, high })
    }

    /// The lowest and highest value over a part of the axis, with the points just outside it.
    pub fn values_over(&self, x: Interval) -> Option<Interval> {
        let inside = self.spectrum.axis.between(x.low, x.high);
        self.extremes(inside.start.saturating_sub(1)..(inside.end + 1).min(self.spectrum.axis.len()))
    }

    /// The lowest and highest value of those points, unless none has one.
    pub fn extremes(&self, points: Range<usize>) -> Option<Interval> {
        self.extremes.within(self.spectrum.values(), points)
    }
}

/// The largest count up to `most` that `holds`, found bit by bit. If a count holds, every smaller one must.
fn largest_count(most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut count = 0;
    for bit in (0..=most.ilog2()).rev() {
        let larger = count + (1 << bit);
        if larger <= most && holds(larger) {
            count = larger;
        }
    }
    count
}
