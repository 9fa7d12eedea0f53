//! A stretch of a spectrum that a model is fitted to, and how the model looks through the instrument.
//!
//! Lines belong to absorbance, and the instrument blurs the light. So a ratio is modelled as
//! T = (instrument ∗ 10^−lines) · 10^−base, and a single beam as instrument ∗ lines + base.

use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::numerics::curves::sinc;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::interpolate::cubic;
use crate::dsp::numerics::statistics::median;
use crate::dsp::spectrum::ratio;
use crate::model::{RESOLUTION_TIMES_PATH, Taper};

/// The grid goes on for so many instrument widths past each end of the points, so that nothing wraps around into them.
const MARGIN_IN_WIDTHS: f64 = 12.0;
/// The fewest steps of the grid in that margin.
const MIN_MARGIN: usize = 8;
/// The most steps in it, for each step within the stretch.
const MAX_MARGIN_PER_STEP: usize = 8;
/// The narrowest line should have so many steps of the grid to its FWHM.
const STEPS_PER_WIDTH: f64 = 5.0;
/// The grid is at most so many times finer than the points.
const MAX_FINENESS: f64 = 32.0;
/// Within the stretch it has at most so many steps.
const MAX_STEPS: f64 = 32768.0;

/// The window of a transform, at one place on an axis.
#[derive(Clone, Copy)]
pub struct LocalWindow<'a> {
    pub taper: &'a Taper,
    /// L, in cycles to the unit of x.
    pub cutoff: f64,
}

/// All that blurs a stretch, with widths in the unit of x.
#[derive(Clone, Copy, Default)]
pub struct LocalInstrument<'a> {
    pub slit: Option<LocalSlit<'a>>,
    pub window: Option<LocalWindow<'a>>,
    /// The width of the runs of points that were averaged, if they were.
    pub averaged_over: f64,
}

impl LocalInstrument<'_> {
    /// About the FWHM of a line that has no width of its own.
    pub fn width(&self) -> f64 {
        let of_slit = self.slit.map_or(0.0, |slit| slit.width());
        let of_window = self.window.map_or(0.0, |window| RESOLUTION_TIMES_PATH / window.cutoff);
        of_slit.hypot(of_window).hypot(self.averaged_over)
    }
}

/// Points to fit, and the instrument that they were seen through.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    /// Rising positions on the spectrum's axis.
    pub x: &'a [f64],
    /// The transmittance or the intensity there.
    pub light: &'a [f64],
    pub is_transmittance: bool,
    pub instrument: LocalInstrument<'a>,
}

impl Stretch<'_> {
    /// From its first point to its last, in the unit of x.
    pub fn span(&self) -> f64 {
        self.x[self.x.len() - 1] - self.x[0]
    }

    /// The usual distance between its points.
    pub fn step(&self) -> f64 {
        median(&mut Vec::from_iter(self.x.array_windows().map(|[x, next]| next - x)))
    }

    /// The light that lines of this absorbance or intensity give.
    pub fn light_of(&self, lines: f64) -> f64 {
        if self.is_transmittance { ratio::transmittance(lines) } else { lines }
    }

    /// That light on a base, which is an absorbance or an intensity too.
    pub fn on_base(&self, light: f64, base: f64) -> f64 {
        if self.is_transmittance { light * ratio::transmittance(base) } else { light + base }
    }

    /// The absorbance or the intensity at a point. Where no light is left, it is that of a thousandth.
    pub fn upright_at(&self, index: usize) -> f64 {
        if self.is_transmittance { ratio::absorbance(self.light[index].max(1e-3)) } else { self.light[index] }
    }
}

/// An even grid that holds the points of a stretch and goes beyond them, on which a model is blurred.
pub struct FineGrid {
    pub x: Vec<f64>,
    pub step: f64,
}

impl FineGrid {
    /// With room for an instrument function of `instrument_width`, and fine enough for lines of `line_width`.
    pub fn around(stretch: &Stretch, instrument_width: f64, line_width: f64) -> Self {
        let fineness = (STEPS_PER_WIDTH * stretch.step() / line_width).ceil().clamp(1.0, MAX_FINENESS);
        let step = (stretch.step() / fineness).max(stretch.span() / MAX_STEPS);
        let steps = (stretch.span() / step).ceil() as usize;
        let margin =
            ((MARGIN_IN_WIDTHS * instrument_width / step) as usize).clamp(MIN_MARGIN, MAX_MARGIN_PER_STEP * steps);
        let size = fft::quick_size(steps + 2 * margin);
        let x = (0..size).map(|i| stretch.x[0] + (i as f64 - margin as f64) * step).collect();
        Self { x, step }
    }

    /// The Fourier transform of `instrument` at this grid's frequencies.
    pub fn transfer(&self, instrument: LocalInstrument) -> Vec<Complex> {
        let period = self.x.len() as f64 * self.step;
        let gain_at = |bin: usize| {
            let frequency = bin as f64 / period;
            let of_slit = instrument.slit.map_or(Complex::ONE, |slit| slit.transfer(frequency));
            let of_window = instrument.window.map_or(1.0, |window| {
                let share_within = (window.cutoff * period + 0.5 - bin as f64).clamp(0.0, 1.0);
                share_within * window.taper.at((frequency / window.cutoff).min(1.0))
            });
            of_slit * of_window * sinc(frequency * instrument.averaged_over)
        };
        (0..=self.x.len() / 2).map(gain_at).collect()
    }

    /// The light of `lines` on this grid, as an instrument of that `transfer` reads it at the points of `stretch`.
    pub fn seen(&self, mut lines: Vec<f64>, transfer: &[Complex], stretch: &Stretch) -> Vec<f64> {
        for value in &mut lines {
            *value = stretch.light_of(*value);
        }
        let mut bins = fft::forward(&mut lines);
        for (bin, gain) in bins.iter_mut().zip(transfer) {
            *bin *= gain;
        }
        let blurred = fft::inverse(bins);
        stretch.x.iter().map(|x| cubic(&blurred, (x - self.x[0]) / self.step)).collect()
    }
}
