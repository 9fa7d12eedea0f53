//! The points that one group of lines is fitted to, with their noise and what blurs them.

use std::f64::consts::LN_10;

use super::noise::MeasuredLight;
use crate::dsp::bands::fit::FitNoise;
use crate::dsp::bands::peaks::Peak;
use crate::dsp::bands::stretch::{LocalInstrument, LocalWindow, Stretch};
use crate::dsp::deconvolution::noise_band::NoiseBand;
use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::fourier::line_shape::LineShape;
use crate::dsp::numerics::interpolate::linear;
use crate::dsp::numerics::statistics::{index_of_min, median, quantile};
use crate::dsp::spectrum::shared_noise::SharedNoise;
use crate::model::{Interval, Unit};

/// More points than this are averaged down to it.
const MAX_POINTS: usize = 2000;
const MIN_POINTS: usize = 6;
/// A measured slit holds the window too if it is at least this share as wide as the window's line.
const HOLDS_WINDOW: f64 = 0.9;
/// Noise that differs by less than this factor along the points is taken to be the same.
const EVEN_NOISE: f64 = 2.0;

pub struct FitPoints<'a> {
    measured: &'a MeasuredLight,
    /// The unit of `x`.
    unit: Unit,
    x: Vec<f64>,
    light: Vec<f64>,
    noise: Vec<f64>,
    is_opaque: Vec<bool>,
    /// How many points of the spectrum each is the mean of.
    averaged: usize,
}

impl<'a> FitPoints<'a> {
    /// Those that have light within `range`, which is in `unit`. `None` if they are too few.
    pub fn within(measured: &'a MeasuredLight, range: Interval, unit: Unit) -> Option<Self> {
        let spectrum = &measured.spectrum;
        let x_of = |index: usize| spectrum.unit.convert(spectrum.axis.at(index), unit);
        let own_range =
            Interval::between(unit.convert(range.low, spectrum.unit), unit.convert(range.high, spectrum.unit));
        let within = spectrum.axis.between(own_range.low, own_range.high);
        let mut with_light: Vec<usize> = within.filter(|index| !measured.at(*index).is_nan()).collect();
        with_light.sort_by(|one, other| x_of(*one).total_cmp(&x_of(*other)));

        let averaged = with_light.len().div_ceil(MAX_POINTS).max(1);
        let means = |value_at: &dyn Fn(usize) -> f64| -> Vec<f64> {
            let mean_of = |run: &[usize]| run.iter().map(|index| value_at(*index)).sum::<f64>() / averaged as f64;
            with_light.chunks_exact(averaged).map(mean_of).collect()
        };
        (with_light.len() >= MIN_POINTS).then(|| Self {
            x: means(&x_of),
            light: means(&|index| measured.at(index)),
            noise: smoothed_noise(
                measured,
                &means(&|index| measured.noise[index]),
                &means(&|index| measured.at(index)),
            ),
            is_opaque: with_light.chunks_exact(averaged).map(|run| measured.is_opaque(run[0])).collect(),
            measured,
            unit,
            averaged,
        })
    }

    /// The points, with the instrument function as it is at `position`.
    pub fn stretch(&self, position: f64) -> Stretch<'_> {
        let spectrum = &self.measured.spectrum;
        let own_position = self.unit.convert(position, spectrum.unit);
        let after = spectrum.axis.count_below(own_position).clamp(1, spectrum.axis.len() - 1);
        let own_step = spectrum.axis.at(after) - spectrum.axis.at(after - 1);
        let step = own_step * spectrum.unit.stretch_at(own_position, self.unit);

        let slit = spectrum.instrument_function.slit.as_ref().map(|slit| slit.at(position, self.unit, 1.0));
        let window = NoiseBand::of(&spectrum.instrument_function)
            .map(|band| LocalWindow { taper: band.taper, cutoff: band.limit / step })
            .filter(|window| !slit.is_some_and(|slit| holds_window(slit, *window)));
        let averaged_over = if self.averaged > 1 { step * ((self.averaged.pow(2) - 1) as f64).sqrt() } else { 0.0 };
        Stretch {
            x: &self.x,
            light: &self.light,
            is_transmittance: spectrum.quantity.is_ratio(),
            instrument: LocalInstrument { slit, window, averaged_over },
        }
    }

    pub fn noise(&self) -> FitNoise<'_> {
        let mut shared = self.measured.shared_noise;
        if let Some(band) = NoiseBand::of(&self.measured.spectrum.instrument_function) {
            shared.points = 0.5 / band.limit / LineShape::of(band.taper).noise_factor.powi(2);
        }
        if self.averaged > 1 {
            let points = 1.0 + (shared.points - 1.0) / self.averaged as f64;
            let lag = (2 * shared.independent_lag).div_ceil(self.averaged);
            shared = SharedNoise { points, independent_lag: lag, measuring_lag: lag, ..SharedNoise::NONE };
        }
        FitNoise { rms: &self.noise, follows_light: self.measured.has_noise_of_absorbance, shared }
    }

    /// Fills in what the points tell of a fitted `line`: the noise at its top, and whether that is opaque.
    pub fn describe(&self, line: &mut Peak) {
        let top = index_of_min(self.x.iter().map(|x| (x - line.position).abs()));
        let slope =
            if self.measured.spectrum.quantity.is_ratio() { LN_10 * self.light[top].max(self.noise[top]) } else { 1.0 };
        line.details.noise = self.noise[top] / slope;
        line.details.is_saturated = self.is_opaque[top];
    }
}

/// The `noise` of some points without the scatter of its own measurement, which would weight some of them wrongly:
/// the same for all, or else the curve through the medians of their thirds.
fn smoothed_noise(measured: &MeasuredLight, noise: &[f64], light: &[f64]) -> Vec<f64> {
    let factor_at = |index: usize| if measured.has_noise_of_absorbance { light[index] } else { 1.0 };
    let even: Vec<f64> = (0..noise.len()).map(|index| noise[index] / factor_at(index)).collect();
    let third = even.len() as f64 / 3.0;
    let medians = [0.0, 1.0, 2.0]
        .map(|part| median(&mut even[(part * third) as usize..((part + 1.0) * third) as usize].to_vec()));
    let [lowest, usual, highest] = [0.0, 0.5, 1.0].map(|share| quantile(&mut medians.clone(), share));
    let is_even = lowest == 0.0 || highest < EVEN_NOISE * lowest;
    let level_at = |index: usize| match is_even {
        true => usual,
        false => linear(&medians.map(f64::ln), (index as f64 / third - 0.5).clamp(0.0, 2.0)).exp(),
    };
    (0..noise.len()).map(|index| level_at(index) * factor_at(index)).collect()
}

/// A slit that was measured on this instrument is its whole line, window and all.
fn holds_window(slit: LocalSlit, window: LocalWindow) -> bool {
    let window_width = LineShape::of(window.taper).fwhm_times_length / window.cutoff;
    matches!(slit, LocalSlit::Measured { .. }) && slit.width() > HOLDS_WINDOW * window_width
}
