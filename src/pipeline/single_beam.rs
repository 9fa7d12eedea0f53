//! From co-added sweeps to a single beam: apodize, correct the phase, transform, average.

use std::sync::{Arc, Mutex, PoisonError};

use super::geometry::{Centred, Geometry};
use crate::dsp::deconvolve::NoiseBand;
use crate::dsp::fft::Complex;
use crate::dsp::line_shape::solve_legendre;
use crate::dsp::phase::Phase;
use crate::dsp::rotate;
use crate::dsp::symmetrize::Kernel;
use crate::dsp::transform::{self, Edge, Ramp, Record, Weights};
use crate::dsp::window::{Taper, Window};
use crate::model::text::rounded;
use crate::model::{Axis, Error, Quantity, Result, Spectrum, Unit};
use crate::settings::{Apodization, Convention, PhaseMethod, Settings};

/// The transform that the settings and the data's geometry call for.
#[derive(Debug, Clone)]
pub struct Recipe {
    pub geometry: Geometry,
    pub window: Window,
    pub taper: Arc<Taper>,
    convention: Convention,
    edge: Edge,
    scale: f64,
}

/// The window that `apodization` asks for with L = `length` cm. The last is kept, since solving for
/// x₀ or expanding a high order takes longer than a transform.
pub fn window_for(apodization: Apodization, length: f64) -> Result<(Window, Arc<Taper>)> {
    type Known = ((Apodization, f64), (Window, Arc<Taper>));
    static LAST: Mutex<Option<Known>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, known)) = last.as_ref().filter(|last| last.0 == (apodization, length)) {
        return Ok(known.clone());
    }
    let window = match apodization {
        Apodization::Fixed(window) => window,
        Apodization::Solved(order, goal) => {
            let out_of_reach = |(least, most): (f64, f64)| {
                Error::Setting(format!(
                    "no Legendre window of order {order} gives that; ask for {} to {}, or change the order",
                    rounded(least, 3),
                    rounded(most, 3)
                ))
            };
            Window::Legendre { order, x0: solve_legendre(order, goal, length).map_err(out_of_reach)? }
        }
    };
    Ok(last.insert(((apodization, length), (window, Arc::new(window.taper())))).1.clone())
}

impl Recipe {
    pub fn new(geometry: Geometry, settings: &Settings) -> Result<Self> {
        let (window, taper) = window_for(settings.apodization, geometry.length())?;
        // Legendre's rise at the very end is what narrows its line, so it is never faded.
        let fades = settings.convention == Convention::Opus && !matches!(window, Window::Legendre { .. });
        let edge = if fades { Edge::Fade } else { Edge::Half };
        Ok(Self { geometry, window, taper, convention: settings.convention, edge, scale: settings.scale.0 })
    }

    pub fn noise_band(&self) -> NoiseBand<'_> {
        NoiseBand { limit: self.geometry.reach as f64 / self.geometry.size as f64, taper: &self.taper }
    }

    fn weights(&self) -> Weights<'_> {
        let ramp = match (self.geometry.single_sided, self.convention) {
            (None, _) => Ramp::None,
            (Some(_), Convention::Opus) => Ramp::Quintic(self.geometry.phase_reach.max(1) as f64),
            // A sample short of the end, so that the ramp has come to nothing where the data stop.
            (Some(short), _) => Ramp::Straight((short as f64 - 0.5).max(0.5)),
        };
        Weights { taper: &self.taper, reach: self.geometry.reach, edge: self.edge, ramp }
    }

    /// The phase at the phase resolution. The window has almost no side lobes, whose changes of
    /// sign would read as jumps of π beside strong bands.
    fn phase_bins(&self, record: &Record) -> Vec<Complex> {
        let reach = self.geometry.phase_reach.max(2);
        let (edge, fill) = if self.convention == Convention::Opus { (Edge::Fade, 1) } else { (Edge::Half, 2) };
        let weights = Weights { taper: &Window::BlackmanHarris3.taper(), reach, edge, ramp: Ramp::None };
        transform::spectrum(record, &weights, fill * (2 * reach).next_power_of_two())
    }

    fn measure_phase(&self, record: &Record) -> Phase {
        Phase::of(&self.phase_bins(record))
    }

    /// The cosine transform of the convolved record: of one side, or of both where both were measured.
    fn convolved(&self, record: &Record, kernel: &Kernel, factor: f64) -> Vec<f64> {
        let Geometry { reach, single_sided, size, .. } = self.geometry;
        let (before, ramp) = if single_sided.is_some() { (0, Ramp::Straight(0.5)) } else { (reach, Ramp::None) };
        let samples = kernel.apply(record, before, reach);
        let symmetric = Record { samples: &samples, level: 0.0, zpd: before, offset: 0.0 };
        transform::with_spectrum(&symmetric, &Weights { ramp, ..self.weights() }, size, |bins| {
            bins.iter().map(|bin| factor * bin.re).collect()
        })
    }

    /// `factor` times the real spectrum of a sweep. `stored` is the background's sweep that lends its phase.
    fn corrected(&self, record: &Record, stored: Option<&Centred>, factor: f64) -> Vec<f64> {
        let from_bins = |read: &dyn Fn(&[Complex]) -> Vec<f64>| {
            transform::with_spectrum(record, &self.weights(), self.geometry.size, read)
        };
        let (phase, reach) = (|| self.measure_phase(record), self.geometry.phase_reach);
        let without = |phase: Phase| from_bins(&|bins| phase.remove_from(bins, factor));
        match (self.geometry.phase, stored) {
            (PhaseMethod::None, _) => from_bins(&|bins| bins.iter().map(|bin| factor * bin.re).collect()),
            (PhaseMethod::Magnitude, _) => {
                from_bins(&|bins| bins.iter().map(|bin| factor * bin.norm_sqr().sqrt()).collect())
            }
            (PhaseMethod::Linear, _) => without(phase().straightened()),
            (PhaseMethod::Stored, Some(stored)) => without(self.measure_phase(&stored.record()).moved_to(&phase())),
            (PhaseMethod::Mertz | PhaseMethod::Stored, _) => {
                let phase = self.phase_bins(record);
                from_bins(&|bins| rotate::real_part(bins, &phase, factor))
            }
            (PhaseMethod::Forman(passes), _) => self.convolved(
                record,
                &Kernel::forman(record, reach, passes, |record| self.measure_phase(record)),
                factor,
            ),
            (PhaseMethod::FanXu, _) => self.convolved(record, &Kernel::fan_xu(&phase(), reach), factor),
        }
    }

    /// How far the method's result is from the magnitude, where there is light, as RMS over the peak.
    /// The two are the same only if no imaginary part is left, so this needs no known truth. It is taken
    /// on the double-sided stretch, up to eight times the phase's. The magnitude itself is given the
    /// level to which it lifts noise.
    pub fn residual(&self, sweep: &Centred, background: &[Centred]) -> f64 {
        let record = sweep.record();
        let reach = self.geometry.reach.min(record.short_side()).min(8 * self.geometry.phase_reach).max(2);
        let geometry = Geometry { reach, size: (2 * reach).next_power_of_two(), ..self.geometry };
        let short = Self { geometry, taper: Arc::new(Taper::FlatTop), edge: Edge::Half, ..self.clone() };
        let (phase, bins) = (
            self.measure_phase(&record),
            transform::spectrum(&record, &Weights { ramp: Ramp::None, ..short.weights() }, geometry.size),
        );
        let (signed, own) = (phase.remove_from(&bins, 1.0), short.corrected(&record, sweep.partner(background), 1.0));
        let mut lit = vec![false; phase.angles.len()];
        phase.lit().into_iter().for_each(|run| lit[run].fill(true));
        let is_lit = |k: &usize| lit[k * (lit.len() - 1) / (bins.len() - 1)];
        let mut errors: Vec<f64> =
            (0..bins.len()).filter(is_lit).map(|k| own[k] - bins[k].norm().copysign(signed[k])).collect();
        if geometry.phase == PhaseMethod::Magnitude {
            errors = vec![crate::dsp::quantile(&mut own.clone(), 0.2)];
        }
        let peak = bins.iter().map(|bin| bin.norm()).fold(1e-300, f64::max);
        (errors.iter().map(|error| (error / peak).powi(2)).sum::<f64>() / errors.len().max(1) as f64).sqrt()
    }

    fn on_axis(&self, values: Vec<f64>, quantity: Quantity) -> Spectrum {
        let axis = Axis::Even { first: 0.0, last: 0.5 / self.geometry.step, len: values.len() };
        Spectrum { axis, values, unit: Unit::Wavenumber, quantity }
    }

    /// B(σ) such that the interferogram is ∫ B·cos(2πσx) dσ, times the scale, over the gain.
    pub fn single_beam(&self, sweeps: &[Centred], gain: f64, background: &[Centred]) -> Spectrum {
        let scans: u64 = sweeps.iter().map(|sweep| sweep.scans).sum();
        let factor = |sweep: &Centred| 2.0 * self.geometry.step * self.scale / gain * sweep.scans as f64 / scans as f64;
        let each = sweeps.iter().map(|sweep| self.corrected(&sweep.record(), sweep.partner(background), factor(sweep)));
        let sum = each.reduce(|total, next| total.into_iter().zip(next).map(|(a, b)| a + b).collect());
        self.on_axis(sum.unwrap_or_default(), Quantity::SingleBeam)
    }

    /// The measured phase of a sweep in radians, on the single beam's axis.
    pub fn phase_spectrum(&self, sweep: &Centred) -> Spectrum {
        let (phase, last) = (self.measure_phase(&sweep.record()), self.geometry.size / 2);
        self.on_axis((0..=last).map(|k| phase.at(k as f64 / last as f64)).collect(), Quantity::Phase)
    }

    /// The phase at its own resolution, where there is light, without the slope that ZPD's offset gives it.
    pub fn lit_phase(&self, sweep: &Centred) -> Spectrum {
        let record = sweep.record();
        let phase = self.measure_phase(&record);
        let (mut values, slope) = (
            vec![f64::NAN; phase.angles.len()],
            std::f64::consts::PI * record.offset / (phase.angles.len() - 1) as f64,
        );
        for run in phase.lit() {
            let middle = phase.angles[run.start.midpoint(run.end)];
            let turns = crate::dsp::phase::turned_toward(middle, 0.5) - middle;
            run.for_each(|k| values[k] = phase.angles[k] + turns + slope * k as f64);
        }
        self.on_axis(values, Quantity::Phase)
    }
}

/// A sweep less its DC level, against path difference in centimetres.
pub fn against_path(sweep: &Centred, step: f64) -> Spectrum {
    let record = sweep.record();
    Spectrum {
        axis: Axis::stepped(-(record.zpd as f64) * step, step, record.samples.len()),
        values: record.samples.iter().map(|y| y - record.level).collect(),
        unit: Unit::Wavenumber,
        quantity: Quantity::Interferogram,
    }
}
