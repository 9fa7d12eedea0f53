//! The last stage: the logarithm, the baseline, self-deconvolution and the unit.

use std::sync::Arc;

use super::ratio::{convert, in_unit};
use super::sharpen::narrow_lines;
use super::single_beam::Recipe;
use crate::dsp::baseline::above_rubber_band;
use crate::dsp::narrow::Narrowing;
use crate::model::text::rounded;
use crate::model::{Error, Quantity, Result, Spectrum, Unit};
use crate::settings::Settings;

/// Noise of this RMS, as a share of the highest line, makes ripples that pass for lines.
const VISIBLE_RIPPLE: f64 = 0.02;

/// A baseline and a natural line shape belong to absorbance, so a ratio is taken through it.
pub fn finish(
    spectrum: &Arc<Spectrum>,
    quantity: Quantity,
    unit: Unit,
    settings: &Settings,
    recipe: Option<&Recipe>,
) -> Result<(Arc<Spectrum>, Option<Narrowing>)> {
    let through = quantity.is_ratio() && (settings.baseline.is_some() || settings.self_deconvolve.is_some());
    let (mut spectrum, mut report) = (convert(spectrum, if through { Quantity::Absorbance } else { quantity }), None);
    if settings.baseline.is_some() {
        spectrum = Arc::new(spectrum.with_values(above_rubber_band(&spectrum.axis, &spectrum.values)));
    }
    if let Some(method) = settings.self_deconvolve {
        let line = settings.line_shape.ok_or(Error::Setting(
            "self-deconvolution needs the lines' own shape; give it as in --line-shape lorentzian:10".into(),
        ))?;
        let (sharp, narrowing) =
            narrow_lines(&in_unit(spectrum, line.width.unit.unwrap_or(unit)), method, line, settings, recipe)?;
        (spectrum, report) = (Arc::new(sharp), Some(narrowing));
    }
    Ok((in_unit(convert(&spectrum, quantity), unit), report))
}

pub fn narrowing_notes(report: &Narrowing, notes: &mut Vec<String>) {
    let [factor, gain, smoothing] =
        [report.factor, report.noise_gain, report.smoothing].map(|figure| rounded(figure, 3));
    notes.push(format!("self-deconvolution: narrowing {factor}×, noise gain {gain}×, smoothing {smoothing}"));
    if report.ripple > VISIBLE_RIPPLE || report.noise_share > 0.5 {
        let share = if report.noise_share > 0.5 { "the result is mostly noise" } else { "the ripples are noise" };
        notes.push(format!(
            "warning: {share}, {:.0}% of the highest line in RMS; smooth more, or lower order or narrowing",
            100.0 * report.ripple
        ));
    } else if report.factor < 1.1 && report.smoothing > 0.0 {
        notes.push("warning: the noise, or a line shape wider than the lines, allows next to no narrowing".into());
    }
}
