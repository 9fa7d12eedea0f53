//! What blurs a spectrum: the apodization window of its transform, and a slit.
//!
//! These are descriptions only. Their mathematics is in `dsp::fourier` and `dsp::deconvolution`.

use std::path::PathBuf;
use std::sync::Arc;

use rustfft::num_complex::Complex64;

use super::{Length, Unit, Width};

/// The nominal resolution in cm⁻¹ is this over L, the largest path difference in cm.
pub const RESOLUTION_TIMES_PATH: f64 = 0.9;

/// All that is known to blur a spectrum. Of one that was read from a file, it may be nothing.
#[derive(Debug, Clone, Default)]
pub struct InstrumentFunction {
    /// The window, if the spectrum was transformed here.
    pub window: Option<AppliedWindow>,
    /// The slit that the user named, until it is removed.
    pub slit: Option<Slit>,
}

impl InstrumentFunction {
    /// Points of the spectrum to one resolution element. Points closer than this share their noise.
    pub fn points_per_resolution(&self) -> usize {
        self.window.as_ref().map_or(1, |window| window.transform_size.div_ceil(window.reach))
    }
}

/// An apodization window, with the lengths at which it was applied.
#[derive(Debug, Clone)]
pub struct AppliedWindow {
    pub taper: Arc<Taper>,
    /// L, the largest path difference, in samples.
    pub reach: usize,
    /// Samples in the transform, zero filling included.
    pub transform_size: usize,
}

/// A window's formula with its coefficients worked out, as a function of u = |x|/L.
#[derive(Debug, Clone)]
pub enum Taper {
    /// 1 − u
    Straight,
    /// 1 up to u = ½, and then smoothly to 0.
    FlatTop,
    /// Σ cₖ cos πku
    Cosines(Vec<f64>),
    /// Σ cₖ (1 − u²)ᵏ
    Parabolas(&'static [f64]),
}

/// A slit function. Every shape has unit area and its centre of gravity at zero.
#[derive(Debug, Clone, PartialEq)]
pub enum Slit {
    /// Of the given full width at half maximum.
    Triangle(Width),
    /// Of the given full width at half maximum.
    Gaussian(Width),
    /// A Fourier spectrometer's, of a half-angle θ in milliradians: a box σθ²/2 wide.
    Aperture(f64),
    /// A triangle D·ω wide, convolved with sinc²(x/(D·F·λ)).
    Monochromator {
        /// D, in nm/mm.
        dispersion: f64,
        /// ω, the width of the slit itself.
        opening: Length,
        /// F
        f_number: f64,
    },
    Measured {
        /// The file that the profile is in.
        file: PathBuf,
        /// The profile, once that file has been read.
        profile: Option<Arc<SlitProfile>>,
    },
}

/// A slit function that was measured. Its width is constant in its own unit.
#[derive(Debug, PartialEq)]
pub struct SlitProfile {
    pub unit: Unit,
    /// The distance between its points, in that unit.
    pub step: f64,
    /// FWHM, in its own points.
    pub width: f64,
    /// In its own points, squared.
    pub variance: f64,
    /// Its Fourier transform, from 0 to half a cycle a point.
    pub transfer: Vec<Complex64>,
}
