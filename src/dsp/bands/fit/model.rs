//! Lines on a base, as a model for least squares.
//!
//! Its parameters are the base's polynomial, and then each line's. They are in the units of
//! [`Scale`], which makes them of order one.

use std::rc::Rc;
use std::slice::Chunks;

use super::shape::{Line, Shape};
use crate::dsp::bands::peaks::{Details, Peak, StandardErrors};
use crate::dsp::bands::stretch::{FineGrid, Stretch};
use crate::dsp::numerics::fft::Complex;
use crate::dsp::numerics::least_squares::{Model, Solution, nudged};
use crate::model::Interval;

/// A first guess at a line's area over its height times its FWHM: a Gaussian has 1.06, and a Lorentzian 1.57.
const AREA_FACTOR: f64 = 1.3;
/// An instrument function that is so many times narrower than the lines changes their widths by under 0.01%.
const NEGLIGIBLE_BLUR: f64 = 100.0;
/// However close a line's width is to the instrument's, the grid is made for one of at least this share of it.
const LEAST_OWN_WIDTH: f64 = 0.125;

/// The size of a typical line.
#[derive(Clone, Copy)]
pub struct Scale {
    /// In the unit of x.
    pub width: f64,
    /// In absorbance or intensity.
    pub height: f64,
}

/// An instrument function, ready to be applied.
struct Blur {
    grid: FineGrid,
    /// Its Fourier transform on that grid.
    transfer: Vec<Complex>,
}

#[derive(Clone)]
pub struct LinesOnBase<'a> {
    pub stretch: Stretch<'a>,
    pub scale: Scale,
    pub shape: Shape,
    /// Of the base's polynomial.
    pub degree: usize,
    /// What each residual is divided by: the noise of that point, or a multiple of it.
    pub noise: Rc<[f64]>,
    blur: Option<Rc<Blur>>,
    /// The x from which positions are measured.
    origin: f64,
}

impl<'a> LinesOnBase<'a> {
    /// With a straight base. `narrowest` is the FWHM of the narrowest line, as it is seen.
    pub fn new(stretch: Stretch<'a>, noise: Rc<[f64]>, shape: Shape, scale: Scale, narrowest: f64) -> Self {
        let instrument_width = stretch.instrument.width();
        let blur = (NEGLIGIBLE_BLUR * instrument_width > narrowest).then(|| {
            let own_width = (narrowest - instrument_width).max(LEAST_OWN_WIDTH * narrowest);
            let grid = FineGrid::around(&stretch, instrument_width, own_width);
            Rc::new(Blur { transfer: grid.transfer(stretch.instrument), grid })
        });
        Self { stretch, scale, shape, degree: 1, noise, blur, origin: stretch.x[stretch.x.len() / 2] }
    }

    /// The parameters of a flat base at `level`, which is in absorbance or intensity.
    pub fn guess_base(&self, level: f64) -> Vec<f64> {
        let mut parameters = vec![0.0; self.degree + 1];
        parameters[0] = level / self.scale.height;
        parameters
    }

    /// The parameters of a line, from figures in the units of the stretch.
    pub fn guess_line(&self, position: f64, height: f64, fwhm: f64) -> Vec<f64> {
        let scaled_position = (position - self.origin) / self.scale.width;
        let scaled_fwhm = fwhm / self.scale.width;
        let scaled_area = AREA_FACTOR * height / self.scale.height * scaled_fwhm;
        self.shape.parameters(scaled_position, scaled_area, scaled_fwhm)
    }

    /// The lines of `solution` in the units of the stretch, in the order of its parameters.
    pub fn peaks(&self, solution: &Solution) -> Vec<Peak> {
        let line_count = self.parameters_by_line(&solution.parameters).len();
        (0..line_count).map(|index| self.peak(solution, index)).collect()
    }

    fn peak(&self, solution: &Solution, line_index: usize) -> Peak {
        let count = self.shape.parameter_count();
        let first = self.degree + 1 + line_index * count;
        let line = |parameters: &[f64]| self.shape.line(&parameters[first..first + count]);
        let scale = self.scale;
        let offset = |parameters: &[f64]| line(parameters).position * scale.width;
        let height = |parameters: &[f64]| line(parameters).height() * scale.height;
        let fwhm = |parameters: &[f64]| line(parameters).fwhm() * scale.width;
        let area = |parameters: &[f64]| line(parameters).area * (scale.width * scale.height);
        let fitted = &solution.parameters;
        let position = offset(fitted) + self.origin;
        let x = self.stretch.x;
        Peak {
            position,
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
            details: Details {
                limits: Interval { low: x[0], high: x[x.len() - 1] },
                base: self.base_at(position, fitted),
                ..Details::default()
            },
        }
    }

    fn parameters_by_line<'p>(&self, parameters: &'p [f64]) -> Chunks<'p, f64> {
        parameters[self.degree + 1..].chunks(self.shape.parameter_count())
    }

    pub fn base_at(&self, x: f64, parameters: &[f64]) -> f64 {
        let across = 2.0 * (x - self.origin) / self.stretch.span();
        self.scale.height * parameters[..=self.degree].iter().rev().fold(0.0, |sum, term| sum * across + term)
    }

    /// Where the lines are computed: on the instrument function's grid, or else at the points themselves.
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

    /// All the lines, before the instrument.
    fn sum_of_lines(&self, parameters: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.model_x().len()];
        for line_parameters in self.parameters_by_line(parameters) {
            self.add_line(self.shape.line(line_parameters), 1.0, &mut sum);
        }
        sum
    }

    /// The light that the instrument sees of these lines alone.
    fn seen(&self, sum_of_lines: Vec<f64>) -> Vec<f64> {
        match &self.blur {
            Some(blur) => blur.grid.seen(sum_of_lines, &blur.transfer, &self.stretch),
            None => sum_of_lines.into_iter().map(|lines| self.stretch.light_of(lines)).collect(),
        }
    }

    /// The light that the model gives at each point.
    pub fn light(&self, parameters: &[f64]) -> Vec<f64> {
        let seen = self.seen(self.sum_of_lines(parameters));
        seen.iter()
            .zip(self.stretch.x)
            .map(|(seen, x)| self.stretch.on_base(*seen, self.base_at(*x, parameters)))
            .collect()
    }

    /// The residuals of the light `seen` of the lines, on the base of `parameters`.
    fn residuals_of(&self, seen: &[f64], parameters: &[f64]) -> Vec<f64> {
        let Stretch { x, light, .. } = self.stretch;
        let residual =
            |i: usize| (self.stretch.on_base(seen[i], self.base_at(x[i], parameters)) - light[i]) / self.noise[i];
        (0..x.len()).map(residual).collect()
    }
}

impl Model for LinesOnBase<'_> {
    fn residuals(&self, parameters: &[f64]) -> Vec<f64> {
        self.residuals_of(&self.seen(self.sum_of_lines(parameters)), parameters)
    }

    /// Only the line that a parameter belongs to is computed again.
    fn nudged_residuals(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        let all_lines = self.sum_of_lines(parameters);
        let seen = self.seen(all_lines.clone());
        let mut residuals = Vec::with_capacity(parameters.len());
        for index in 0..=self.degree {
            residuals.push(self.residuals_of(&seen, &nudged(parameters, index)));
        }
        for line_parameters in self.parameters_by_line(parameters) {
            let mut other_lines = all_lines.clone();
            self.add_line(self.shape.line(line_parameters), -1.0, &mut other_lines);
            for index in 0..line_parameters.len() {
                let mut sum = other_lines.clone();
                self.add_line(self.shape.line(&nudged(line_parameters, index)), 1.0, &mut sum);
                residuals.push(self.residuals_of(&self.seen(sum), parameters));
            }
        }
        residuals
    }
}
