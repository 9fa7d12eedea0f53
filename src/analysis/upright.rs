//! A result as its bands are measured: in absorbance or intensity, and on the axis that it was measured on.

use std::borrow::Cow;
use std::f64::consts::LN_10;
use std::sync::Arc;

use super::noise::MeasuredLight;
use crate::dsp::bands::trace::UprightTrace;
use crate::dsp::numerics::interpolate::bridged;
use crate::dsp::numerics::statistics::mean;
use crate::dsp::spectrum::ratio;
use crate::model::text::rounded;
use crate::model::{Axis, Quantity, Spectrum, Unit};
use crate::pipeline::{ProcessedSpectrum, after_logarithm, in_unit};

/// A deconvolution smooths the noise, which about so many times more points then share.
const SHARING_AFTER_DECONVOLUTION: f64 = 6.0;
/// After a narrowing, the noise at one place is at most so many times that of the whole.
const MAX_LOCAL_OVER_OVERALL: f64 = 10.0;
/// In noiseless data, no light at all is given this transmittance.
const BLACK: f64 = 1e-10;
/// Between points of this absorbance, opaque ones are given at most so much more.
const NEARLY_BLACK: f64 = 1.8;
const MAX_STEP_ON_FLOOR: f64 = 0.5;

/// What has been done to the measured light that changes its noise.
#[derive(Clone, Copy, Default)]
struct Treatment {
    noise_gain: Option<f64>,
    /// The RMS noise that a self-deconvolution has found in its result, if there was one.
    noise_after_narrowing: Option<f64>,
}

struct Point {
    /// In absorbance or intensity; NaN if there are no data.
    value: f64,
    noise: f64,
    /// If the sample is opaque here, the transmittance, but no less than its noise.
    opaque_light: Option<f64>,
}

impl Point {
    /// The point at `index` of `spectrum`, which was measured as that at `measured_index` of `light`.
    fn of(
        spectrum: &Spectrum,
        index: usize,
        light: &MeasuredLight,
        measured_index: usize,
        treatment: Treatment,
    ) -> Self {
        let own_light = light.at(measured_index);
        if own_light.is_nan() {
            return Self { value: f64::NAN, noise: f64::NAN, opaque_light: None };
        }
        let value = spectrum.values()[index];
        let own_noise = light.noise[measured_index];
        let noise = own_noise * treatment.noise_gain.unwrap_or(1.0);
        if !spectrum.quantity.is_ratio() {
            let x = spectrum.unit.convert(spectrum.axis.at(index), spectrum.per_unit);
            let density_factor = spectrum.per_unit.stretch_at(x, light.spectrum.per_unit);
            return Self { value, noise: noise * density_factor, opaque_light: None };
        }
        // Removing a slit takes light out of a line; a baseline or a narrowing acts after the logarithm.
        let under_logarithm = if treatment.noise_after_narrowing.is_some() {
            own_light
        } else {
            own_light.min(ratio::transmittance(value))
        };
        let opaque_light = light.is_opaque(measured_index).then(|| own_light.max(own_noise).max(BLACK));
        Self { value, noise: noise / (LN_10 * under_logarithm.max(own_noise).max(f64::MIN_POSITIVE)), opaque_light }
    }
}

/// Within an opaque band the absorbance is the logarithm of noise, whose every dip would pass for a valley. So each
/// run of opaque points is given one value, that of its mean light.
fn level_opaque_runs(points: &mut [Point]) {
    let mut start = 0;
    while start < points.len() {
        if points[start].opaque_light.is_none() {
            start += 1;
            continue;
        }
        let light: Vec<f64> = points[start..].iter().map_while(|point| point.opaque_light).collect();
        let end = start + light.len();
        // On a floor that is nearly black, a point or two without any light are no line of their own.
        let beside = [start.wrapping_sub(1), end].map(|index| points.get(index).map_or(f64::NAN, |point| point.value));
        let (lower, higher) = (beside[0].min(beside[1]), beside[0].max(beside[1]));
        let most = if lower > NEARLY_BLACK { higher + MAX_STEP_ON_FLOOR } else { f64::INFINITY };
        let level = ratio::absorbance(mean(&light)).min(most).max(higher);
        points[start..end].iter_mut().for_each(|point| point.value = level);
        start = end + 1;
    }
}

pub struct UprightSpectrum {
    /// From the first point with light to the last. Gaps are bridged.
    pub trace: UprightTrace,
    pub has_light: Vec<bool>,
    pub is_opaque: Vec<bool>,
    /// At each point, how many times the trace's noise it is known to have; 1 if no more.
    unseen_noise_factors: Vec<f64>,
    /// Lines that have been narrowed are neither Gaussian nor Lorentzian.
    pub has_simple_shapes: bool,
    /// The unit of the trace's x.
    pub unit: Unit,
    /// The quantity and the unit that the figures are to be given in.
    pub shown_quantity: Quantity,
    pub shown_unit: Unit,
    /// The unit that areas are taken over. A single beam's is the one that its values are per, which makes them powers.
    area_unit: Unit,
}

impl UprightSpectrum {
    /// Of the spectrum as it is shown. `None` if it has no bands, or under three points with light.
    pub fn of(result: &ProcessedSpectrum, light: &MeasuredLight) -> Option<Self> {
        let treatment = Treatment {
            noise_gain: result.noise_gain(),
            noise_after_narrowing: result.narrowing.map(|narrowing| narrowing.noise),
        };
        Self::after(treatment, &result.spectrum, light)
    }

    /// The same of the spectrum as it was before any treatment.
    pub fn untreated(result: &ProcessedSpectrum, light: &MeasuredLight) -> Option<Self> {
        Self::after(Treatment::default(), &result.untreated(), light)
    }

    /// With its figures to be given as a model has them: in absorbance, and on the axis that was measured.
    pub fn for_fitting(mut self) -> Self {
        if self.shown_quantity.is_ratio() {
            self.shown_quantity = Quantity::Absorbance;
        }
        self.shown_unit = self.unit;
        self
    }

    fn after(treatment: Treatment, shown: &Arc<Spectrum>, light: &MeasuredLight) -> Option<Self> {
        if !shown.quantity.has_bands() {
            return None;
        }
        let measured = &light.spectrum;
        let spectrum = after_logarithm(&in_unit(shown, measured.unit));
        let spectrum = within(&spectrum, &measured.axis)?;
        let offset = measured.axis.nearest(spectrum.axis.first());
        let point_at = |index: usize| Point::of(&spectrum, index, light, offset + index, treatment);
        let mut points: Vec<Point> = (0..spectrum.axis.len()).map(point_at).collect();
        level_opaque_runs(&mut points);
        // In noiseless data, what passes for noise is the curve of the lines, which a narrowing does not amplify.
        if let Some(overall) = treatment.noise_after_narrowing {
            points.iter_mut().for_each(|point| point.noise = point.noise.min(MAX_LOCAL_OVER_OVERALL * overall));
        }

        let first = points.iter().position(|point| point.value.is_finite())?;
        let last = points.iter().rposition(|point| point.value.is_finite()).filter(|last| last - first >= 2)?;
        let points = &points[first..=last];
        let each = |field: fn(&Point) -> f64| Vec::from_iter(points.iter().map(field));
        let sharing_factor = if treatment.noise_gain.is_some() { SHARING_AFTER_DECONVOLUTION } else { 1.0 };
        Some(Self {
            trace: UprightTrace {
                x: (first..=last).map(|index| spectrum.axis.at(index)).collect(),
                y: bridged(&each(|point| point.value))?,
                noise: bridged(&each(|point| point.noise))?,
                points_sharing_noise: sharing_factor * light.shared_noise.points,
            },
            has_light: points.iter().map(|point| point.value.is_finite()).collect(),
            is_opaque: points.iter().map(|point| point.opaque_light.is_some()).collect(),
            unseen_noise_factors: (first..=last).map(|index| light.unseen_noise_factor(offset + index)).collect(),
            has_simple_shapes: treatment.noise_after_narrowing.is_none(),
            unit: measured.unit,
            shown_quantity: shown.quantity,
            shown_unit: shown.unit,
            area_unit: if shown.quantity.is_ratio() { shown.unit } else { shown.per_unit },
        })
    }

    /// The trace with all the noise that it is known to have, which is what a band must stand out from.
    pub fn with_known_noise(&self) -> Cow<'_, UprightTrace> {
        if self.unseen_noise_factors.iter().all(|factor| *factor == 1.0) {
            return Cow::Borrowed(&self.trace);
        }
        let noise = self.trace.noise.iter().zip(&self.unseen_noise_factors).map(|(noise, factor)| noise * factor);
        Cow::Owned(UprightTrace { noise: noise.collect(), ..self.trace.clone() })
    }

    /// A value of the trace as a table gives it: a dip is measured as its depth below 1.
    pub fn shown_value(&self, value: f64) -> f64 {
        if self.shown_quantity.has_dips() { 1.0 - ratio::transmittance(value) } else { value }
    }

    /// The noise of that, at a point.
    pub fn shown_noise(&self, index: usize) -> f64 {
        let slope =
            if self.shown_quantity.has_dips() { LN_10 * ratio::transmittance(self.trace.y[index]) } else { 1.0 };
        slope * self.trace.noise[index]
    }

    pub fn shown_x(&self, x: f64) -> f64 {
        self.unit.convert(x, self.shown_unit)
    }

    /// The area under `values` at the positions `x` of the trace, by the trapezoid rule.
    pub fn area(&self, x: &[f64], values: &[f64]) -> f64 {
        let step =
            |[x, next]: &[f64; 2]| self.unit.convert(*next, self.area_unit) - self.unit.convert(*x, self.area_unit);
        let strips = x.array_windows().zip(values.array_windows());
        strips.map(|(x, [value, next])| value.midpoint(*next) * step(x).abs()).filter(|strip| strip.is_finite()).sum()
    }
}

/// The part of `spectrum` that has points on the `measured` axis, if any. The rest is padding.
fn within(spectrum: &Arc<Spectrum>, measured: &Axis) -> Option<Arc<Spectrum>> {
    let half_step = |index: usize| (measured.at(index + 1) - measured.at(index)) / 2.0;
    let last_step = measured.len().checked_sub(2)?;
    let points = spectrum.axis.between(measured.first() - half_step(0), measured.last() + half_step(last_step));
    match points.len() {
        0 => None,
        len if len == spectrum.axis.len() => Some(Arc::clone(spectrum)),
        _ => Some(Arc::new(spectrum.slice(points))),
    }
}

/// Such as `the band at 1720 cm⁻¹` or `the bands at 700, 756 cm⁻¹`, for a message.
pub fn bands_at(positions: &[f64], unit: Unit) -> String {
    const MAX_NAMED: usize = 4;
    let named: Vec<String> = positions.iter().take(MAX_NAMED).map(|position| rounded(*position, 5)).collect();
    let places = format!("{} {}", named.join(", "), unit.symbol());
    match positions.len() {
        1 => format!("the band at {places}"),
        count if count <= MAX_NAMED => format!("the bands at {places}"),
        count => format!("the bands at {places} and {} more", count - MAX_NAMED),
    }
}
