//! A random instrument with a random sample in its beam.

use std::f64::consts::{PI, TAU};

use crate::dsp::chance::Chance;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::testing::{SAMPLES_PER_CM, lorentzian};
use crate::model::Interval;

#[derive(Debug, Clone, Copy)]
pub struct Line {
    pub centre: f64,
    pub fwhm: f64,
    pub absorbance: f64,
}

/// What a film's two faces do to the light.
#[derive(Debug, Clone, Copy)]
pub struct Fringes {
    depth: f64,
    /// Of its side bursts from ZPD, in samples.
    distance: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Converter {
    pub range: Interval,
    /// Whether the program is told of it.
    pub is_stated: bool,
}

#[derive(Debug, Clone)]
pub struct Bench {
    /// In cm⁻¹, where the light is half its height.
    pub band: Interval,
    edge_width: f64,
    /// The source falls to 1/e over the band's width divided by this.
    tilt: f64,
    lines: Vec<Line>,
    fringes: Option<Fringes>,
    /// Samples before and after ZPD.
    pub before: usize,
    pub after: usize,
    /// Samples by which ZPD is late.
    offset: f64,
    /// Radians, at the middle of the band. A burst that points down has π more.
    phase: f64,
    /// Further radians at the band's edges.
    pub dispersion: f64,
    /// The most that ZPD moves either way from scan to scan, in samples.
    pub jitter: f64,
    /// The RMS by which the source's strength differs from scan to scan.
    pub flicker: f64,
    /// The burst over the RMS noise of one sample.
    pub signal_to_noise: f64,
    /// How much of a sample's noise is left in the next.
    noise_memory: f64,
    /// In the units of the converter, as is `level`.
    pub burst: f64,
    pub level: f64,
    pub converter: Option<Converter>,
    pub scans: usize,
    pub sweeps_both_ways: bool,
}

const NYQUIST: f64 = SAMPLES_PER_CM / 2.0;

impl Bench {
    pub fn draw(chance: &mut Chance) -> Self {
        let (band, edge_width) = draw_band(chance);
        let after = chance.one_of(&[700, 1024, 2048, 3000, 4096]);
        let before = if chance.happens(0.5) { after } else { chance.index(128..after.min(1200) / 2) };
        let scans = chance.magnitude(1.0..129.0) as usize;
        let mut bench = Self {
            band,
            edge_width,
            tilt: chance.within(0.0..2.0),
            lines: draw_lines(band, chance),
            fringes: chance
                .happens(0.2)
                .then(|| Fringes { depth: chance.within(0.02..0.4), distance: chance.within(40.0..600.0) }),
            before,
            after,
            offset: chance.within(-0.5..0.5),
            phase: chance.one_of(&[0.0, PI]) + chance.one_of(&[0.0, 1.0]) * chance.within(-1.5..1.5),
            dispersion: chance.one_of(&[0.0, 1.0, 1.0]) * chance.within(-2.0..2.0) * (band.width() / 3000.0).min(1.0),
            jitter: chance.one_of(&[0.0, 0.0, 0.0, 0.5, 6.0]),
            flicker: chance.one_of(&[0.0, 0.0, 1.0]) * chance.magnitude(1e-4..3e-3),
            signal_to_noise: chance.magnitude(6.0..1e5),
            noise_memory: chance.one_of(&[0.0, 0.0, 0.0, 0.6]),
            burst: chance.magnitude(1e-3..1e3),
            level: 0.0,
            converter: None,
            scans,
            sweeps_both_ways: scans >= 2 && chance.happens(0.15),
        };
        bench.level = bench.burst * chance.one_of(&[0.0, 0.0, 2.0]);
        if chance.happens(0.6) {
            bench.fit_converter(chance);
        }
        bench
    }

    fn fit_converter(&mut self, chance: &mut Chance) {
        let span = 2f64.powi(chance.one_of(&[10, 12, 16, 16, 18, 24]));
        let low = chance.one_of(&[0.0, -span / 2.0]);
        self.converter =
            Some(Converter { range: Interval { low, high: low + span - 1.0 }, is_stated: chance.happens(0.5) });
        self.level = low + span / 2.0;
        // It leaves room for the noise.
        self.burst = chance.within(0.2..0.9) * span / 2.0 / (1.0 + 5.0 / self.signal_to_noise);
        // No converter is quite without noise of its own.
        self.signal_to_noise = self.signal_to_noise.min(self.burst / 0.3);
    }

    pub fn len(&self) -> usize {
        self.before + self.after + 1
    }

    /// Whether there is light in the top quarter of the range.
    pub fn fills_the_range(&self) -> bool {
        self.band.high > 0.75 * NYQUIST
    }

    /// The light without the sample.
    pub fn source(&self, wavenumber: f64) -> f64 {
        let edge = |inside: f64| 1.0 / (1.0 + (-inside / self.edge_width).exp());
        let slope = (-self.tilt * (wavenumber - self.band.low).max(0.0) / self.band.width()).exp();
        slope * edge(wavenumber - self.band.low) * edge(self.band.high - wavenumber)
    }

    fn light(&self, wavenumber: f64) -> f64 {
        let absorbance: f64 = self.lines.iter().map(|line| line.at(wavenumber)).sum();
        let fringe = |fringes: Fringes| fringes.depth * (TAU * wavenumber * fringes.distance / SAMPLES_PER_CM).cos();
        self.source(wavenumber) * 10f64.powf(-absorbance) * (1.0 + self.fringes.map_or(0.0, fringe))
    }

    /// The complex spectrum, scaled so that the interferogram reaches 1 at most.
    pub fn optics(&self) -> Optics {
        let size = (8 * self.after).next_power_of_two();
        let bin_at = |bin: usize| {
            let wavenumber = bin as f64 * SAMPLES_PER_CM / size as f64;
            let from_middle = (wavenumber - self.band.middle()) / (self.band.width() / 2.0);
            let delay = TAU * wavenumber * self.offset / SAMPLES_PER_CM;
            Complex::from_polar(self.light(wavenumber), self.phase + self.dispersion * from_middle.powi(2) - delay)
        };
        let mut optics = Optics { bins: (0..=size / 2).map(bin_at).collect(), before: self.before, len: self.len() };
        let highest_at =
            |eighths: i32| optics.samples(f64::from(eighths) / 8.0, 0).into_iter().map(f64::abs).fold(0.0, f64::max);
        let highest = if self.jitter > 0.0 { (0..8).map(highest_at).fold(0.0, f64::max) } else { highest_at(0) };
        optics.bins.iter_mut().for_each(|bin| *bin /= highest);
        optics
    }

    /// As a share of the burst.
    pub fn noise(&self, len: usize, chance: &mut Chance) -> Vec<f64> {
        let fresh_share = (1.0 - self.noise_memory.powi(2)).sqrt();
        let mut noise = chance.gaussian();
        let next = |_| {
            noise = self.noise_memory * noise + fresh_share * chance.gaussian();
            noise / self.signal_to_noise
        };
        (0..len).map(next).collect()
    }

    /// What a converter without limits makes of a signal that is given as a share of the burst.
    pub fn convert(&self, signal: f64) -> f64 {
        let value = self.level + self.burst * signal;
        if self.converter.is_some() { value.round() } else { value }
    }

    /// A reading within the converter's range.
    pub fn limit(&self, reading: f64) -> f64 {
        self.converter.map_or(reading, |converter| reading.clamp(converter.range.low, converter.range.high))
    }
}

impl Line {
    pub fn at(&self, wavenumber: f64) -> f64 {
        self.absorbance * lorentzian(wavenumber, self.centre, self.fwhm)
    }
}

/// A wide band, one that reaches the Nyquist limit, a filter's, or one that is much oversampled; and its edges' width.
fn draw_band(chance: &mut Chance) -> (Interval, f64) {
    let (low, high) = match chance.index(0..10) {
        0 | 1 => (chance.within(300.0..900.0), chance.within(7000.0..NYQUIST + 300.0)),
        2 => {
            let low = chance.within(800.0..6000.0);
            (low, low + chance.within(300.0..900.0))
        }
        3 => (chance.within(120.0..200.0), chance.within(450.0..800.0)),
        _ => (chance.within(400.0..1500.0), chance.within(2500.0..6500.0)),
    };
    (Interval { low, high }, chance.within(15.0..60.0f64).min(low / 8.0))
}

/// A few bands, and now and then the even comb of a gas.
fn draw_lines(band: Interval, chance: &mut Chance) -> Vec<Line> {
    let mut lines = Vec::new();
    for _ in 0..chance.index(0..7) {
        lines.push(Line {
            centre: chance.within(band.low..band.high),
            fwhm: chance.magnitude(4.0..40.0),
            absorbance: chance.within(0.05..1.2),
        });
    }
    if chance.happens(0.2) {
        let (centre, spacing, strongest) =
            (chance.within(band.low..band.high), chance.within(4.0..21.0), chance.within(0.1..0.8));
        for rotation in -12..=12 {
            let rotation = f64::from(rotation);
            let absorbance = strongest * rotation.abs() / 3.0 * (-(rotation / 7.0).powi(2)).exp();
            lines.push(Line { centre: centre + spacing * rotation, fwhm: 2.0, absorbance });
        }
    }
    lines
}

/// A complex spectrum, and the part of its interferogram that is sampled.
#[derive(Clone)]
pub struct Optics {
    bins: Vec<Complex>,
    before: usize,
    len: usize,
}

impl Optics {
    /// With ZPD `late` by so many samples, and with `extra` samples at the end.
    pub fn samples(&self, late: f64, extra: usize) -> Vec<f64> {
        let size = fft::signal_len(&self.bins);
        let turn = Complex::cis(-TAU * late / size as f64);
        let mut phasor = turn.conj();
        let delayed = self.bins.iter().map(|bin| {
            phasor *= turn;
            bin * phasor
        });
        let period = fft::inverse(delayed.collect());
        (0..self.len + extra).map(|i| period[(size + i - self.before) % size]).collect()
    }

    /// With the light at each wavenumber multiplied by `factor`.
    pub fn filtered(&self, factor: impl Fn(f64) -> Complex) -> Self {
        let spacing = SAMPLES_PER_CM / fft::signal_len(&self.bins) as f64;
        Self {
            bins: self.bins.iter().enumerate().map(|(bin, value)| value * factor(bin as f64 * spacing)).collect(),
            ..*self
        }
    }

    /// The interferogram of the same light with no phase error, `reach` samples to each side of ZPD.
    pub fn ideal_samples(&self, reach: usize) -> Vec<f64> {
        Self { bins: self.bins.iter().map(|bin| bin.norm().into()).collect(), before: reach, len: 2 * reach + 1 }
            .samples(0.0, 0)
    }

    /// As a sweep the other way gives it.
    pub fn swept_backward(&self) -> Self {
        Self { bins: self.bins.iter().map(Complex::conj).collect(), ..*self }
    }
}
