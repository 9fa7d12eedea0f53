//! From centred sweeps to a single beam: apodize, correct the phase, transform, average.

use std::f64::consts::PI;
use std::sync::Arc;

use super::centred::CentredSweep;
use super::geometry::Geometry;
use super::settings::TransformSettings;
use super::window::PreparedWindow;
use crate::dsp::fourier::transform::{self, Record};
use crate::dsp::fourier::weights::{Edge, Ramp, Weights};
use crate::dsp::fourier::window::Window;
use crate::dsp::numerics::fft::Complex;
use crate::dsp::numerics::statistics::quantile;
use crate::dsp::phase::measured::{Phase, turned_toward};
use crate::dsp::phase::rotate;
use crate::dsp::phase::symmetrize::Kernel;
use crate::model::{AppliedWindow, Axis, Quantity, Result, Spectrum, Taper, Unit};
use crate::settings::{Convention, PhaseMethod};

/// The transform that the settings and the data's geometry call for.
#[derive(Debug, Clone)]
pub struct Transform {
    pub geometry: Geometry,
    pub settings: TransformSettings,
    pub window: Window,
    pub taper: Arc<Taper>,
    edge: Edge,
}

impl Transform {
    pub fn new(geometry: Geometry, settings: TransformSettings) -> Result<Self> {
        let prepared = PreparedWindow::of(settings.apodization, geometry.length())?;
        // Legendre's rise at the very end is what narrows its line, so it is never faded.
        let fades = settings.convention == Convention::Opus && !matches!(prepared.window, Window::Legendre { .. });
        let edge = if fades { Edge::Fade } else { Edge::HalfWeight };
        Ok(Self { geometry, settings, window: prepared.window, taper: Arc::clone(&prepared.taper), edge })
    }

    pub(super) fn weights(&self) -> Weights<'_> {
        let ramp = match (self.geometry.single_sided, self.settings.convention) {
            (None, _) => Ramp::None,
            (Some(_), Convention::Opus) => Ramp::Quintic { reach: self.geometry.phase_reach.max(1) as f64 },
            // A sample short of the end, so that the ramp has come to nothing where the data stop.
            (Some(short_side), _) => Ramp::Straight { reach: (short_side as f64 - 0.5).max(0.5) },
        };
        Weights { taper: &self.taper, reach: self.geometry.reach, edge: self.edge, ramp }
    }

    /// The complex spectrum at the phase resolution. The window has almost no side lobes, whose changes
    /// of sign would read as jumps of π beside strong bands.
    pub(super) fn phase_bins(&self, record: &Record) -> Vec<Complex> {
        let reach = self.geometry.phase_reach.max(2);
        let is_opus = self.settings.convention == Convention::Opus;
        let edge = if is_opus { Edge::Fade } else { Edge::HalfWeight };
        let zero_fill = if is_opus { 1 } else { 2 };
        let weights = Weights { taper: &Window::BlackmanHarris3.taper(), reach, edge, ramp: Ramp::None };
        transform::spectrum(record, &weights, zero_fill * (2 * reach).next_power_of_two())
    }

    fn measure_phase(&self, record: &Record) -> Phase {
        Phase::of(&self.phase_bins(record))
    }

    /// The real spectrum that `make_real` makes of the record's complex one.
    fn transformed(&self, record: &Record, make_real: impl FnOnce(&[Complex]) -> Vec<f64>) -> Vec<f64> {
        transform::with_spectrum(record, &self.weights(), self.geometry.size, make_real)
    }

    /// The cosine transform of the convolved record: of one side, or of both where both were measured.
    fn convolved(&self, record: &Record, kernel: &Kernel, factor: f64) -> Vec<f64> {
        let Geometry { reach, single_sided, size, .. } = self.geometry;
        let (before_zpd, ramp) =
            if single_sided.is_some() { (0, Ramp::Straight { reach: 0.5 }) } else { (reach, Ramp::None) };
        let samples = kernel.apply(record, before_zpd, reach);
        let symmetric = Record { samples: &samples, dc_level: 0.0, zpd: before_zpd, offset: 0.0 };
        let weights = Weights { ramp, ..self.weights() };
        transform::with_spectrum(&symmetric, &weights, size, |bins| bins.iter().map(|bin| factor * bin.re).collect())
    }

    /// `factor` times the real spectrum of a sweep. `phase_source` is the background's sweep, for a stored phase.
    fn phase_corrected(&self, record: &Record, phase_source: Option<&CentredSweep>, factor: f64) -> Vec<f64> {
        let phase_reach = self.geometry.phase_reach;
        match (self.geometry.phase, phase_source) {
            (PhaseMethod::None, _) => self.transformed(record, |bins| bins.iter().map(|bin| factor * bin.re).collect()),
            (PhaseMethod::Magnitude, _) => {
                self.transformed(record, |bins| bins.iter().map(|bin| factor * bin.norm_sqr().sqrt()).collect())
            }
            (PhaseMethod::Linear, _) => {
                let phase = self.measure_phase(record).straightened();
                self.transformed(record, |bins| phase.remove_from(bins, factor))
            }
            (PhaseMethod::Stored, Some(source)) => {
                let phase = self.measure_phase(&source.record()).moved_to(&self.measure_phase(record));
                self.transformed(record, |bins| phase.remove_from(bins, factor))
            }
            (PhaseMethod::Mertz | PhaseMethod::Stored, _) => {
                let phase = self.phase_bins(record);
                self.transformed(record, |bins| rotate::real_part(bins, &phase, factor))
            }
            (PhaseMethod::Forman { passes }, _) => {
                let kernel = Kernel::forman(record, phase_reach, passes, |record| self.measure_phase(record));
                self.convolved(record, &kernel, factor)
            }
            (PhaseMethod::FanXu, _) => {
                let kernel = Kernel::fan_xu(&self.measure_phase(record), phase_reach);
                self.convolved(record, &kernel, factor)
            }
        }
    }

    /// From 0 cm⁻¹ to the Nyquist limit.
    fn axis(&self, len: usize) -> Axis {
        Axis::Even { first: 0.0, last: 0.5 / self.geometry.step, len }
    }

    /// B(σ) such that the interferogram is ∫ B·cos(2πσx) dσ, times the scale, over the gain.
    pub fn single_beam(&self, sweeps: &[CentredSweep], gain: f64, background: &[CentredSweep]) -> Spectrum {
        let to_density = 2.0 * self.geometry.step * self.settings.scale / gain;
        let mut spectra = sweeps.iter().map(|sweep| {
            let factor = to_density * share_of(sweep, sweeps);
            self.phase_corrected(&sweep.record(), sweep.counterpart_in(background), factor)
        });
        let mut sum = spectra.next().unwrap_or_default();
        for spectrum in spectra {
            sum.iter_mut().zip(spectrum).for_each(|(total, value)| *total += value);
        }
        let mut beam = Spectrum::without_gaps(self.axis(sum.len()), sum, Unit::Wavenumber, Quantity::SingleBeam);
        beam.instrument_function.window = Some(AppliedWindow {
            taper: Arc::clone(&self.taper),
            reach: self.geometry.reach,
            transform_size: self.geometry.size,
        });
        beam
    }

    /// How far the method's result is from the magnitude, where there is light, as RMS over the peak.
    /// The two are the same only if no imaginary part is left, so this needs no known truth. It is taken
    /// on the double-sided stretch, up to eight times the phase's. The magnitude itself is given the
    /// level to which it lifts noise.
    pub fn phase_residual(&self, sweep: &CentredSweep, background: &[CentredSweep]) -> f64 {
        let record = sweep.record();
        let reach = self.geometry.reach.min(record.short_side()).min(8 * self.geometry.phase_reach).max(2);
        let geometry = Geometry { reach, size: (2 * reach).next_power_of_two(), ..self.geometry };
        let short = Self { geometry, taper: Arc::new(Taper::FlatTop), edge: Edge::HalfWeight, ..self.clone() };
        let bins = transform::spectrum(&record, &Weights { ramp: Ramp::None, ..short.weights() }, geometry.size);
        let mut corrected = short.phase_corrected(&record, sweep.counterpart_in(background), 1.0);

        let errors = if geometry.phase == PhaseMethod::Magnitude {
            vec![quantile(&mut corrected, 0.2)]
        } else {
            differences_from_magnitude(&corrected, &bins, &self.measure_phase(&record))
        };
        let peak = bins.iter().map(|bin| bin.norm()).fold(1e-300, f64::max);
        let sum_of_squares: f64 = errors.iter().map(|error| (error / peak).powi(2)).sum();
        (sum_of_squares / errors.len().max(1) as f64).sqrt()
    }

    /// The measured phase of a sweep in radians, on the single beam's axis.
    pub fn phase_spectrum(&self, sweep: &CentredSweep) -> Spectrum {
        let phase = self.measure_phase(&sweep.record());
        let last = self.geometry.size / 2;
        let angles = (0..=last).map(|k| phase.at(k as f64 / last as f64)).collect();
        Spectrum::new(self.axis(last + 1), angles, Unit::Wavenumber, Quantity::Phase)
    }

    /// The phase at its own resolution, where there is light, without the slope that ZPD's offset gives it.
    pub fn phase_where_light(&self, sweep: &CentredSweep) -> Spectrum {
        let record = sweep.record();
        let phase = self.measure_phase(&record);
        let slope = PI * record.offset / (phase.angles.len() - 1) as f64;
        let mut angles = vec![f64::NAN; phase.angles.len()];
        for run in phase.runs_with_light() {
            let middle = phase.angles[run.start.midpoint(run.end)];
            let whole_turns = turned_toward(middle, 0.5) - middle;
            for k in run {
                angles[k] = phase.angles[k] + whole_turns + slope * k as f64;
            }
        }
        Spectrum::new(self.axis(angles.len()), angles, Unit::Wavenumber, Quantity::Phase)
    }
}

/// `corrected` less the magnitude of `bins`, at the points that have light. The magnitude is given the
/// sign that the measured `phase` gives it.
fn differences_from_magnitude(corrected: &[f64], bins: &[Complex], phase: &Phase) -> Vec<f64> {
    let signed = phase.remove_from(bins, 1.0);
    let mut has_light = vec![false; phase.angles.len()];
    for run in phase.runs_with_light() {
        has_light[run].fill(true);
    }
    let bins_with_light = (0..bins.len()).filter(|k| has_light[k * (has_light.len() - 1) / (bins.len() - 1)]);
    bins_with_light.map(|k| corrected[k] - bins[k].norm().copysign(signed[k])).collect()
}

/// The two directions count alike, since their phase errors then cancel. That adds 6% to the noise at most: where
/// one has over twice the scans of the other, they count by their scans.
fn share_of(sweep: &CentredSweep, sweeps: &[CentredSweep]) -> f64 {
    let all_scans: u64 = sweeps.iter().map(|sweep| sweep.scans).sum();
    let are_balanced = sweeps.iter().all(|sweep| 3 * sweep.scans >= all_scans);
    if are_balanced { 1.0 / sweeps.len() as f64 } else { sweep.scans as f64 / all_scans as f64 }
}
