//! The slit function, from the spectrum of a laser, or of a standard: a line whose own shape is known.
//!
//! A table of the measured points carries their noise, and a division of transforms rounds a triangle's apex and so
//! widens it by far more than the noise would suggest. So simple forms are fitted first, and those two ways are for a
//! slit that is none of them.

use super::fit::FitNoise;
use super::peaks::Peak;
use super::slit_forms::fit_form;
use super::stretch::Stretch;
use super::width::fwhm_in_points;
use crate::dsp::deconvolution::deconvolve::deconvolve;
use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::numerics::interpolate::Spline;
use crate::dsp::numerics::statistics::{RunningSums, WeightedPoint, fit_line, index_of_max, mean};

/// A measured slit is kept out to so many of its widths on each side at most.
const REACH_IN_WIDTHS: f64 = 6.0;
/// A wing goes on while its mean over half a width is so many standard deviations off zero.
const WING_SIGNIFICANCE: f64 = 3.0;
/// It has ended after so many widths in which it is not, which is more than lie between two side lobes.
const WING_PAUSE: f64 = 1.0;
/// The base is the line through this share of the points on each side, at its end.
const END_SHARE: usize = 4;

/// A slit function as a table. Its distances are in the unit of the spectrum's axis.
#[derive(Debug, Clone)]
pub struct MeasuredSlit {
    /// Evenly spaced, with unit area.
    pub values: Vec<f64>,
    /// The first value's offset from the centre of gravity.
    pub first_offset: f64,
    /// The distance between values.
    pub step: f64,
    pub fwhm: f64,
    /// The simple form that accounts for the line to within its noise, if one does.
    pub form: Option<&'static str>,
}

impl MeasuredSlit {
    /// `None` if `profile` does not fall to half on both sides, or has no area.
    fn of(profile: &[f64], step: f64, form: Option<&'static str>) -> Option<Self> {
        let width = fwhm_in_points(profile, index_of_max(profile.iter().copied()))?;
        let sum: f64 = profile.iter().sum();
        let moment: f64 = profile.iter().enumerate().map(|(i, value)| i as f64 * value).sum();
        (sum > 0.0).then(|| Self {
            values: profile.iter().map(|value| value / sum / step).collect(),
            first_offset: -moment / sum * step,
            step,
            fwhm: width * step,
            form,
        })
    }
}

/// From the points around `line`, whose own shape is a Lorentzian of `natural_fwhm`, or has no width.
/// They must hold no other line.
pub fn measure_slit(stretch: Stretch, noise: FitNoise, line: Peak, natural_fwhm: Option<f64>) -> Option<MeasuredSlit> {
    if let Some(fitted) = fit_form(stretch, noise, line, natural_fwhm) {
        let (profile, step) = fitted.drawn();
        return MeasuredSlit::of(&profile, step, Some(fitted.name()));
    }
    let steps = (stretch.span() / stretch.step()).round().min(16.0 * stretch.x.len() as f64);
    let step = stretch.span() / steps;
    let spline = Spline::new(stretch.x.to_vec(), stretch.light.to_vec());
    // A slit blurs the light, so a dip is taken as the light that is missing.
    let sign = if stretch.is_transmittance { -1.0 } else { 1.0 };
    let mut profile: Vec<f64> =
        (0..=steps as usize).map(|i| sign * spline.at(stretch.x[0] + step * i as f64)).collect();
    let mut rms = mean(noise.rms) * noise.shared.points.sqrt();
    if let Some(natural_fwhm) = natural_fwhm {
        let natural_line = LocalSlit::Lorentzian(natural_fwhm / step);
        let slit_alone = deconvolve(&profile, |_| natural_line, None, None);
        profile = slit_alone.values;
        rms *= slit_alone.noise_gain.max(1.0);
    }
    MeasuredSlit::of(&without_noisy_wings(&without_base(&profile), rms)?, step, None)
}

/// `values` less the straight line through both their ends.
fn without_base(values: &[f64]) -> Vec<f64> {
    let len = values.len();
    let top = index_of_max(values.iter().copied());
    // A neighbour may have left one side little room.
    let [low_len, high_len] = [top, len - 1 - top].map(|side_len| (side_len / END_SHARE).max(1));
    let both_ends = (0..low_len).chain(len - high_len..len);
    let base = fit_line(both_ends.map(|i| WeightedPoint::plain(i as f64, values[i])));
    values.iter().enumerate().map(|(i, value)| value - base.intercept - base.slope * i as f64).collect()
}

/// The line in `values` out to where its wings are lost in noise of that `rms`, and a zero at each end.
/// Far from the middle a little noise moves the centre of gravity and the variance a lot.
fn without_noisy_wings(values: &[f64], rms: f64) -> Option<Vec<f64>> {
    let top = index_of_max(values.iter().copied());
    let width = fwhm_in_points(values, top)?;
    let sums = RunningSums::of(values);
    let is_signal = |index: usize| {
        let reach = (width / 4.0) as usize;
        let run = index.saturating_sub(reach)..(index + reach + 1).min(values.len());
        sums.mean(run.clone()).abs() > WING_SIGNIFICANCE * rms / (run.len() as f64).sqrt()
    };
    let end_of_wing = |outward: &mut dyn Iterator<Item = usize>| {
        let mut end = top;
        for index in outward.take((REACH_IN_WIDTHS * width) as usize + 2) {
            if index.abs_diff(end) as f64 > WING_PAUSE * width + 1.0 {
                break;
            }
            if is_signal(index) {
                end = index;
            }
        }
        end
    };
    let first = end_of_wing(&mut (0..top).rev());
    let last = end_of_wing(&mut (top + 1..values.len()));
    Some([&[0.0], &values[first..=last], &[0.0]].concat())
}
