//! The shapes that a line can be fitted with, and one line's parameters.

use std::f64::consts::{LN_2, PI};

use errorfunctions::ComplexErrorFunctions;

use crate::dsp::numerics::fft::Complex;

/// A Voigt line whose two widths are equal has each at this share of its FWHM.
const EQUAL_VOIGT_WIDTHS: f64 = 0.61;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Lorentzian,
    Gaussian,
    Voigt,
}

impl Shape {
    /// Every shape by name, in the order of the variants.
    pub const NAMES: [(&str, Self); 3] =
        [("lorentzian", Self::Lorentzian), ("gaussian", Self::Gaussian), ("voigt", Self::Voigt)];

    pub fn name(self) -> &'static str {
        let (name, _) = Self::NAMES[self as usize];
        name
    }

    /// A line's parameters are its position, its area and the logarithm of each width, which keeps that positive.
    pub(super) fn parameter_count(self) -> usize {
        if self == Self::Voigt { 4 } else { 3 }
    }

    /// The parameters of a line of this shape.
    pub(super) fn parameters(self, position: f64, area: f64, fwhm: f64) -> Vec<f64> {
        if self == Self::Voigt {
            let log_width = (EQUAL_VOIGT_WIDTHS * fwhm).ln();
            vec![position, area, log_width, log_width]
        } else {
            vec![position, area, fwhm.ln()]
        }
    }

    /// The line that `parameters` stand for.
    pub(super) fn line(self, parameters: &[f64]) -> Line {
        Line {
            shape: self,
            position: parameters[0],
            area: parameters[1],
            lorentzian_fwhm: parameters[2].exp(),
            gaussian_fwhm: parameters[parameters.len() - 1].exp(),
        }
    }
}

/// One line. Unless it is a Voigt line, its two widths are the same one.
#[derive(Clone, Copy)]
pub(super) struct Line {
    shape: Shape,
    pub position: f64,
    pub area: f64,
    lorentzian_fwhm: f64,
    gaussian_fwhm: f64,
}

impl Line {
    pub fn at(&self, x: f64) -> f64 {
        self.area * self.unit_area_profile(x - self.position)
    }

    pub fn height(&self) -> f64 {
        self.area * self.unit_area_profile(0.0)
    }

    /// A Voigt line's is Olivero and Longbothum's, good to 0.02%.
    pub fn fwhm(&self) -> f64 {
        let Self { lorentzian_fwhm: lorentzian, gaussian_fwhm: gaussian, .. } = *self;
        if self.shape == Shape::Voigt {
            0.5346 * lorentzian + (0.2166 * lorentzian * lorentzian + gaussian * gaussian).sqrt()
        } else {
            lorentzian
        }
    }

    fn unit_area_profile(&self, distance: f64) -> f64 {
        // The Gaussian is e^(−(distance·gaussian_scale)²).
        let gaussian_scale = 2.0 * LN_2.sqrt() / self.gaussian_fwhm;
        let gaussian_height = gaussian_scale / PI.sqrt();
        match self.shape {
            Shape::Lorentzian => {
                let height = 2.0 / (PI * self.lorentzian_fwhm);
                height / (1.0 + (2.0 * distance / self.lorentzian_fwhm).powi(2))
            }
            Shape::Gaussian => gaussian_height * (-(distance * gaussian_scale).powi(2)).exp(),
            Shape::Voigt => {
                let faddeeva = (Complex::new(distance, self.lorentzian_fwhm / 2.0) * gaussian_scale).w();
                gaussian_height * faddeeva.re
            }
        }
    }
}
