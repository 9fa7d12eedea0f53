//! Applying the deconvolutions to a spectrum, which may have gaps and uneven points.

use super::single_beam::Recipe;
use crate::dsp::deconvolve::{best_strength, deconvolve};
use crate::dsp::interpolate::{Spline, bridged};
use crate::dsp::narrow::{Narrowing, Operator, narrow};
use crate::dsp::quantile;
use crate::dsp::slit::{LocalSlit, Slit};
use crate::model::text::rounded;
use crate::model::{Axis, Error, Result, Spectrum};
use crate::settings::{NaturalLine, SelfDeconvolution, Settings};

/// What removing the slit did.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SlitReport {
    pub strength: f64,
    pub noise_gain: f64,
}

/// A spectrum's values on an even grid and without gaps, as a Fourier method needs them.
pub struct EvenGrid {
    pub axis: Axis,
    pub values: Vec<f64>,
    /// The part of the spectrum that it covers: all but the dark ends.
    kept: std::ops::Range<usize>,
    resampled: bool,
}

impl EvenGrid {
    pub fn of(spectrum: &Spectrum) -> Result<Self> {
        Self::with_at_least(8, spectrum)
    }

    pub fn with_at_least(points: usize, spectrum: &Spectrum) -> Result<Self> {
        let lit = |value: &f64| value.is_finite();
        let kept = spectrum.values.iter().position(lit).unwrap_or(0)
            ..spectrum.values.iter().rposition(lit).map_or(0, |last| last + 1);
        let values = bridged(&spectrum.values[kept.clone()]).filter(|values| values.len() >= points);
        let values =
            values.ok_or(Error::Data("a deconvolution needs at least 8 points with light; widen the range".into()))?;
        let axis = spectrum.axis.slice(kept.clone());
        if axis.is_even() {
            return Ok(Self { axis, values, kept, resampled: false });
        }
        let x: Vec<f64> = axis.iter().collect();
        let fine = quantile(&mut x.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>(), 0.1);
        let len = (((axis.last() - axis.first()) / fine).round() as usize).saturating_add(1).max(x.len());
        if len > 32 * x.len() {
            return Err(Error::Data(format!(
                "on an axis in {} the points are too unevenly spaced for a deconvolution; narrow the range",
                spectrum.unit.symbol()
            )));
        }
        let (even, spline) = (Axis::Even { first: axis.first(), last: axis.last(), len }, Spline::new(x, values));
        Ok(Self { values: even.iter().map(|x| spline.at(x)).collect(), axis: even, kept, resampled: true })
    }

    /// `values`, which lie on this grid, at the points of `spectrum` and with its gaps.
    pub fn restore(&self, spectrum: &Spectrum, values: Vec<f64>) -> Spectrum {
        let values = if self.resampled {
            let spline = Spline::new(self.axis.iter().collect(), values);
            self.kept.clone().map(|i| spline.at(spectrum.axis.at(i))).collect()
        } else {
            values
        };
        let mut restored = spectrum.values.clone();
        for (old, new) in restored[self.kept.clone()].iter_mut().zip(values).filter(|(old, _)| old.is_finite()) {
            *old = new;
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

/// `spectrum`, an intensity or a transmittance, without the slit.
///
/// A ratio's noise is huge where the light is weak, and would call for smoothing all of it. So the
/// strength is found on `beam`, the sample's single beam at the same points, whose noise is even.
pub fn remove_slit(
    spectrum: &Spectrum,
    beam: Option<&Spectrum>,
    slit: &Slit,
    strength: Option<f64>,
    recipe: Option<&Recipe>,
) -> Result<(Spectrum, SlitReport)> {
    let (grid, band) = (EvenGrid::of(spectrum)?, recipe.map(Recipe::noise_band));
    let slit_at = |index: usize| slit.at(grid.axis.at(index), spectrum.unit, grid.axis.mean_step());
    grid.check_room("slit", slit_at(grid.values.len() / 2).width(), spectrum)?;
    let of_beam = || {
        bridged(&beam.filter(|_| !grid.resampled)?.values[grid.kept.clone()])
            .map(|values| best_strength(&values, slit_at, band))
    };
    let sharp = deconvolve(&grid.values, slit_at, strength.or_else(of_beam), band);
    let report = SlitReport { strength: sharp.strength, noise_gain: sharp.noise_gain };
    Ok((grid.restore(spectrum, sharp.values), report))
}

/// `spectrum`, which is in the unit of `line`'s width, with its lines narrowed. The report's smoothing is in that unit.
pub fn narrow_lines(
    spectrum: &Spectrum,
    method: SelfDeconvolution,
    line: NaturalLine,
    settings: &Settings,
    recipe: Option<&Recipe>,
) -> Result<(Spectrum, Narrowing)> {
    let grid = EvenGrid::of(spectrum)?;
    let step = grid.axis.mean_step();
    let width = line.width.value / step;
    grid.check_room("line shape", width, spectrum)?;
    if width < 1.0 {
        return Err(Error::Setting(format!(
            "the line shape is narrower than the {} {} between points; check its width and unit",
            rounded(step, 3),
            spectrum.unit.symbol()
        )));
    }
    let operator = match method {
        SelfDeconvolution::Derivative => Operator::Derivative(settings.order.0 as u32),
        SelfDeconvolution::DerivativeFull => Operator::Full(settings.order.0 as u32),
        SelfDeconvolution::Fourier => Operator::Fourier(settings.narrowing.0),
    };
    let shape = if line.gaussian { LocalSlit::Gaussian(width) } else { LocalSlit::Lorentzian(width) };
    let band = recipe.filter(|_| !grid.resampled).map(Recipe::noise_band);
    let (values, report) =
        narrow(&grid.values, shape, operator, settings.smoothing.map(|smoothing| smoothing.0 / step), band);
    if !(report.noise_gain.is_finite() && values.iter().all(|value| value.abs() < 1e100)) {
        return Err(Error::Setting(
            "the self-deconvolution overflows; lower order or narrowing, or smooth more".into(),
        ));
    }
    Ok((grid.restore(spectrum, values), Narrowing { smoothing: report.smoothing * step, ..report }))
}
