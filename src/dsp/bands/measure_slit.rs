//! The slit function, from the spectrum of a standard: a line whose own shape is known.

use super::peaks::Peak;
use super::stretch::{FineGrid, Stretch};
use super::width::fwhm_in_points;
use crate::dsp::deconvolution::deconvolve::deconvolve;
use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::numerics::fft;
use crate::dsp::numerics::least_squares::{Model, solve};
use crate::dsp::numerics::statistics::{WeightedPoint, fit_line, index_of_max};
use crate::dsp::spectrum::noise::noise_from_fourth_differences;
use crate::dsp::spectrum::ratio;

/// A measured slit is kept out to so many of its widths on each side.
const REACH_IN_WIDTHS: f64 = 6.0;
/// A form accounts for the line if it misses by less than so many times the noise.
const GOOD_FIT: f64 = 1.35;
/// The noise is taken to be at least this share of the line, so that noiseless data can be fitted well enough.
const MIN_NOISE: f64 = 1e-4;
/// A fitted form is drawn with so many points to its FWHM.
const DRAWN_POINTS_PER_WIDTH: f64 = 256.0;
/// It is drawn with so many in all.
const DRAWN_POINTS: usize = 1024;

/// A simple shape that a slit may have.
#[derive(Clone, Copy)]
struct Form {
    name: &'static str,
    with_fwhm: fn(f64) -> LocalSlit<'static>,
}

const FORMS: [Form; 3] = [
    Form { name: "triangle", with_fwhm: LocalSlit::Triangle },
    Form { name: "Gaussian", with_fwhm: LocalSlit::Gaussian },
    Form { name: "box", with_fwhm: LocalSlit::Box },
];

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
        let top = index_of_max(profile.iter().copied());
        let width = fwhm_in_points(profile, top)?;
        let reach = (REACH_IN_WIDTHS * width) as usize + 2;
        let near_top = &profile[top.saturating_sub(reach)..(top + reach + 1).min(profile.len())];
        let sum: f64 = near_top.iter().sum();
        let moment: f64 = near_top.iter().enumerate().map(|(i, value)| i as f64 * value).sum();
        let centre = moment / sum;
        (sum > 0.0).then(|| Self {
            values: near_top.iter().map(|value| value / sum / step).collect(),
            first_offset: -centre * step,
            step,
            fwhm: width * step,
            form,
        })
    }
}

/// From evenly spaced points around `line`, whose own shape is a Lorentzian of `natural_fwhm`, or has no width.
///
/// A division of transforms rounds a triangle's apex and so widens it by far more than the noise
/// would suggest. So simple forms are fitted first, and the division is for a slit that is none of them.
pub fn measure_slit(
    stretch: Stretch,
    line: Peak,
    natural_fwhm: Option<f64>,
    points_per_resolution: usize,
) -> Option<MeasuredSlit> {
    let step = stretch.x[1] - stretch.x[0];
    // A slit blurs intensity, so an absorbance is turned into the share of the light that is absorbed.
    let as_intensity = |&y: &f64| if stretch.is_absorbance { 1.0 - ratio::transmittance(y) } else { y };
    let intensity: Vec<f64> = stretch.y.iter().map(as_intensity).collect();
    let Some(natural_fwhm) = natural_fwhm else {
        return MeasuredSlit::of(&without_baseline(&intensity), step, None);
    };

    let good_fits = FORMS.into_iter().filter_map(|form| {
        let grid = FineGrid::around(&stretch, line.fwhm);
        BlurredStandard { stretch, grid, seen: line, natural_fwhm, form }.fit(points_per_resolution)
    });
    if let Some(best) = good_fits.min_by(|one, other| one.scatter.total_cmp(&other.scatter)) {
        return best.drawn();
    }
    let natural_line = LocalSlit::Lorentzian(natural_fwhm / step);
    let slit_alone = deconvolve(&intensity, |_| natural_line, None, None);
    MeasuredSlit::of(&without_baseline(&slit_alone.values), step, None)
}

/// `values` less the straight line through the tenth at each end.
fn without_baseline(values: &[f64]) -> Vec<f64> {
    let len = values.len();
    let end_len = (len / 10).max(1);
    let both_ends = (0..end_len).chain(len - end_len..len);
    let baseline = fit_line(both_ends.map(|i| WeightedPoint::plain(i as f64, values[i])));
    values.iter().enumerate().map(|(i, value)| value - baseline.intercept - baseline.slope * i as f64).collect()
}

/// A Lorentzian of known width behind a slit of some form, as a model for least squares.
struct BlurredStandard<'a> {
    stretch: Stretch<'a>,
    grid: FineGrid,
    /// The line as it was read off the spectrum.
    seen: Peak,
    natural_fwhm: f64,
    form: Form,
}

/// What is fitted, in units of the prominence and the FWHM of the line that was seen.
struct Parameters {
    /// The baseline at the line.
    level: f64,
    /// The baseline's rise over ten widths.
    slope: f64,
    /// How far the line lies after where it was seen.
    shift: f64,
    /// The line's height before the slit.
    height: f64,
    /// The logarithm of the slit's FWHM.
    log_slit_width: f64,
}

impl Parameters {
    fn from_slice(values: &[f64]) -> Self {
        Self { level: values[0], slope: values[1], shift: values[2], height: values[3], log_slit_width: values[4] }
    }

    fn to_vec(&self) -> Vec<f64> {
        vec![self.level, self.slope, self.shift, self.height, self.log_slit_width]
    }
}

impl BlurredStandard<'_> {
    fn slit_fwhm(&self, parameters: &Parameters) -> f64 {
        self.seen.fwhm * parameters.log_slit_width.exp()
    }

    /// `None` unless this form accounts for the line to within its noise.
    fn fit(&self, points_per_resolution: usize) -> Option<FittedForm> {
        // The guess is a slit of about half the width that was seen, which has lowered the line by a quarter.
        let level = self.seen.height / self.seen.prominence - 1.0;
        let guess = Parameters { level, slope: 0.0, shift: 0.0, height: 1.3, log_slit_width: -0.6 };
        let solution = solve(self, guess.to_vec())?;
        let noise = noise_from_fourth_differences(&solution.residuals, points_per_resolution).max(MIN_NOISE);
        (solution.scatter < GOOD_FIT * noise).then(|| FittedForm {
            form: self.form,
            fwhm: self.slit_fwhm(&Parameters::from_slice(&solution.parameters)),
            scatter: solution.scatter,
        })
    }
}

impl Model for BlurredStandard<'_> {
    fn residuals(&self, parameters: &[f64]) -> Vec<f64> {
        let parameters = Parameters::from_slice(parameters);
        let Peak { position, prominence, fwhm, .. } = self.seen;
        let natural_line_at = |x: &f64| {
            let distance = x - position - fwhm * parameters.shift;
            prominence * parameters.height / (1.0 + (2.0 * distance / self.natural_fwhm).powi(2))
        };
        let natural_line = self.grid.x.iter().map(natural_line_at).collect();
        let slit = (self.form.with_fwhm)(self.slit_fwhm(&parameters));
        let blurred = self.grid.blurred(natural_line, &self.grid.transfer(slit), &self.stretch);

        let Stretch { x, y, .. } = self.stretch;
        let residual = |i: usize| {
            let rise = parameters.slope * (x[i] - position) / (10.0 * fwhm);
            (blurred[i] - y[i]) / prominence + parameters.level + rise
        };
        (0..x.len()).map(residual).collect()
    }
}

/// A form that accounts for the line.
struct FittedForm {
    form: Form,
    /// In the unit of the spectrum's axis.
    fwhm: f64,
    /// The RMS of the residuals, over the line's prominence.
    scatter: f64,
}

impl FittedForm {
    fn drawn(&self) -> Option<MeasuredSlit> {
        let slit = (self.form.with_fwhm)(DRAWN_POINTS_PER_WIDTH);
        let transfer = (0..=DRAWN_POINTS / 2).map(|k| slit.transfer(k as f64 / DRAWN_POINTS as f64));
        let mut profile = fft::inverse(transfer.collect());
        profile.rotate_right(DRAWN_POINTS / 2);
        MeasuredSlit::of(&profile, self.fwhm / DRAWN_POINTS_PER_WIDTH, Some(self.form.name))
    }
}
