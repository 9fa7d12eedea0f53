//! A stretch of a spectrum that a model is fitted to, and how the model looks through a slit.

use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::interpolate::cubic;
use crate::dsp::spectrum::ratio;

/// The grid goes on for so many slit widths past each end of the points, so that nothing wraps around into them.
const MARGIN_IN_WIDTHS: f64 = 12.0;
/// The fewest steps of the grid in that margin.
const MIN_MARGIN: usize = 8;
/// The most steps in it, for each point of the stretch.
const MAX_MARGIN_PER_POINT: usize = 8;
/// A blurred transmittance is kept above this, so that it has a logarithm.
const MIN_TRANSMITTANCE: f64 = 1e-30;

/// Points to fit, and the instrument that they were seen through.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    /// Rising positions on the spectrum's axis.
    pub x: &'a [f64],
    /// The values there, with the bands pointing up.
    pub y: &'a [f64],
    /// With its widths in the unit of x.
    pub slit: Option<LocalSlit<'a>>,
    /// Whether y is absorbance, of which a slit blurs the transmittance.
    pub is_absorbance: bool,
}

impl Stretch<'_> {
    /// From its first point to its last, in the unit of x.
    pub fn span(&self) -> f64 {
        self.x[self.x.len() - 1] - self.x[0]
    }
}

/// An even grid, twice as fine as a stretch and wider, on which a model is blurred.
pub struct FineGrid {
    pub x: Vec<f64>,
    step: f64,
}

impl FineGrid {
    /// With room for a slit of `slit_width`, in the unit of x.
    pub fn around(stretch: &Stretch, slit_width: f64) -> Self {
        let points = stretch.x.len();
        let step = stretch.span() / (points - 1) as f64 / 2.0;
        let margin = ((MARGIN_IN_WIDTHS * slit_width / step) as usize).clamp(MIN_MARGIN, MAX_MARGIN_PER_POINT * points);
        let size = fft::quick_size(2 * (points + margin));
        let x = (0..size).map(|i| stretch.x[0] + (i as f64 - margin as f64) * step).collect();
        Self { x, step }
    }

    /// The Fourier transform of `slit` at this grid's frequencies.
    pub fn transfer(&self, slit: LocalSlit) -> Vec<Complex> {
        let period = self.x.len() as f64 * self.step;
        (0..=self.x.len() / 2).map(|k| slit.transfer(k as f64 / period)).collect()
    }

    /// `values` on this grid, as an instrument of that `transfer` reads them at the points of `stretch`.
    pub fn blurred(&self, mut values: Vec<f64>, transfer: &[Complex], stretch: &Stretch) -> Vec<f64> {
        if stretch.is_absorbance {
            for value in &mut values {
                *value = ratio::transmittance(*value);
            }
        }
        let mut bins = fft::forward(&mut values);
        for (bin, gain) in bins.iter_mut().zip(transfer) {
            *bin *= gain;
        }
        let blurred = fft::inverse(bins);
        let read_at = |x: &f64| {
            let value = cubic(&blurred, (x - self.x[0]) / self.step);
            if stretch.is_absorbance { -value.max(MIN_TRANSMITTANCE).log10() } else { value }
        };
        stretch.x.iter().map(read_at).collect()
    }
}
