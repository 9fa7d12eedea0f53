//! Lines on a straight baseline, as a model for least squares.
//!
//! Its parameters are the baseline's level and slope, and then each line's. They are in the units of
//! [`Scale`], which makes them of order one.

use std::slice::Chunks;

use super::shape::{Line, Shape};
use crate::dsp::bands::peaks::{Peak, StandardErrors};
use crate::dsp::bands::stretch::{FineGrid, Stretch};
use crate::dsp::numerics::fft::Complex;
use crate::dsp::numerics::least_squares::{Model, Solution, nudged};

const BASELINE_PARAMETERS: usize = 2;
/// A first guess at a line's area over its height times its FWHM: a Gaussian has 1.06, and a Lorentzian 1.57.
const AREA_FACTOR: f64 = 1.3;

/// The size of a typical line.
#[derive(Clone, Copy)]
pub struct Scale {
    /// In the unit of x.
    pub width: f64,
    /// In the unit of y.
    pub height: f64,
}

/// A slit, ready to be applied.
struct Blur {
    grid: FineGrid,
    /// The slit's Fourier transform on that grid.
    transfer: Vec<Complex>,
}

pub struct LinesOnBaseline<'a> {
    pub stretch: Stretch<'a>,
    pub scale: Scale,
    shape: Shape,
    blur: Option<Blur>,
    /// The x from which positions are measured.
    origin: f64,
}

impl<'a> LinesOnBaseline<'a> {
    pub fn new(stretch: Stretch<'a>, shape: Shape, scale: Scale) -> Self {
        let blur = stretch.slit.map(|slit| {
            let grid = FineGrid::around(&stretch, slit.width());
            Blur { transfer: grid.transfer(slit), grid }
        });
        Self { stretch, scale, shape, blur, origin: stretch.x[stretch.x.len() / 2] }
    }

    /// The parameters of a flat baseline at `level`, which is in the unit of y.
    pub fn guess_baseline(&self, level: f64) -> [f64; BASELINE_PARAMETERS] {
        [level / self.scale.height, 0.0]
    }

    /// The parameters of a line, from figures in the units of x and y.
    pub fn guess_line(&self, position: f64, height: f64, fwhm: f64) -> Vec<f64> {
        let scaled_position = (position - self.origin) / self.scale.width;
        let scaled_fwhm = fwhm / self.scale.width;
        let scaled_area = AREA_FACTOR * height / self.scale.height * scaled_fwhm;
        self.shape.parameters(scaled_position, scaled_area, scaled_fwhm)
    }

    /// The lines of `solution` in the units of x and y, in order of position.
    pub fn peaks(&self, solution: &Solution) -> Vec<Peak> {
        let line_count = self.parameters_by_line(&solution.parameters).len();
        let mut peaks: Vec<Peak> = (0..line_count).map(|index| self.peak(solution, index)).collect();
        peaks.sort_by(|one, other| one.position.total_cmp(&other.position));
        peaks
    }

    fn peak(&self, solution: &Solution, line_index: usize) -> Peak {
        let count = self.shape.parameter_count();
        let first = BASELINE_PARAMETERS + line_index * count;
        let line = |parameters: &[f64]| self.shape.line(&parameters[first..first + count]);
        let scale = self.scale;
        let offset = |parameters: &[f64]| line(parameters).position * scale.width;
        let height = |parameters: &[f64]| line(parameters).height() * scale.height;
        let fwhm = |parameters: &[f64]| line(parameters).fwhm() * scale.width;
        let area = |parameters: &[f64]| line(parameters).area * (scale.width * scale.height);
        let fitted = &solution.parameters;
        Peak {
            position: offset(fitted) + self.origin,
            height: height(fitted),
            fwhm: fwhm(fitted),
            area: area(fitted),
            errors: Some(StandardErrors {
                position: solution.standard_error(offset),
                height: solution.standard_error(height),
                fwhm: solution.standard_error(fwhm),
                area: solution.standard_error(area),
            }),
            prominence: height(fitted),
        }
    }

    fn parameters_by_line<'p>(&self, parameters: &'p [f64]) -> Chunks<'p, f64> {
        parameters[BASELINE_PARAMETERS..].chunks(self.shape.parameter_count())
    }

    /// Where the lines are computed: on the slit's grid, or else at the points themselves.
    fn model_x(&self) -> &[f64] {
        self.blur.as_ref().map_or(self.stretch.x, |blur| &blur.grid.x)
    }

    /// Adds `sign` times `line` to `sum`.
    fn add_line(&self, line: Line, sign: f64, sum: &mut [f64]) {
        for (sum, x) in sum.iter_mut().zip(self.model_x()) {
            let scaled_x = (x - self.origin) / self.scale.width;
            *sum += sign * self.scale.height * line.at(scaled_x);
        }
    }

    /// All the lines, before the slit.
    fn sum_of_lines(&self, parameters: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.model_x().len()];
        for line_parameters in self.parameters_by_line(parameters) {
            self.add_line(self.shape.line(line_parameters), 1.0, &mut sum);
        }
        sum
    }

    /// The residuals of these lines, behind the slit and on the baseline of `parameters`.
    fn residuals_of_sum(&self, sum_of_lines: Vec<f64>, parameters: &[f64]) -> Vec<f64> {
        let seen = match &self.blur {
            Some(blur) => blur.grid.blurred(sum_of_lines, &blur.transfer, &self.stretch),
            None => sum_of_lines,
        };
        let Stretch { x, y, .. } = self.stretch;
        let level = parameters[0];
        let slope = parameters[1];
        let span = self.stretch.span();
        let residual = |i: usize| (seen[i] - y[i]) / self.scale.height + level + slope * (x[i] - self.origin) / span;
        (0..x.len()).map(residual).collect()
    }
}

impl Model for LinesOnBaseline<'_> {
    fn residuals(&self, parameters: &[f64]) -> Vec<f64> {
        self.residuals_of_sum(self.sum_of_lines(parameters), parameters)
    }

    /// Only the line that a parameter belongs to is computed again.
    fn nudged_residuals(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        let all_lines = self.sum_of_lines(parameters);
        let mut residuals = Vec::with_capacity(parameters.len());
        for index in 0..BASELINE_PARAMETERS {
            residuals.push(self.residuals_of_sum(all_lines.clone(), &nudged(parameters, index)));
        }
        for line_parameters in self.parameters_by_line(parameters) {
            let mut other_lines = all_lines.clone();
            self.add_line(self.shape.line(line_parameters), -1.0, &mut other_lines);
            for index in 0..line_parameters.len() {
                let mut sum = other_lines.clone();
                self.add_line(self.shape.line(&nudged(line_parameters, index)), 1.0, &mut sum);
                residuals.push(self.residuals_of_sum(sum, parameters));
            }
        }
        residuals
    }
}
