//! A spectrum's values on an even grid and without gaps, as a Fourier method needs them.

use std::ops::Range;

use crate::dsp::numerics::interpolate::{Spline, bridged};
use crate::dsp::numerics::statistics::quantile;
use crate::model::text::rounded;
use crate::model::{Axis, Error, Result, Spectrum};

/// How many times more points than the spectrum an even grid may have.
const MAX_GROWTH: usize = 32;
const MIN_POINTS: usize = 8;

pub struct EvenGrid {
    pub axis: Axis,
    /// With the points that have no light bridged.
    pub values: Vec<f64>,
    /// The points of the spectrum that it covers: all but the dark ends.
    pub covered: Range<usize>,
    /// Whether its points are others than the spectrum's, which were uneven.
    pub is_resampled: bool,
}

impl EvenGrid {
    pub fn of(spectrum: &Spectrum) -> Result<Self> {
        Self::with_at_least(MIN_POINTS, spectrum)
    }

    pub fn with_at_least(points: usize, spectrum: &Spectrum) -> Result<Self> {
        let covered = spectrum.span_with_light();
        let values = bridged(&spectrum.values()[covered.clone()]).filter(|values| values.len() >= points).ok_or(
            Error::Data("a convolution or deconvolution needs at least 8 points with light; widen the range".into()),
        )?;
        let axis = spectrum.axis.slice(covered.clone());
        if axis.is_even() {
            return Ok(Self { axis, values, covered, is_resampled: false });
        }
        let x: Vec<f64> = axis.iter().collect();
        let mut spacings: Vec<f64> = x.array_windows().map(|[left, right]| right - left).collect();
        let fine_spacing = quantile(&mut spacings, 0.1);
        let steps = ((axis.last() - axis.first()) / fine_spacing).round() as usize;
        let len = steps.saturating_add(1).max(x.len());
        if len > MAX_GROWTH * x.len() {
            return Err(Error::Data(format!(
                "on an axis in {} the points are too unevenly spaced for a deconvolution; narrow the range",
                spectrum.unit.symbol()
            )));
        }
        let even = Axis::Even { first: axis.first(), last: axis.last(), len };
        let spline = Spline::new(x, values);
        let values = even.iter().map(|x| spline.at(x)).collect();
        Ok(Self { axis: even, values, covered, is_resampled: true })
    }

    /// The same stretch of `spectrum` in steps so long that each holds a measured point, but no longer than
    /// `longest_step`. Each value is the mean of the points nearest to it, so none shares its noise with the next.
    pub fn coarse(&self, spectrum: &Spectrum, longest_step: f64) -> Self {
        let own_axis = spectrum.axis.slice(self.covered.clone());
        let widest_gap = own_axis.iter().zip(own_axis.iter().skip(1)).map(|(x, next)| next - x).fold(0.0, f64::max);
        let step = widest_gap.min(longest_step).max(own_axis.mean_step());
        let len = (((own_axis.last() - own_axis.first()) / step) as usize).max(MIN_POINTS);
        let axis = Axis::Even { first: own_axis.first(), last: own_axis.last(), len };
        let mut sums = vec![0.0; len];
        let mut counts = vec![0.0; len];
        for (x, value) in spectrum.points().filter(|(_, value)| value.is_finite()) {
            let nearest = axis.nearest(x);
            sums[nearest] += value;
            counts[nearest] += 1.0;
        }
        let means: Vec<f64> = sums.iter().zip(counts).map(|(sum, count)| sum / count).collect();
        let values = bridged(&means).expect("the ends of a grid have light");
        Self { axis, values, covered: self.covered.clone(), is_resampled: true }
    }

    /// `spectrum` with `values`, which lie on this grid, in place of its own.
    pub fn restore(&self, spectrum: &Spectrum, values: Vec<f64>) -> Spectrum {
        let mut restored = spectrum.values().to_vec();
        if self.is_resampled {
            let spline = Spline::new(self.axis.iter().collect(), values);
            for index in self.covered.clone() {
                restored[index] = spline.at(spectrum.axis.at(index));
            }
        } else {
            restored[self.covered.clone()].copy_from_slice(&values);
        }
        spectrum.with_values(restored)
    }

    /// Refuses a `what` that is `points` wide if the range is too short to remove it from.
    pub fn check_room(&self, what: &str, points: f64, spectrum: &Spectrum) -> Result<()> {
        if points <= (self.values.len() - 1) as f64 / 2.0 {
            return Ok(());
        }
        let unit = spectrum.unit.symbol();
        Err(Error::Setting(format!(
            "the {what} is {} {unit} wide, too wide for a range of {} {unit}; check its width and unit, or widen the range",
            rounded(points * self.axis.mean_step(), 4),
            rounded(self.axis.last() - self.axis.first(), 4)
        )))
    }
}
