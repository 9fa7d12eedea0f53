//! A random list of bands on a random baseline, and a random way of measuring it.

use std::f64::consts::{LN_10, SQRT_2, TAU};
use std::sync::Arc;

use crate::dsp::chance::Chance;
use crate::dsp::fourier::line_shape::LineShape;
use crate::dsp::fourier::window::Window;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::spectrum::lower_resolution::lowered;
use crate::dsp::testing::{SAMPLES_PER_CM, continuum, gaussian, lorentzian, noise, rms};
use crate::model::{Axis, Interval, Quantity, Scan};
use crate::pipeline::ProcessedSpectrum;
use crate::pipeline::testing::{beam, processed, run};

/// The bands lie within this, in cm⁻¹.
const BANDS_WITHIN: Interval = Interval { low: 1000.0, high: 3400.0 };
/// L of an interferogram, in samples, which gives a resolution of 3.5 cm⁻¹.
const REACH: usize = 4096;
/// The absorbance of a band that lets no light through.
pub const OPAQUE: f64 = 8.0;

#[derive(Debug, Clone, Copy)]
pub struct TrueBand {
    pub position: f64,
    pub fwhm: f64,
    pub height: f64,
    pub lorentzian_share: f64,
}

impl TrueBand {
    pub fn at(&self, x: f64) -> f64 {
        let gaussian = gaussian(x, self.position, self.fwhm);
        self.height * (gaussian + self.lorentzian_share * (lorentzian(x, self.position, self.fwhm) - gaussian))
    }

    fn draw(chance: &mut Chance, narrowest: f64) -> Self {
        let fwhm = chance.magnitude(narrowest..80.0);
        Self {
            position: chance.within(BANDS_WITHIN.low + 3.0 * fwhm..BANDS_WITHIN.high - 3.0 * fwhm),
            fwhm,
            height: chance.magnitude(0.03..1.0),
            lorentzian_share: chance.one_of(&[0.0, 0.0, 0.5, 1.0]),
        }
    }

    /// One of like size that overlaps it.
    fn neighbour(&self, chance: &mut Chance, narrowest: f64) -> Self {
        let fwhm = (self.fwhm * chance.magnitude(0.7..1.4)).max(narrowest);
        let distance = chance.within(1.3..3.0) * fwhm.midpoint(self.fwhm);
        let toward_middle = (BANDS_WITHIN.middle() - self.position).signum();
        let height = (self.height * chance.magnitude(0.3..3.0)).min(1.0);
        Self { position: self.position + toward_middle * distance, fwhm, height, ..*self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Origin {
    /// A sample's and a background's, whose light fades at both ends and is dimmed by carbon dioxide.
    Interferograms,
    /// A file whose noise is even in transmittance.
    Transmittance,
    /// A file whose noise is even in absorbance.
    Absorbance,
    Emission,
}

impl Origin {
    pub const ALL: [Self; 4] = [Self::Interferograms, Self::Transmittance, Self::Absorbance, Self::Emission];
}

#[derive(Debug, Clone, Copy)]
struct Baseline {
    offset: f64,
    /// Over 1000 cm⁻¹.
    rise: f64,
    wave_height: f64,
    /// In cm⁻¹.
    wave_period: f64,
    wave_phase: f64,
}

#[derive(Debug, Clone)]
pub struct Case {
    pub seed: u64,
    pub origin: Origin,
    pub bands: Vec<TrueBand>,
    baseline: Baseline,
    window: Window,
    /// For a file, 1 stands for points that share no noise.
    zero_fill: usize,
    /// Between the points of a file, in cm⁻¹.
    step: f64,
    /// The RMS noise where the light is strongest.
    noise: f64,
    /// How many zeros pad each end of a file.
    padding: usize,
}

fn background(x: f64) -> f64 {
    continuum(x) * (1.0 - 0.7 * gaussian(x, 2350.0, 50.0))
}

impl Case {
    pub fn draw(seed: u64) -> Self {
        let chance = &mut Chance::seeded(seed);
        let origin = chance.one_of(&Origin::ALL);
        let zero_fill = chance.one_of(&[1, 1, 2, 4]);
        let step = chance.one_of(&[1.0, 2.0]) / zero_fill as f64;
        let narrowest = if origin == Origin::Interferograms { 8.0 } else { 4.0 * step * zero_fill as f64 };
        let sometimes = |chance: &mut Chance, range| if chance.happens(0.6) { chance.within(range) } else { 0.0 };
        let is_dark = origin != Origin::Absorbance && chance.happens(0.1);
        let baseline = Baseline {
            offset: if is_dark { 1.0 } else { sometimes(chance, -0.05..0.4) },
            rise: sometimes(chance, -0.08..0.08),
            wave_height: sometimes(chance, 0.0..0.05),
            wave_period: chance.within(4000.0..8000.0),
            wave_phase: chance.within(0.0..TAU),
        };
        let mut case = Self {
            seed,
            origin,
            bands: Vec::new(),
            baseline,
            window: chance.one_of(&[
                Window::NortonBeerMedium,
                Window::HappGenzel,
                Window::BlackmanHarris3,
                Window::Boxcar,
            ]),
            zero_fill,
            step,
            noise: chance.magnitude(1e-5..3e-3),
            padding: if chance.happens(0.15) { 30 } else { 0 },
        };
        for _ in 0..chance.index(0..10) {
            let last = case.bands.last().filter(|last| last.height < OPAQUE && chance.happens(0.3));
            let mut band = last.map_or(TrueBand::draw(chance, narrowest), |last| last.neighbour(chance, narrowest));
            if origin == Origin::Transmittance && chance.happens(0.03) {
                band = TrueBand { height: OPAQUE, lorentzian_share: 0.0, ..band };
            }
            case.bands.push(band);
            if !case.bands.iter().all(|band| case.is_resolved(band)) {
                case.bands.pop();
            }
        }
        case
    }

    /// Whether `band` stands above a valley on each side by a third of its height, and by ten times the noise.
    fn is_resolved(&self, band: &TrueBand) -> bool {
        let is_apart = |other: &TrueBand| {
            other.position == band.position || (other.position - band.position).abs() > 0.6 * (other.fwhm + band.fwhm)
        };
        let top = self.truth(band.position);
        let valley_on = |side: f64| {
            let values = (1..=40).map(|step| self.truth(band.position + side * f64::from(step) * band.fwhm / 20.0));
            values.take_while(|value| *value < top + 0.05 * band.height).fold(top, f64::min)
        };
        let prominence = top - valley_on(-1.0).max(valley_on(1.0));
        let noise = if band.height == OPAQUE { 0.0 } else { self.noise_at(band.position) };
        self.bands.iter().all(is_apart) && prominence > (band.height / 3.0).max(10.0 * noise)
    }

    /// The absorbance or the intensity.
    pub fn truth(&self, x: f64) -> f64 {
        let Baseline { offset, rise, wave_height, wave_period, wave_phase } = self.baseline;
        let baseline =
            offset + rise * (x - BANDS_WITHIN.low) / 1000.0 + wave_height * (TAU * x / wave_period + wave_phase).sin();
        baseline + self.bands.iter().map(|band| band.at(x)).sum::<f64>()
    }

    fn transmittance(&self, x: f64) -> f64 {
        10f64.powf(-self.truth(x))
    }

    /// The RMS noise of the absorbance or the intensity.
    pub fn noise_at(&self, x: f64) -> f64 {
        let light = self.transmittance(x);
        match self.origin {
            Origin::Interferograms => self.noise * light.hypot(1.0) / (background(x) * LN_10 * light),
            Origin::Transmittance => self.noise / (LN_10 * light),
            Origin::Absorbance | Origin::Emission => self.noise,
        }
    }

    /// L in cm, if the window has blurred the spectrum.
    fn path(&self) -> Option<f64> {
        match self.origin {
            Origin::Interferograms => Some(REACH as f64 / SAMPLES_PER_CM),
            _ => (self.zero_fill > 1).then(|| 0.5 / (self.step * self.zero_fill as f64)),
        }
    }

    /// The stretch of the axis whose points have the noise of one, in cm⁻¹.
    pub fn noise_shared_over(&self) -> f64 {
        self.path().map_or(self.step, |path| 0.5 / path / LineShape::of(&self.window.taper()).noise_factor.powi(2))
    }

    /// `values`, which are `step` apart, as the window shows them.
    fn blurred(&self, values: Vec<f64>, step: f64) -> Vec<f64> {
        self.path().map_or(values.clone(), |path| lowered(&values, &Arc::new(self.window.taper()), path * step).0)
    }

    /// What `band` adds to the spectrum as the instrument shows it, at the points of `axis`: if it were alone, and among
    /// the others. The two differ a little, since the instrument blurs the light and not its logarithm.
    pub fn added_by(&self, band: &TrueBand, axis: &Axis) -> [Vec<f64>; 2] {
        let seen = |absorbance: &dyn Fn(f64) -> f64| -> Vec<f64> {
            if self.origin != Origin::Interferograms {
                return axis.iter().map(absorbance).collect();
            }
            let light = axis.iter().map(|x| 10f64.powf(-absorbance(x))).collect();
            self.blurred(light, axis.mean_step()).into_iter().map(|light| -light.log10()).collect()
        };
        let others = seen(&|x| self.truth(x) - band.at(x));
        let among_others = seen(&|x| self.truth(x)).into_iter().zip(others).map(|(all, others)| all - others);
        [seen(&|x| band.at(x)), among_others.collect()]
    }

    pub fn measured(&self) -> ProcessedSpectrum {
        if self.origin == Origin::Interferograms {
            let settings = format!("apodization={} zero-fill={}", self.window, self.zero_fill);
            let sample = self.interferogram(|x| background(x) * self.transmittance(x), 2 * self.seed);
            let empty = self.interferogram(background, 2 * self.seed + 1);
            return run(beam(vec![sample], &settings), Some(beam(vec![empty], &settings)), &settings).unwrap();
        }
        let axis = Axis::stepped(600.0, self.step, (3400.0 / self.step) as usize);
        let unit_noise = self.blurred(noise(self.seed, axis.len() + 200), self.step).split_off(100);
        let scale = self.noise / rms(unit_noise[..axis.len()].iter().copied());
        let (quantity, clean): (Quantity, fn(&Self, f64) -> f64) = match self.origin {
            Origin::Transmittance => (Quantity::Transmittance, Self::transmittance),
            Origin::Absorbance => (Quantity::Absorbance, Self::truth),
            _ => (Quantity::SingleBeam, Self::truth),
        };
        let with_six_decimals = |value: f64| (value * 1e6).round() / 1e6;
        let mut values: Vec<f64> =
            axis.iter().zip(unit_noise).map(|(x, noise)| with_six_decimals(clean(self, x) + scale * noise)).collect();
        values[..self.padding].fill(0.0);
        values[axis.len() - self.padding..].fill(0.0);
        processed(axis, values, quantity, if quantity.is_ratio() { "quantity=absorbance" } else { "" })
    }

    /// A scan of `light`, with the white noise that gives the case's noise in the single beam.
    fn interferogram(&self, light: impl Fn(f64) -> f64, seed: u64) -> Scan {
        const PERIOD: usize = 16 * REACH;
        let bin = |k: usize| Complex::from(light(k as f64 * SAMPLES_PER_CM / PERIOD as f64) * SAMPLES_PER_CM / 2.0);
        let period = fft::inverse((0..=PERIOD / 2).map(bin).collect());
        let window_noise = LineShape::of(&self.window.taper()).noise_factor;
        let rms = self.noise * SAMPLES_PER_CM / (SQRT_2 * window_noise * (2.0 * REACH as f64).sqrt());
        let samples = noise(seed, 2 * REACH + 1).into_iter().enumerate();
        Scan::new(samples.map(|(i, noise)| period[(PERIOD + i - REACH) % PERIOD] + rms * noise).collect())
    }
}
