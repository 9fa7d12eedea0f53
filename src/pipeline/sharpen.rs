//! Applying the deconvolutions to a spectrum, which may have gaps and uneven points.

use super::single_beam::Recipe;
use crate::dsp::deconvolve::{NoiseBand, deconvolve};
use crate::dsp::interpolate::{Spline, bridged};
use crate::dsp::median;
use crate::dsp::slit::Slit;
use crate::model::text::rounded;
use crate::model::{Axis, Error, Result, Spectrum};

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
        let lit = |value: &f64| value.is_finite();
        let kept = spectrum.values.iter().position(lit).unwrap_or(0)
            ..spectrum.values.iter().rposition(lit).map_or(0, |last| last + 1);
        let values = bridged(&spectrum.values[kept.clone()]).filter(|values| values.len() >= 8);
        let values =
            values.ok_or(Error::Data("a deconvolution needs at least 8 points with light; widen the range".into()))?;
        let axis = spectrum.axis.slice(kept.clone());
        if axis.is_even() {
            return Ok(Self { axis, values, kept, resampled: false });
        }
        let x: Vec<f64> = axis.iter().collect();
        let usual = median(&mut x.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>());
        let len = (((axis.last() - axis.first()) / usual).round() as usize + 1).clamp(x.len(), 8 * x.len());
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

    /// The shape of the noise, if the spectrum came from an interferogram.
    pub fn noise_band<'a>(&self, recipe: Option<&'a Recipe>) -> Option<NoiseBand<'a>> {
        recipe.map(|recipe| NoiseBand {
            limit: recipe.geometry.reach as f64 / recipe.geometry.size as f64,
            taper: &recipe.taper,
        })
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
pub fn remove_slit(
    spectrum: &Spectrum,
    slit: &Slit,
    strength: Option<f64>,
    recipe: Option<&Recipe>,
) -> Result<(Spectrum, SlitReport)> {
    let grid = EvenGrid::of(spectrum)?;
    let slit_at = |index: usize| slit.at(grid.axis.at(index), spectrum.unit, grid.axis.mean_step());
    grid.check_room("slit", slit_at(grid.values.len() / 2).width(), spectrum)?;
    let sharp = deconvolve(&grid.values, slit_at, strength, grid.noise_band(recipe));
    let report = SlitReport { strength: sharp.strength, noise_gain: sharp.noise_gain };
    Ok((grid.restore(spectrum, sharp.values), report))
}
