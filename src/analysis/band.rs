//! Measuring a band between limits that the user gives, above the straight line that joins them.

use std::ops::Range;

use super::noise::MeasuredLight;
use super::peaks::PeakTable;
use super::row::{saturation_warning, shown_width};
use super::upright::UprightSpectrum;
use crate::dsp::bands::outline::BandValues;
use crate::dsp::bands::peaks::{Details, Peak};
use crate::dsp::bands::width::fwhm_in_points;
use crate::dsp::numerics::statistics::{WeightedPoint, fit_line, index_of_max};
use crate::model::text::axis_range;
use crate::model::{Error, Interval, Note, NoteKind, Result};
use crate::pipeline::ProcessedSpectrum;
use crate::settings::Span;

/// The value at a limit is read off a straight line through the points within this share of the band's span.
const LIMIT_REACH: f64 = 0.05;
/// That is done only if the line agrees with the points at the limit to within so many times their noise.
const AGREEMENT: f64 = 3.0;
/// A band has a position and a width if it is higher than so many times the noise.
const LEAST_HEIGHT: f64 = 5.0;
/// From so many times the noise on, the first points under half height are on its flanks.
const CLEAR_FLANKS: f64 = 30.0;

/// One row for each of `bands`, in their order. A height is above the line too, and is negative for a band below it.
pub fn bands_between(result: &ProcessedSpectrum, bands: &[Span]) -> Result<PeakTable> {
    let shown = &result.spectrum;
    let Some(spectrum) = UprightSpectrum::of(result, &MeasuredLight::of(result)) else {
        return Err(Error::Data(format!("this {} has no bands to measure", shown.quantity.name())));
    };
    let mut table = PeakTable::default();
    for span in bands {
        let band = LimitedBand::within(&spectrum, *span)?;
        table.peaks.push(band.measure(&mut table.notes));
    }
    let saturated = table.peaks.iter().filter(|peak| peak.details.is_saturated);
    let positions: Vec<f64> = saturated.map(|peak| peak.position).collect();
    table.notes.extend(saturation_warning(&positions, shown.unit));
    Ok(table)
}

struct LimitedBand<'a> {
    spectrum: &'a UprightSpectrum,
    /// On the trace's axis.
    limits: Interval,
    /// As the user gave them, for messages.
    name: String,
}

impl<'a> LimitedBand<'a> {
    fn within(spectrum: &'a UprightSpectrum, span: Span) -> Result<Self> {
        let trace = &spectrum.trace;
        let asked = span.in_unit(spectrum.unit, spectrum.shown_unit);
        let name = axis_range(span.low, span.high, span.unit.unwrap_or(spectrum.shown_unit).symbol());
        let (first, last) = (trace.x[0], trace.x[trace.last()]);
        // A range that was cut at the same limits ends up to a step short of them.
        if asked.low < first - trace.step_at(0) || asked.high > last + trace.step_at(trace.last()) {
            let data = Interval::between(spectrum.shown_x(first), spectrum.shown_x(last));
            return Err(Error::Setting(format!(
                "the band {name} reaches beyond the data, which cover {}; change its limits or their unit",
                axis_range(data.low, data.high, spectrum.shown_unit.symbol())
            )));
        }
        let band = Self { spectrum, limits: Interval { low: asked.low.max(first), high: asked.high.min(last) }, name };
        if band.inner_points().is_empty() {
            return Err(Error::Setting(format!("the band {} holds no point of the spectrum; widen it", band.name)));
        }
        Ok(band)
    }

    fn inner_points(&self) -> Range<usize> {
        let x = &self.spectrum.trace.x;
        x.partition_point(|x| *x <= self.limits.low)..x.partition_point(|x| *x < self.limits.high)
    }

    fn value_of(&self, index: usize) -> f64 {
        self.spectrum.shown_value(self.spectrum.trace.y[index])
    }

    /// The spectrum at a limit, with less noise than one point has where it is straight.
    fn value_at(&self, limit: f64) -> f64 {
        let trace = &self.spectrum.trace;
        let on_line_through = |points: Range<usize>| {
            fit_line(points.map(|index| WeightedPoint::plain(trace.x[index] - limit, self.value_of(index)))).intercept
        };
        let after = trace.x.partition_point(|x| *x < limit).clamp(1, trace.last());
        let plain = on_line_through(after - 1..after + 1);
        let reach = LIMIT_REACH * self.limits.width();
        let near = trace.between(limit - reach, limit + reach);
        let smoothed = on_line_through(near.start.min(after - 1)..near.end.max(after + 1));
        if (smoothed - plain).abs() < AGREEMENT * self.spectrum.shown_noise(after) { smoothed } else { plain }
    }

    fn measure(&self, notes: &mut Vec<Note>) -> Peak {
        let spectrum = self.spectrum;
        let Interval { low, high } = self.limits;
        let [at_low, at_high] = [low, high].map(|limit| self.value_at(limit));
        let base_at = |x: f64| at_low + (at_high - at_low) * (x - low) / (high - low);
        let inner = self.inner_points();
        let mut x = vec![low];
        let mut above_base = vec![0.0];
        for index in inner.clone() {
            x.push(spectrum.trace.x[index]);
            above_base.push(self.value_of(index) - base_at(spectrum.trace.x[index]));
        }
        x.push(high);
        above_base.push(0.0);

        let area = spectrum.area(&x, &above_base);
        let upright: Vec<f64> = above_base.iter().map(|value| value * area.signum()).collect();
        let top = 1 + index_of_max(upright[1..=inner.len()].iter().copied());
        let noise = spectrum.shown_noise(inner.start + top - 1);
        let above_half = upright.iter().filter(|value| **value > upright[top] / 2.0).count();
        let around_top = fwhm_in_points(&upright, top).unwrap_or(1.0);
        // Noise cuts the flanks short, and other bands between the limits add to the count.
        let points = if upright[top] > CLEAR_FLANKS * noise { around_top } else { above_half as f64 };
        let width = points * spectrum.trace.step_at(inner.start + top - 1);
        let outline = BandValues { x: &x, y: &upright, near: x[top], width, noise }.outline();

        let is_saturated = spectrum.is_opaque[inner.clone()].contains(&true);
        let position = match outline.half_below.zip(outline.half_above) {
            Some((below, above)) if is_saturated => below.midpoint(above),
            _ => outline.position,
        };
        if spectrum.has_light[inner.start - 1..=inner.end].contains(&false) {
            let text = format!("the band {} has points without light, which are bridged by a straight line", self.name);
            notes.push(Note::warning(NoteKind::BandCut, text));
        }
        if !is_saturated && outline.height <= LEAST_HEIGHT * noise {
            let text = format!("nothing stands out from the noise from {}, so only its area has a meaning", self.name);
            notes.push(Note::warning(NoteKind::NoPeaks, text));
        }
        let limits = Interval::between(spectrum.shown_x(low), spectrum.shown_x(high));
        Peak {
            position: spectrum.shown_x(position),
            height: outline.height * area.signum(),
            fwhm: shown_width(spectrum, &outline),
            area,
            errors: None,
            prominence: outline.height,
            details: Details { limits, base: base_at(position), noise, is_saturated },
        }
    }
}
