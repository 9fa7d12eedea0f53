//! One spectrum at the points of another.

use crate::dsp::numerics::interpolate::{Spline, bridged};
use crate::model::Spectrum;

/// The values of `spectrum` at the points of `onto`, if those are a run of its own points.
fn at_shared_points<'a>(spectrum: &'a Spectrum, onto: &Spectrum) -> Option<&'a [f64]> {
    let axis = &spectrum.axis;
    let start = axis.nearest(onto.axis.first());
    let values = spectrum.values().get(start..start + onto.axis.len())?;
    let coincides = |i: usize| (axis.at(start + i) - onto.axis.at(i)).abs() <= 1e-6 * axis.mean_step();
    (spectrum.unit == onto.unit && (0..values.len()).all(coincides)).then_some(values)
}

/// The values of `spectrum` at the points of `onto`; NaN outside it and beside its own gaps.
pub fn values_on(spectrum: &Spectrum, onto: &Spectrum) -> Vec<f64> {
    if let Some(values) = at_shared_points(spectrum, onto) {
        return values.to_vec();
    }
    let Some(without_gaps) = bridged(spectrum.values()) else { return vec![f64::NAN; onto.axis.len()] };
    let axis = &spectrum.axis;
    let spline = Spline::new(axis.iter().collect(), without_gaps);
    let slack = 0.01 * axis.mean_step();
    let value_at = |x: f64| {
        let is_inside = (axis.first() - slack..=axis.last() + slack).contains(&x);
        let above = axis.count_below(x).clamp(1, axis.len() - 1);
        let neighbours_have_light = spectrum.values()[above - 1..=above].iter().all(|value| value.is_finite());
        if is_inside && neighbours_have_light { spline.at(x) } else { f64::NAN }
    };
    onto.axis.iter().map(|x| value_at(onto.unit.convert(x, spectrum.unit))).collect()
}
