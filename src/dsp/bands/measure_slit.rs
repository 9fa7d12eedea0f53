//! The slit function, from the spectrum of a line whose own shape is known.

use super::fit::{Grid, Stretch};
use super::peaks::{Peak, noise_of, width_at};
use crate::dsp::deconvolution::deconvolve::deconvolve;
use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::numerics::fft;
use crate::dsp::numerics::least_squares::{Model, solve};
use crate::dsp::numerics::statistics::index_of_max;

type Form = fn(f64) -> LocalSlit<'static>;
const FORMS: [(&str, Form); 3] =
    [("triangle", LocalSlit::Triangle), ("Gaussian", LocalSlit::Gaussian), ("box", LocalSlit::Box)];

#[derive(Debug, Clone)]
pub struct MeasuredSlit {
    /// Evenly spaced, with unit area; `first` is the first one's distance from the centre of gravity.
    pub values: Vec<f64>,
    pub first: f64,
    pub step: f64,
    pub fwhm: f64,
    /// The simple form that accounts for the line to within its noise, if one does.
    pub form: Option<&'static str>,
}

impl MeasuredSlit {
    fn of(values: &[f64], step: f64, form: Option<&'static str>) -> Option<Self> {
        let top = index_of_max(values.iter().copied());
        let width = width_at(values, top, values[top] / 2.0)?;
        let reach = (6.0 * width) as usize + 2;
        let kept = &values[top.saturating_sub(reach)..(top + reach + 1).min(values.len())];
        let area: f64 = kept.iter().sum();
        let centre = kept.iter().enumerate().map(|(i, y)| i as f64 * y).sum::<f64>() / area;
        (area > 0.0).then(|| Self {
            values: kept.iter().map(|y| y / area / step).collect(),
            first: -centre * step,
            step,
            fwhm: width * step,
            form,
        })
    }
}

/// A Lorentzian of known width behind a slit: level, slope, position, height and the slit's log width.
struct Standard<'a> {
    stretch: Stretch<'a>,
    grid: Grid,
    line: Peak,
    fwhm: f64,
    form: Form,
}

impl Model for Standard<'_> {
    fn residuals(&self, p: &[f64]) -> Vec<f64> {
        let Peak { position, prominence, fwhm: seen, .. } = self.line;
        let line = self
            .grid
            .x
            .iter()
            .map(|x| prominence * p[3] / (1.0 + (2.0 * (x - position - seen * p[2]) / self.fwhm).powi(2)));
        let blurred =
            self.grid.blurred(line.collect(), &self.grid.transfer((self.form)(seen * p[4].exp())), &self.stretch);
        let points = self.stretch.x.iter().zip(self.stretch.y).zip(blurred);
        points.map(|((x, y), model)| (model - y) / prominence + p[0] + p[1] * (x - position) / (10.0 * seen)).collect()
    }
}

/// `values` less the line through their ends.
fn levelled(values: &[f64]) -> Vec<f64> {
    let (len, count) = (values.len(), (values.len() / 10).max(1));
    let ends = (0..count)
        .chain(len - count..len)
        .map(|i| crate::dsp::numerics::statistics::WeightedPoint::plain(i as f64, values[i]));
    let crate::dsp::numerics::statistics::StraightLine { intercept: level, slope } =
        crate::dsp::numerics::statistics::fit_line(ends);
    values.iter().enumerate().map(|(i, y)| y - level - slope * i as f64).collect()
}

/// From evenly spaced points around `line`, whose own shape is a Lorentzian of `fwhm`, or has no width.
///
/// A division of transforms rounds a triangle's apex and so widens it by far more than the noise
/// would suggest. So simple forms are fitted first, and the division is for a slit that is none of them.
pub fn measure_slit(stretch: Stretch, line: Peak, fwhm: Option<f64>, lag: usize) -> Option<MeasuredSlit> {
    let step = stretch.x[1] - stretch.x[0];
    let light: Vec<f64> = stretch
        .y
        .iter()
        .map(|y| if stretch.absorbance { 1.0 - crate::dsp::spectrum::ratio::transmittance(*y) } else { *y })
        .collect();
    let Some(fwhm) = fwhm else { return MeasuredSlit::of(&levelled(&light), step, None) };
    let fitted = FORMS.iter().filter_map(|&(name, form)| {
        let standard = Standard { stretch, grid: Grid::around(stretch.x, line.fwhm), line, fwhm, form };
        let solution = solve(&standard, vec![line.height / line.prominence - 1.0, 0.0, 0.0, 1.3, -0.6])?;
        let is_right = solution.scatter < 1.35 * noise_of(&solution.residuals, lag).max(1e-4);
        is_right.then(|| (solution.scatter, name, form, line.fwhm * solution.parameters[4].exp()))
    });
    if let Some((_, name, form, width)) = fitted.min_by(|a, b| a.0.total_cmp(&b.0)) {
        const FINE: f64 = 256.0;
        let mut shape = fft::inverse((0..=512).map(|k| form(FINE).transfer(f64::from(k) / 1024.0)).collect());
        shape.rotate_right(512);
        return MeasuredSlit::of(&shape, width / FINE, Some(name));
    }
    let sharp = deconvolve(&light, |_| LocalSlit::Lorentzian(fwhm / step), None, None);
    MeasuredSlit::of(&levelled(&sharp.values), step, None)
}
