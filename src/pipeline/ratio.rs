//! Choosing the quantity, keeping the range, and dividing by the background.

use std::sync::Arc;

use crate::dsp::interpolate::{Spline, bridged};
use crate::dsp::ratio;
use crate::model::text::rounded;
use crate::model::{Error, Quantity, Result, Spectrum, Unit};
use crate::settings::Settings;

/// The quantity to deliver, given what the sample is and whether there is a background.
pub fn quantity_for(settings: &Settings, sample: Quantity, has_background: bool) -> Result<Quantity> {
    let usual = if has_background && sample == Quantity::SingleBeam { Quantity::Absorbance } else { sample };
    let wanted = settings.quantity.unwrap_or(usual);
    if wanted.is_ratio() && !sample.is_ratio() && !has_background {
        return Err(Error::Setting(format!(
            "{} needs a background; name one with --background, or say what a text file holds with --input-quantity",
            wanted.name()
        )));
    }
    if !wanted.is_ratio() && sample != Quantity::SingleBeam && wanted != sample {
        return Err(Error::Setting(format!(
            "the data are already {}, so their {} is not known",
            sample.name(),
            wanted.name()
        )));
    }
    Ok(wanted)
}

fn describe(low: f64, high: f64, unit: Unit) -> String {
    format!("{} to {} {}", rounded(low, 6), rounded(high, 6), unit.symbol())
}

/// The points from `low` to `high`; `None` if there are fewer than two.
fn part(spectrum: &Arc<Spectrum>, low: f64, high: f64) -> Option<Arc<Spectrum>> {
    let kept = spectrum.axis.between(low, high);
    if kept.len() == spectrum.values.len() {
        return Some(Arc::clone(spectrum));
    }
    let cut = || Spectrum {
        axis: spectrum.axis.slice(kept.clone()),
        values: spectrum.values[kept.clone()].to_vec(),
        ..**spectrum
    };
    (kept.len() >= 2).then(|| Arc::new(cut()))
}

/// `spectrum` with every wavenumber multiplied by the calibration factor.
pub fn calibrated(spectrum: &Arc<Spectrum>, settings: &Settings) -> Arc<Spectrum> {
    match if spectrum.unit.is_wavelength() { 1.0 / settings.calibration.0 } else { settings.calibration.0 } {
        1.0 => Arc::clone(spectrum),
        factor => Arc::new(Spectrum { axis: spectrum.axis.scaled(factor), ..Spectrum::clone(spectrum) }),
    }
}

pub fn in_unit(spectrum: Arc<Spectrum>, unit: Unit) -> Arc<Spectrum> {
    if spectrum.unit == unit { spectrum } else { Arc::new(Arc::unwrap_or_clone(spectrum).in_unit(unit)) }
}

/// The part of `spectrum` that the range setting asks for, once it is calibrated; `shown` is the unit of a bare range.
pub fn crop(spectrum: &Arc<Spectrum>, settings: &Settings, shown: Unit) -> Result<Arc<Spectrum>> {
    let spectrum = &calibrated(spectrum, settings);
    let Some(range) = settings.range else { return Ok(Arc::clone(spectrum)) };
    let (low, high) = range.ends(shown, spectrum.unit);
    part(spectrum, low, high).ok_or_else(|| {
        Error::Setting(format!(
            "the range {} holds under two points of the spectrum, which covers {}; change the range or its unit",
            describe(range.low, range.high, range.unit.unwrap_or(shown)),
            describe(spectrum.axis.first(), spectrum.axis.last(), spectrum.unit)
        ))
    })
}

/// The values of `spectrum` at the points of `onto`; NaN outside it and beside its own gaps.
pub fn values_on(spectrum: &Spectrum, onto: &Spectrum) -> Vec<f64> {
    let axis = &spectrum.axis;
    let places = onto.axis.iter().map(|x| onto.unit.convert(x, spectrum.unit));
    let start = axis.nearest(onto.axis.first());
    let same = |i: usize| (axis.at(start + i) - onto.axis.at(i)).abs() <= 1e-6 * axis.mean_step();
    if spectrum.unit == onto.unit && start + onto.axis.len() <= axis.len() && (0..onto.axis.len()).all(same) {
        return spectrum.values[start..start + onto.axis.len()].to_vec();
    }
    let Some(whole) = bridged(&spectrum.values) else { return vec![f64::NAN; onto.axis.len()] };
    let spline = Spline::new(axis.iter().collect(), whole);
    let slack = 0.01 * axis.mean_step();
    let value = |x: f64| {
        let above = axis.count_below(x).clamp(1, axis.len() - 1);
        let inside = (axis.first() - slack..=axis.last() + slack).contains(&x);
        if inside && (spectrum.values[above - 1] + spectrum.values[above]).is_finite() {
            spline.at(x)
        } else {
            f64::NAN
        }
    };
    places.map(value).collect()
}

/// Transmittance: `sample` over `background`. `lag` is the points to one resolution element.
pub fn divide(sample: &Spectrum, background: &Spectrum, settings: &Settings, lag: usize) -> Result<Spectrum> {
    let misfit = |why: String| Error::Data(format!("the background does not fit the sample: {why}"));
    if background.quantity != sample.quantity {
        return Err(misfit(format!(
            "it is {} and the sample is {}",
            background.quantity.name(),
            sample.quantity.name()
        )));
    }
    let dark = ratio::darkness(&background.values, lag, settings.light_threshold.0);
    let values = ratio::ratio(&sample.values, &values_on(background, sample), dark);
    if values.iter().all(|value| value.is_nan()) {
        return Err(misfit(format!(
            "it has no light from {}; it covers {}",
            describe(sample.axis.first(), sample.axis.last(), sample.unit),
            describe(background.axis.first(), background.axis.last(), background.unit)
        )));
    }
    Ok(Spectrum { quantity: Quantity::Transmittance, ..sample.with_values(values) })
}

/// `spectrum` as `quantity`, where both are ratios or both are the same.
pub fn convert(spectrum: &Arc<Spectrum>, quantity: Quantity) -> Arc<Spectrum> {
    let each: fn(f64) -> f64 = match (spectrum.quantity, quantity) {
        (from, to) if from == to => return Arc::clone(spectrum),
        (Quantity::Absorbance, _) => ratio::transmittance,
        (_, Quantity::Absorbance) => ratio::absorbance,
        _ => |value| value,
    };
    let finite = |value: &f64| Some(each(*value)).filter(|value| value.is_finite()).unwrap_or(f64::NAN);
    Arc::new(Spectrum { quantity, ..spectrum.with_values(spectrum.values.iter().map(finite).collect()) })
}

/// What the light did, before any logarithm: the quantity that a slit blurs and a background divides.
pub fn linear(spectrum: &Arc<Spectrum>) -> Arc<Spectrum> {
    convert(spectrum, if spectrum.quantity.is_ratio() { Quantity::Transmittance } else { spectrum.quantity })
}

/// `other` in the unit and quantity of `like`, if it can be had in them.
pub fn alike(other: &Arc<Spectrum>, like: &Spectrum) -> Option<Arc<Spectrum>> {
    let converts = other.quantity == like.quantity || other.quantity.is_ratio() && like.quantity.is_ratio();
    converts.then(|| in_unit(convert(other, like.quantity), like.unit)).filter(|other| other.values.len() > 1)
}
