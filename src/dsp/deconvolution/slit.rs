//! Slit functions, known by their Fourier transforms: a sampled triangle would bias widths by 2%.

use std::f64::consts::{LN_2, PI};
use std::ops::Range;

use crate::dsp::numerics::curves::sinc;
use crate::dsp::numerics::fft::Complex;
use crate::model::{Slit, SlitProfile, Unit, Width};

/// A Gaussian's variance over its squared FWHM.
pub const GAUSSIAN_VARIANCE: f64 = 1.0 / (8.0 * LN_2);
/// The variance of the central lobe of sinc²; the whole has none that is finite.
const DIFFRACTION_VARIANCE: f64 = 0.112;
/// The FWHM of sinc².
const DIFFRACTION_FWHM: f64 = 0.886;
/// A position is kept above this, since a wavenumber of zero has no wavelength.
const MIN_POSITION: f64 = 1e-30;
/// A measured slit's null is looked for in steps, of which so many make one cycle in its width.
const NULL_STEPS_PER_CYCLE: f64 = 40.0;
/// The search goes from half a cycle in its width to three.
const NULL_SEARCH_STEPS: Range<usize> = 20..120;

/// A slit at one place on an axis, with all widths in points of that axis. The simple shapes hold their FWHM.
#[derive(Debug, Clone, Copy)]
pub enum LocalSlit<'a> {
    Triangle(f64),
    Gaussian(f64),
    Box(f64),
    Lorentzian(f64),
    /// A triangle, convolved with the sinc² of diffraction.
    Diffracted {
        /// The triangle's FWHM.
        width: f64,
        /// The distance to the first dark fringe.
        dark_fringe: f64,
    },
    Measured {
        profile: &'a SlitProfile,
        /// The length of one of the profile's points, which is negative if its axis runs the other way.
        step: f64,
    },
}

impl Slit {
    /// Gives a bare width its unit.
    pub fn with_default_unit(&self, unit: Unit) -> Self {
        match self {
            Self::Triangle(width) => Self::Triangle(width.with_default_unit(unit)),
            Self::Gaussian(width) => Self::Gaussian(width.with_default_unit(unit)),
            Self::Aperture(_) | Self::Monochromator { .. } | Self::Measured { .. } => self.clone(),
        }
    }

    /// Whether its width in `unit` depends on the position.
    pub fn varies_in(&self, unit: Unit) -> bool {
        let width_at = |position: f64| self.at(position, unit, 1.0).width();
        width_at(1.0) != width_at(2.0)
    }

    /// The slit at `position` on an axis in `unit` whose points are `step` apart.
    pub fn at(&self, position: f64, unit: Unit, step: f64) -> LocalSlit<'_> {
        let position = position.max(MIN_POSITION);
        let in_points = |width: Width| width.at(position, unit) / step;
        match self {
            Self::Triangle(width) => LocalSlit::Triangle(in_points(*width)),
            Self::Gaussian(width) => LocalSlit::Gaussian(in_points(*width)),
            Self::Aperture(milliradians) => {
                let half_angle = milliradians * 1e-3;
                LocalSlit::Box(position * half_angle.powi(2) / 2.0 / step)
            }
            Self::Monochromator { dispersion, opening, f_number } => {
                let points_across = |mm: f64| in_points(Width { value: dispersion * mm, unit: Some(Unit::Nanometre) });
                let opening_mm = 10.0 * opening.cm();
                let dark_fringe_mm = f_number * unit.convert(position, Unit::Nanometre) * 1e-6;
                LocalSlit::Diffracted { width: points_across(opening_mm), dark_fringe: points_across(dark_fringe_mm) }
            }
            Self::Measured { profile, .. } => {
                let profile = profile.as_deref().expect("a slit's file is read before it is used");
                let direction = if profile.unit.is_wavelength() == unit.is_wavelength() { 1.0 } else { -1.0 };
                let profile_step = Width { value: profile.step, unit: Some(profile.unit) };
                LocalSlit::Measured { profile, step: direction * in_points(profile_step) }
            }
        }
    }
}

impl LocalSlit<'_> {
    /// About the full width at half maximum.
    pub fn width(&self) -> f64 {
        match *self {
            Self::Triangle(width) | Self::Gaussian(width) | Self::Box(width) | Self::Lorentzian(width) => width,
            Self::Diffracted { width, dark_fringe } => width.hypot(DIFFRACTION_FWHM * dark_fringe),
            Self::Measured { profile, step } => profile.width * step.abs(),
        }
    }

    /// In points, squared.
    pub fn variance(&self) -> f64 {
        match *self {
            Self::Triangle(width) => width * width / 6.0,
            Self::Gaussian(width) => width * width * GAUSSIAN_VARIANCE,
            Self::Box(width) => width * width / 12.0,
            Self::Lorentzian(_) => f64::INFINITY,
            Self::Diffracted { width, dark_fringe } => {
                Self::Triangle(width).variance() + DIFFRACTION_VARIANCE * dark_fringe * dark_fringe
            }
            Self::Measured { profile, step } => profile.variance * step * step,
        }
    }

    /// Its Fourier transform at `frequency` cycles a point.
    pub fn transfer(&self, frequency: f64) -> Complex {
        match *self {
            Self::Triangle(width) => sinc(frequency * width).powi(2).into(),
            Self::Gaussian(width) => (-(PI * frequency * width).powi(2) / (4.0 * LN_2)).exp().into(),
            Self::Box(width) => sinc(frequency * width).into(),
            Self::Lorentzian(width) => (-PI * frequency * width).exp().into(),
            Self::Diffracted { width, dark_fringe } => {
                let of_triangle = sinc(frequency * width).powi(2);
                let of_diffraction = (1.0 - frequency * dark_fringe).max(0.0);
                (of_triangle * of_diffraction).into()
            }
            Self::Measured { profile, step } => profile.transfer_at(frequency * step),
        }
    }

    /// The lowest frequency that it lets next to nothing through at, in cycles a point.
    pub fn first_null(&self) -> f64 {
        match *self {
            Self::Triangle(width) | Self::Box(width) => 1.0 / width,
            // These two never reach zero, but have fallen to a few millionths.
            Self::Gaussian(width) => 2.0 / width,
            Self::Lorentzian(width) => 4.0 / width,
            Self::Diffracted { width, dark_fringe } => 1.0 / width.max(dark_fringe),
            Self::Measured { .. } => self.first_minimum_of_transfer(),
        }
    }

    fn first_minimum_of_transfer(&self) -> f64 {
        let frequency_at = |step: usize| step as f64 / NULL_STEPS_PER_CYCLE / self.width();
        let gain_at = |step: usize| self.transfer(frequency_at(step)).norm();
        let mut steps = NULL_SEARCH_STEPS;
        let minimum = steps.find(|&step| gain_at(step + 1) > gain_at(step));
        frequency_at(minimum.unwrap_or(NULL_SEARCH_STEPS.end))
    }
}
