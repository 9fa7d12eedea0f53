//! A spectrum in another quantity or unit. Each function gives the same allocation if nothing changes.

use std::ops::Range;
use std::sync::Arc;

use crate::dsp::spectrum::padding::padding_len;
use crate::dsp::spectrum::ratio;
use crate::model::{Quantity, Spectrum, Unit};

pub fn in_unit(spectrum: &Arc<Spectrum>, unit: Unit) -> Arc<Spectrum> {
    if spectrum.unit == unit { Arc::clone(spectrum) } else { Arc::new(spectrum.in_unit(unit)) }
}

/// The values of `spectrum` through `function`; a point whose result is not finite has no light.
fn mapped(spectrum: &Spectrum, function: impl Fn(f64) -> f64) -> Spectrum {
    let finite_or_nan = |value: f64| if value.is_finite() { value } else { f64::NAN };
    spectrum.with_values(spectrum.values().iter().map(|value| finite_or_nan(function(*value))).collect())
}

/// `spectrum` as `quantity`, where both are ratios or both are the same.
pub fn in_quantity(spectrum: &Arc<Spectrum>, quantity: Quantity) -> Arc<Spectrum> {
    let mut converted = match (spectrum.quantity, quantity) {
        (from, to) if from == to => return Arc::clone(spectrum),
        (Quantity::Absorbance, _) => mapped(spectrum, ratio::transmittance),
        (_, Quantity::Absorbance) => mapped(spectrum, ratio::absorbance),
        _ => Spectrum::clone(spectrum),
    };
    converted.quantity = quantity;
    Arc::new(converted)
}

/// The points of `spectrum` that are not padding. Its ends may be padded with zeros, or with the transmittance that an
/// absorbance of zero gives.
pub fn points_within_padding(spectrum: &Spectrum) -> Range<usize> {
    let values = spectrum.values();
    let blanks: &[f64] = if spectrum.quantity.has_dips() { &[0.0, 1.0] } else { &[0.0] };
    let at_start = blanks.iter().map(|blank| padding_len(values.iter().copied(), *blank)).sum();
    let at_end: usize = blanks.iter().map(|blank| padding_len(values.iter().rev().copied(), *blank)).sum();
    at_start..values.len() - at_end
}

/// `spectrum` with no light where its ends are only padded.
pub fn without_padding(spectrum: &Arc<Spectrum>) -> Arc<Spectrum> {
    let values = spectrum.values();
    let data = points_within_padding(spectrum);
    if data.len() == values.len() {
        return Arc::clone(spectrum);
    }
    let marked = values.iter().enumerate().map(|(index, value)| if data.contains(&index) { *value } else { f64::NAN });
    Arc::new(spectrum.with_values(marked.collect()))
}

/// A ratio as transmittance, which is what a slit blurs and a background divides. Anything else as it is.
pub fn before_logarithm(spectrum: &Arc<Spectrum>) -> Arc<Spectrum> {
    if spectrum.quantity.is_ratio() { in_quantity(spectrum, Quantity::Transmittance) } else { Arc::clone(spectrum) }
}

/// A ratio as absorbance, to which baselines and natural line shapes belong. Anything else as it is.
pub fn after_logarithm(spectrum: &Arc<Spectrum>) -> Arc<Spectrum> {
    if spectrum.quantity.is_ratio() { in_quantity(spectrum, Quantity::Absorbance) } else { Arc::clone(spectrum) }
}

/// `other` in the unit and quantity of `spectrum`, if it can be had in them.
pub fn comparable_to(spectrum: &Spectrum, other: &Arc<Spectrum>) -> Option<Arc<Spectrum>> {
    let both_are_ratios = other.quantity.is_ratio() && spectrum.quantity.is_ratio();
    if other.quantity != spectrum.quantity && !both_are_ratios {
        return None;
    }
    let converted = in_unit(&in_quantity(other, spectrum.quantity), spectrum.unit);
    (converted.values().len() > 1).then_some(converted)
}
