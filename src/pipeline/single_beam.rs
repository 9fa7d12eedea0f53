//! From co-added sweeps to a single beam: apodize, correct the phase, transform, average.

use super::geometry::{Centred, Geometry};
use crate::dsp::phase::Phase;
use crate::dsp::transform::{self, Edge, Ramp, Record, Weights};
use crate::dsp::window::{Taper, Window};
use crate::model::{Axis, Quantity, Spectrum, Unit};
use crate::settings::{Convention, PhaseMethod, Settings};

/// The transform that the settings and the data's geometry call for.
#[derive(Debug, Clone)]
pub struct Recipe {
    pub geometry: Geometry,
    pub taper: Taper,
    /// The resolution in cm⁻¹ of all that was measured.
    pub finest: f64,
    convention: Convention,
    edge: Edge,
    scale: f64,
}

impl Recipe {
    pub fn new(geometry: Geometry, settings: &Settings) -> Self {
        let window = settings.apodization;
        // Legendre's rise at the very end is what narrows its line, so it is never faded.
        let fades = settings.convention == Convention::Opus && !matches!(window, Window::Legendre { .. });
        let edge = if fades { Edge::Fade } else { Edge::Half };
        Self {
            geometry,
            finest: 0.9 / (geometry.measured as f64 * geometry.step),
            taper: window.taper(),
            convention: settings.convention,
            edge,
            scale: settings.scale.0,
        }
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
    pub fn measure_phase(&self, record: &Record) -> Phase {
        let reach = self.geometry.phase_reach.max(2);
        let (edge, fill) = if self.convention == Convention::Opus { (Edge::Fade, 1) } else { (Edge::Half, 2) };
        let weights = Weights { taper: &Window::BlackmanHarris3.taper(), reach, edge, ramp: Ramp::None };
        Phase::measure(record, &weights, fill * (2 * reach).next_power_of_two())
    }

    fn corrected(&self, record: &Record) -> Vec<f64> {
        let bins = transform::spectrum(record, &self.weights(), self.geometry.size);
        match self.geometry.phase {
            PhaseMethod::None => bins.iter().map(|bin| bin.re).collect(),
            PhaseMethod::Magnitude => bins.iter().map(|bin| bin.norm_sqr().sqrt()).collect(),
            PhaseMethod::Mertz => self.measure_phase(record).remove_from(&bins),
        }
    }

    fn on_axis(&self, values: Vec<f64>, quantity: Quantity) -> Spectrum {
        let axis = Axis::Even { first: 0.0, last: 0.5 / self.geometry.step, len: values.len() };
        Spectrum { axis, values, unit: Unit::Wavenumber, quantity }
    }

    /// B(σ) such that the interferogram is ∫ B·cos(2πσx) dσ, times the scale, over the gain.
    pub fn single_beam(&self, sweeps: &[Centred], gain: f64) -> Spectrum {
        let scans: u64 = sweeps.iter().map(|sweep| sweep.scans).sum();
        let factor = |sweep: &Centred| 2.0 * self.geometry.step * self.scale / gain * sweep.scans as f64 / scans as f64;
        let mut values = self.corrected(&sweeps[0].record());
        let first = factor(&sweeps[0]);
        values.iter_mut().for_each(|value| *value *= first);
        for sweep in &sweeps[1..] {
            let factor = factor(sweep);
            values.iter_mut().zip(self.corrected(&sweep.record())).for_each(|(total, value)| *total += factor * value);
        }
        self.on_axis(values, Quantity::SingleBeam)
    }

    /// The measured phase of a sweep in radians, on the single beam's axis.
    pub fn phase_spectrum(&self, sweep: &Centred) -> Spectrum {
        let (phase, last) = (self.measure_phase(&sweep.record()), self.geometry.size / 2);
        self.on_axis((0..=last).map(|k| phase.at(k as f64 / last as f64)).collect(), Quantity::Phase)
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
