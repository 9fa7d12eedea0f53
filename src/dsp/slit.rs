//! Slit functions, known by their Fourier transforms: a sampled triangle would bias widths by 2%.

use std::f64::consts::PI;

use super::fft::Complex;
use crate::model::{Unit, Width};

/// What blurs the spectrum. Every shape has unit area and its centre of gravity at zero.
#[derive(Debug, Clone, PartialEq)]
pub enum Slit {
    /// Of the given full width at half maximum.
    Triangle(Width),
}

/// A slit at one place on an axis, with all widths in points of that axis.
#[derive(Debug, Clone, Copy)]
pub enum LocalSlit {
    Triangle(f64),
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

impl Slit {
    /// The slit at position `x` of an axis in `unit` whose points are `step` apart.
    pub fn at(&self, x: f64, unit: Unit, step: f64) -> LocalSlit {
        let points = |width: &Width| width.at(x.max(f64::MIN_POSITIVE), unit) / step;
        match self {
            Self::Triangle(width) => LocalSlit::Triangle(points(width)),
        }
    }
}

impl LocalSlit {
    /// About the full width at half maximum.
    pub fn width(&self) -> f64 {
        match *self {
            Self::Triangle(width) => width,
        }
    }

    /// Its Fourier transform at `t` cycles a point.
    pub fn transfer(&self, t: f64) -> Complex {
        match *self {
            Self::Triangle(width) => sinc(t * width).powi(2).into(),
        }
    }

    /// The lowest frequency that it lets nothing through at, in cycles a point.
    pub fn first_null(&self) -> f64 {
        match *self {
            Self::Triangle(width) => 1.0 / width,
        }
    }
}
