//! Slit functions, known by their Fourier transforms: a sampled triangle would bias widths by 2%.

use std::f64::consts::{LN_2, PI, TAU};

use crate::dsp::numerics::fft::{self, Complex};
use crate::model::{Slit, SlitProfile, Unit, Width};

/// A Gaussian's variance over its squared FWHM.
pub const GAUSSIAN_VARIANCE: f64 = 1.0 / (8.0 * LN_2);
/// The variance of the central lobe of sinc²; the whole has none that is finite.
const DIFFRACTION_VARIANCE: f64 = 0.112;

impl SlitProfile {
    /// From values `step` apart. They must have a peak that falls nearly to nothing at both ends.
    pub fn new(values: &[f64], step: f64, unit: Unit) -> Option<Self> {
        let top = crate::dsp::numerics::statistics::index_of_max(values.iter().copied());
        let area: f64 = values.iter().sum();
        let moment =
            |of: &dyn Fn(f64) -> f64| values.iter().enumerate().map(|(i, y)| y * of(i as f64)).sum::<f64>() / area;
        let centre = moment(&|i| i);
        let width = crate::dsp::bands::peaks::width_at(values, top, values[top] / 2.0)?;
        let mut period = values.to_vec();
        period.resize((64 * values.len()).next_power_of_two().min(1 << 22), 0.0);
        let turn = TAU * centre / period.len() as f64;
        let transfer = fft::forward(&mut period)
            .iter()
            .enumerate()
            .map(|(k, bin)| bin * Complex::cis(turn * k as f64) / area)
            .collect();
        let falls = values[0].abs().max(values[values.len() - 1].abs()) < 0.1 * values[top];
        (area > 0.0 && falls).then(|| Self { unit, step, width, variance: moment(&|i| (i - centre).powi(2)), transfer })
    }

    fn at(&self, t: f64) -> Complex {
        let place = 2.0 * t.abs() * (self.transfer.len() - 1) as f64;
        let Some([a, b]) = self.transfer.get(place as usize..).and_then(<[_]>::first_chunk) else {
            return Complex::ZERO;
        };
        let value = a + (b - a) * place.fract();
        if t < 0.0 { value.conj() } else { value }
    }
}

/// A slit at one place on an axis, with all widths in points of that axis.
#[derive(Debug, Clone, Copy)]
pub enum LocalSlit<'a> {
    Triangle(f64),
    Gaussian(f64),
    Box(f64),
    Lorentzian(f64),
    /// The triangle's FWHM, and the distance to the first dark fringe of diffraction.
    Diffracted(f64, f64),
    /// With the length of one of its points, which is negative if its axis runs the other way.
    Measured(&'a SlitProfile, f64),
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

impl Slit {
    /// Gives a bare width its unit.
    pub fn or_in(&self, unit: Unit) -> Self {
        match self {
            Self::Triangle(width) => Self::Triangle(width.or_in(unit)),
            Self::Gaussian(width) => Self::Gaussian(width.or_in(unit)),
            other => other.clone(),
        }
    }

    /// Whether its width in `unit` depends on the position.
    pub fn varies_in(&self, unit: Unit) -> bool {
        self.at(1.0, unit, 1.0).width() != self.at(2.0, unit, 1.0).width()
    }

    /// The slit at position `x` of an axis in `unit` whose points are `step` apart.
    pub fn at(&self, x: f64, unit: Unit, step: f64) -> LocalSlit<'_> {
        let x = x.max(1e-30);
        let points = |value: f64, own: Option<Unit>| Width { value, unit: own }.at(x, unit) / step;
        match self {
            Self::Triangle(width) => LocalSlit::Triangle(points(width.value, width.unit)),
            Self::Gaussian(width) => LocalSlit::Gaussian(points(width.value, width.unit)),
            Self::Aperture(milliradians) => LocalSlit::Box(x * (milliradians * 1e-3).powi(2) / 2.0 / step),
            Self::Monochromator { dispersion, opening, f_number } => {
                let of_mm = |mm: f64| points(dispersion * mm, Some(Unit::Nanometre));
                LocalSlit::Diffracted(
                    of_mm(10.0 * opening.cm()),
                    of_mm(f_number * unit.convert(x, Unit::Nanometre) * 1e-6),
                )
            }
            Self::Measured { profile, .. } => {
                let profile = profile.as_deref().expect("a slit's file is read before it is used");
                let sign = if profile.unit.is_wavelength() == unit.is_wavelength() { 1.0 } else { -1.0 };
                LocalSlit::Measured(profile, sign * points(profile.step, Some(profile.unit)))
            }
        }
    }
}

impl LocalSlit<'_> {
    /// About the full width at half maximum.
    pub fn width(&self) -> f64 {
        match *self {
            Self::Triangle(width) | Self::Gaussian(width) | Self::Box(width) | Self::Lorentzian(width) => width,
            Self::Diffracted(width, fringe) => width.hypot(0.886 * fringe),
            Self::Measured(profile, scale) => profile.width * scale.abs(),
        }
    }

    pub fn variance(&self) -> f64 {
        match *self {
            Self::Triangle(width) => width * width / 6.0,
            Self::Gaussian(width) => width * width * GAUSSIAN_VARIANCE,
            Self::Box(width) => width * width / 12.0,
            Self::Lorentzian(_) => f64::INFINITY,
            Self::Diffracted(width, fringe) => width * width / 6.0 + DIFFRACTION_VARIANCE * fringe * fringe,
            Self::Measured(profile, scale) => profile.variance * scale * scale,
        }
    }

    /// Its Fourier transform at `t` cycles a point.
    pub fn transfer(&self, t: f64) -> Complex {
        match *self {
            Self::Triangle(width) => sinc(t * width).powi(2).into(),
            Self::Gaussian(width) => (-(PI * t * width).powi(2) / (4.0 * LN_2)).exp().into(),
            Self::Box(width) => sinc(t * width).into(),
            Self::Lorentzian(width) => (-PI * t * width).exp().into(),
            Self::Diffracted(width, fringe) => (sinc(t * width).powi(2) * (1.0 - t * fringe).max(0.0)).into(),
            Self::Measured(profile, scale) => profile.at(t * scale),
        }
    }

    /// The lowest frequency that it lets next to nothing through at, in cycles a point.
    pub fn first_null(&self) -> f64 {
        match *self {
            Self::Triangle(width) | Self::Box(width) => 1.0 / width,
            Self::Gaussian(width) => 2.0 / width,
            Self::Lorentzian(width) => 4.0 / width,
            Self::Diffracted(width, fringe) => 1.0 / width.max(fringe),
            Self::Measured(..) => {
                let t = |step: usize| step as f64 / 40.0 / self.width();
                t((20..120)
                    .find(|step| self.transfer(t(step + 1)).norm() > self.transfer(t(*step)).norm())
                    .unwrap_or(120))
            }
        }
    }
}
