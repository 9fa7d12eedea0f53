//! Fitting overlapping lines on a straight baseline, with the slit in the model.

use std::f64::consts::{LN_2, PI};

use errorfunctions::ComplexErrorFunctions;

use super::peaks::{Peak, noise_of};
use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::least_squares::{Model, Solution, nudge, solve};
use crate::dsp::numerics::statistics::index_of_max;
use crate::dsp::spectrum::ratio;

/// How many lines that make no maximum of their own are looked for in one group.
const MAX_HIDDEN: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Lorentzian,
    Gaussian,
    Voigt,
}

impl Shape {
    pub const NAMES: [(&str, Self); 3] =
        [("lorentzian", Self::Lorentzian), ("gaussian", Self::Gaussian), ("voigt", Self::Voigt)];

    pub fn name(self) -> &'static str {
        let (name, _) = Self::NAMES[self as usize];
        name
    }

    /// Position, area and the logarithm of each width.
    fn parameters(self) -> usize {
        if self == Self::Voigt { 4 } else { 3 }
    }

    /// The line of area `line[1]`, at `distance` from its centre.
    fn at(self, line: &[f64], widths: (f64, f64), distance: f64) -> f64 {
        let gaussian_scale = 2.0 * LN_2.sqrt() / widths.1;
        line[1]
            * match self {
                Self::Lorentzian => 2.0 / (PI * widths.0) / (1.0 + (2.0 * distance / widths.0).powi(2)),
                Self::Gaussian => gaussian_scale / PI.sqrt() * (-(distance * gaussian_scale).powi(2)).exp(),
                Self::Voigt => {
                    gaussian_scale / PI.sqrt() * (Complex::new(distance, widths.0 / 2.0) * gaussian_scale).w().re
                }
            }
    }

    /// The Lorentzian and the Gaussian FWHM.
    fn widths(self, line: &[f64]) -> (f64, f64) {
        (line[2].exp(), line[line.len() - 1].exp())
    }

    /// Position, height, FWHM and area. A Voigt's width is Olivero and Longbothum's, good to 0.02%.
    fn figures(self, line: &[f64]) -> [f64; 4] {
        let (l, g) = self.widths(line);
        [
            line[0],
            self.at(line, (l, g), 0.0),
            if self == Self::Voigt { 0.5346 * l + (0.2166 * l * l + g * g).sqrt() } else { l },
            line[1],
        ]
    }
}

/// Points to fit, and the instrument that they were seen through.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    /// With its widths in the unit of x.
    pub slit: Option<LocalSlit<'a>>,
    /// Whether y is absorbance, of which a slit blurs the transmittance.
    pub absorbance: bool,
}

/// An even grid, finer and wider than the points, on which a model is blurred.
pub struct Grid {
    pub x: Vec<f64>,
    step: f64,
}

impl Grid {
    pub fn around(x: &[f64], width: f64) -> Self {
        let step = (x[x.len() - 1] - x[0]) / (x.len() - 1) as f64 / 2.0;
        let margin = ((12.0 * width / step) as usize).clamp(8, 8 * x.len());
        Self {
            x: (0..fft::quick_size(2 * (x.len() + margin))).map(|i| x[0] + (i as f64 - margin as f64) * step).collect(),
            step,
        }
    }

    pub fn transfer(&self, slit: LocalSlit) -> Vec<Complex> {
        (0..=self.x.len() / 2).map(|k| slit.transfer(k as f64 / (self.x.len() as f64 * self.step))).collect()
    }

    /// `values` on this grid, as an instrument of that `transfer` reads them at the points of `stretch`.
    pub fn blurred(&self, mut values: Vec<f64>, transfer: &[Complex], stretch: &Stretch) -> Vec<f64> {
        values.iter_mut().filter(|_| stretch.absorbance).for_each(|value| *value = ratio::transmittance(*value));
        let seen = fft::inverse(fft::forward(&mut values).iter().zip(transfer).map(|(bin, gain)| bin * gain).collect());
        let read = |x: &f64| {
            let value = crate::dsp::numerics::interpolate::cubic(&seen, (x - self.x[0]) / self.step);
            if stretch.absorbance { -value.max(1e-30).log10() } else { value }
        };
        stretch.x.iter().map(read).collect()
    }
}

/// Parameters are the baseline's level and slope and then each line's, all in units of `scale`.
struct Lines<'a> {
    stretch: Stretch<'a>,
    shape: Shape,
    blur: Option<(Grid, Vec<Complex>)>,
    origin: f64,
    /// Of x and of y.
    scale: (f64, f64),
}

impl Lines<'_> {
    fn add(&self, line: &[f64], sign: f64, total: &mut [f64]) {
        let (widths, places) = (self.shape.widths(line), self.blur.as_ref().map_or(self.stretch.x, |blur| &blur.0.x));
        for (total, x) in total.iter_mut().zip(places) {
            *total += sign * self.scale.1 * self.shape.at(line, widths, (x - self.origin) / self.scale.0 - line[0]);
        }
    }

    fn sum(&self, parameters: &[f64]) -> Vec<f64> {
        let mut total = vec![0.0; self.blur.as_ref().map_or(self.stretch.x.len(), |blur| blur.0.x.len())];
        parameters[2..].chunks(self.shape.parameters()).for_each(|line| self.add(line, 1.0, &mut total));
        total
    }

    fn misfit(&self, total: Vec<f64>, baseline: &[f64]) -> Vec<f64> {
        let Stretch { x, y, .. } = self.stretch;
        let seen = match &self.blur {
            Some((grid, transfer)) => grid.blurred(total, transfer, &self.stretch),
            None => total,
        };
        (0..x.len())
            .map(|i| {
                (seen[i] - y[i]) / self.scale.1
                    + baseline[0]
                    + baseline[1] * (x[i] - self.origin) / (x[x.len() - 1] - x[0])
            })
            .collect()
    }

    fn start(&self, position: f64, height: f64, fwhm: f64) -> Vec<f64> {
        let width = fwhm / self.scale.0;
        let share: f64 = if self.shape == Shape::Voigt { 0.61 } else { 1.0 };
        let line = [
            (position - self.origin) / self.scale.0,
            1.3 * height / self.scale.1 * width,
            (share * width).ln(),
            (share * width).ln(),
        ];
        line[..self.shape.parameters()].into()
    }

    fn peaks(&self, solution: &Solution) -> Vec<Peak> {
        let (count, (x, y)) = (self.shape.parameters(), self.scale);
        let peak = |first: usize| {
            let figure = |parameters: &[f64], which: usize| {
                self.shape.figures(&parameters[first..first + count])[which] * [x, y, x, x * y][which]
            };
            let [position, height, fwhm, area] = std::array::from_fn(|which| figure(&solution.parameters, which));
            let errors = Some(std::array::from_fn(|which| solution.error_of(|parameters| figure(parameters, which))));
            Peak { position: position + self.origin, height, fwhm, area, errors, prominence: height }
        };
        let mut peaks: Vec<Peak> = (2..solution.parameters.len()).step_by(count).map(peak).collect();
        peaks.sort_by(|a, b| a.position.total_cmp(&b.position));
        peaks
    }

    /// `fitted` with lines added where it falls short, if a few distinct ones bring it down to `enough`.
    /// A shape that is merely wrong gains none.
    fn with_hidden(&self, fitted: &Solution, enough: f64) -> Option<Solution> {
        let mut best: Option<Solution> = None;
        for _ in 0..MAX_HIDDEN {
            let last = best.as_ref().unwrap_or(fitted);
            let at = index_of_max(last.residuals.iter().map(|residual| -residual));
            let added = self.start(self.stretch.x[at], -3.0 * last.residuals[at] * self.scale.1, 0.7 * self.scale.0);
            let next = solve(self, [last.parameters.clone(), added].concat())?;
            if next.scatter <= enough {
                let peaks = self.peaks(&next);
                let apart = peaks.array_windows().all(|[a, b]| b.position - a.position > 0.1 * (a.fwhm + b.fwhm));
                return (apart && peaks.iter().all(|peak| peak.height > 0.02 * self.scale.1)).then_some(next);
            }
            best = Some(next);
        }
        None
    }
}

impl Model for Lines<'_> {
    fn residuals(&self, parameters: &[f64]) -> Vec<f64> {
        self.misfit(self.sum(parameters), parameters)
    }

    /// Only the line that a parameter belongs to is computed again.
    fn nudged(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        let total = self.sum(parameters);
        let mut columns: Vec<_> = (0..2).map(|index| self.misfit(total.clone(), &nudge(parameters, index))).collect();
        for line in parameters[2..].chunks(self.shape.parameters()) {
            let mut others = total.clone();
            self.add(line, -1.0, &mut others);
            columns.extend((0..line.len()).map(|index| {
                let mut total = others.clone();
                self.add(&nudge(line, index), 1.0, &mut total);
                self.misfit(total, parameters)
            }));
        }
        columns
    }
}

/// The result of a fit.
#[derive(Debug, Default)]
pub struct LineFit {
    pub lines: Vec<Peak>,
    /// The RMS of the residuals, as a multiple of the noise.
    pub misfit: f64,
}

/// Fits lines from `starts`. With `search`, lines that make no
/// maximum are looked for too. `lag` is the points to one resolution element.
pub fn fit_lines(stretch: Stretch, shape: Shape, starts: &[Peak], search: bool, lag: usize) -> Option<LineFit> {
    let floor = stretch.y.iter().copied().fold(f64::INFINITY, f64::min);
    let scale = (
        starts.iter().map(|peak| peak.fwhm).sum::<f64>() / starts.len() as f64,
        starts.iter().map(|peak| peak.height - floor).fold(1e-300, f64::max),
    );
    let blur = stretch.slit.map(|slit| {
        let grid = Grid::around(stretch.x, slit.width());
        let transfer = grid.transfer(slit);
        (grid, transfer)
    });
    let lines = Lines { stretch, shape, blur, origin: stretch.x[stretch.x.len() / 2], scale };
    let guesses = starts.iter().flat_map(|peak| lines.start(peak.position, peak.height - floor, peak.fwhm));
    let fitted = solve(&lines, [floor / scale.1, 0.0].into_iter().chain(guesses).collect())?;
    let noise = (noise_of(&fitted.residuals, lag)).max(2e-5);
    let hidden = (search && starts.len() <= 6 && fitted.scatter > 2.0 * noise)
        .then(|| lines.with_hidden(&fitted, 1.35 * noise))
        .flatten();
    let best = hidden.unwrap_or(fitted);
    Some(LineFit { lines: lines.peaks(&best), misfit: best.scatter / noise })
}
