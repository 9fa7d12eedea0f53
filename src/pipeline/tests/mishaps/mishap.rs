//! What can go wrong with a measurement.

use std::f64::consts::TAU;

use super::bench::{Bench, Line, Optics};
use crate::dsp::chance::Chance;
use crate::dsp::numerics::fft::Complex;
use crate::dsp::numerics::interpolate::cubic;
use crate::dsp::testing::SAMPLES_PER_CM;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    // These spoil a minority of the scans.
    Knock,
    Discharge,
    Spike,
    LevelStep,
    Freeze,
    MirrorStall,
    LostSamples,
    CutShort,
    Hum,
    Noise,
    Cloud,
    OtherStep,
    GainSlip,
    BeamBlocked,
    SampleLate,
    SampleJumps,
    // These are in every scan.
    HumThroughout,
    Drift,
    Clipping,
    PrintedUnsigned,
    Nonlinearity,
    Dispersion,
    SourceFades,
    BandGrows,
    TwoSweeps,
    UnmarkedDirections,
}

use Kind::*;

impl Kind {
    pub const ALL: [Self; 26] = [
        Knock,
        Discharge,
        Spike,
        LevelStep,
        Freeze,
        MirrorStall,
        LostSamples,
        CutShort,
        Hum,
        Noise,
        Cloud,
        OtherStep,
        GainSlip,
        BeamBlocked,
        SampleLate,
        SampleJumps,
        HumThroughout,
        Drift,
        Clipping,
        PrintedUnsigned,
        Nonlinearity,
        Dispersion,
        SourceFades,
        BandGrows,
        TwoSweeps,
        UnmarkedDirections,
    ];

    pub fn spoils_a_minority(self) -> bool {
        self < HumThroughout
    }

    /// Whether it is over within a short part of the scan.
    pub fn is_glitch(self) -> bool {
        matches!(self, Knock | Discharge | Spike)
    }

    /// Whether it can happen on `bench`, and would be a mishap there.
    pub fn suits(self, bench: &Bench) -> bool {
        match self {
            CutShort | GainSlip | SampleLate | SampleJumps | OtherStep | SourceFades | BandGrows => {
                bench.scans_each_way() >= 2
            }
            PrintedUnsigned => bench.converter.is_some_and(|converter| converter.range.low < 0.0),
            // It is found by its light below the cut-off, so there must be a dark band, and the path to resolve it.
            Nonlinearity => bench.band.low > 700.0 && bench.before >= 256,
            TwoSweeps => !bench.sweeps_both_ways,
            UnmarkedDirections => !bench.sweeps_both_ways && bench.scans >= 2,
            _ => true,
        }
    }

    /// Words of the reason that a scan which it has spoilt should be given.
    pub fn true_reasons(self) -> &'static [&'static str] {
        match self {
            Knock => &["knock"],
            Discharge => &["discharge"],
            LevelStep => &["level jumps"],
            Spike => &["spike"],
            Freeze | MirrorStall => &["frozen", "no centre burst"],
            LostSamples => &["lost"],
            CutShort => &["wrong length"],
            Hum => &["hum"],
            Noise => &["noise"],
            BeamBlocked => &["blocked"],
            _ => &["unlike the others"],
        }
    }
}

impl Bench {
    pub fn scans_each_way(&self) -> usize {
        if self.sweeps_both_ways { self.scans / 2 } else { self.scans }
    }
}

#[derive(Debug, Clone)]
pub struct Mishap {
    pub kind: Kind,
    /// The indices of the scans that have it.
    pub scans: Vec<usize>,
    /// What this is depends on the kind. A signal is a share of the burst.
    size: f64,
    /// In cycles a sample, for what oscillates.
    frequency: f64,
    /// What another sample absorbs.
    line: Line,
}

impl Mishap {
    pub fn draw(kind: Kind, bench: &Bench, chance: &mut Chance) -> Self {
        let noise = 1.0 / bench.signal_to_noise;
        let size = match kind {
            Knock | LevelStep => chance.magnitude(0.03..3.0),
            Discharge | Spike => chance.magnitude(0.1..20.0),
            Hum | HumThroughout => chance.magnitude(1.0..30.0) * noise.max(1e-3),
            Noise => chance.magnitude(3.0..30.0) * noise,
            Cloud => chance.within(0.1..0.6),
            OtherStep => chance.one_of(&[0.5, 0.98, 1.01]),
            GainSlip => chance.one_of(&[0.25, 0.5, 0.9, 1.1]),
            SampleLate | SampleJumps => chance.one_of(&[1.0, 0.9, 0.5, 0.1]),
            Drift => chance.magnitude(0.01..1.0),
            Clipping => chance.magnitude(1.03..2.5),
            Nonlinearity => -chance.within(0.05..0.2),
            Dispersion => chance.sign() * (chance.magnitude(20.0..200.0) * bench.band.width() / 3000.0).max(8.0),
            SourceFades => chance.magnitude(0.03..0.4),
            _ => 1.0,
        };
        let wavenumber = chance.within(bench.band.low..bench.band.high.min(7800.0));
        let line = Line { centre: wavenumber, fwhm: chance.magnitude(8.0..60.0), absorbance: chance.within(0.1..1.0) };
        Self { kind, scans: draw_scans(kind, bench.scans, chance), size, frequency: wavenumber / SAMPLES_PER_CM, line }
    }

    /// Changes the light of the scan that comes at `progress`, from 0 for the first to 1 for the last.
    pub fn spoil_optics(&self, optics: &Optics, bench: &Bench, progress: f64) -> Option<Optics> {
        let absorbed = |wavenumber: f64, share: f64| 10f64.powf(-share * self.line.at(wavenumber));
        let filtered = |factor: &dyn Fn(f64) -> f64| Some(optics.filtered(|wavenumber| factor(wavenumber).into()));
        match self.kind {
            SampleLate | SampleJumps => filtered(&|wavenumber| self.size * absorbed(wavenumber, 1.0)),
            BandGrows => filtered(&|wavenumber| absorbed(wavenumber, progress)),
            Dispersion => {
                let from_middle = |wavenumber: f64| (wavenumber - bench.band.middle()) / (bench.band.width() / 2.0);
                Some(optics.filtered(|wavenumber| Complex::cis(self.size * from_middle(wavenumber).powi(2))))
            }
            _ => None,
        }
    }

    /// Changes the noiseless signal, which runs on for some samples past the end of the scan.
    pub fn spoil_signal(&self, signal: &mut Vec<f64>, bench: &Bench, progress: f64, chance: &mut Chance) {
        let len = bench.len();
        let at = chance.index(1..len - 1);
        let sign = chance.sign();
        let phase = chance.within(0.0..TAU);
        let mut add = |term: &mut dyn FnMut(f64) -> f64, from: usize| {
            signal[from..].iter_mut().zip(0..).for_each(|(value, since)| *value += term(f64::from(since)));
        };
        match self.kind {
            Knock => {
                let decay = chance.magnitude(10.0..200.0);
                add(&mut |since| self.size * (-since / decay).exp() * (TAU * self.frequency * since + phase).sin(), at);
            }
            Discharge => {
                let decay = chance.magnitude(2.0..30.0);
                add(&mut |since| sign * self.size * (-since / decay).exp(), at);
            }
            LevelStep => add(&mut |_| sign * self.size, at),
            Spike => signal[at] += sign * self.size,
            Hum | HumThroughout => add(&mut |index| self.size * (TAU * self.frequency * index + phase).sin(), 0),
            Noise => add(&mut |_| self.size * chance.gaussian(), 0),
            Drift => {
                let bend = chance.within(-0.5..0.5);
                add(&mut |index| self.size * (index / len as f64 - 0.5 + bend * (index / len as f64 - 0.5).powi(2)), 0);
            }
            MirrorStall => signal[at..].fill(0.0),
            LostSamples => drop(signal.drain(at..at + chance.one_of(&[1, 2, 2, 5, 16]))),
            Cloud => {
                let dimming =
                    |index: usize| self.size * (-((index as f64 - at as f64) * 4.0 / len as f64).powi(2)).exp();
                signal.iter_mut().enumerate().for_each(|(index, value)| *value *= 1.0 - dimming(index));
            }
            OtherStep => {
                let place = |index: usize| bench.before as f64 + self.size * (index as f64 - bench.before as f64);
                *signal = (0..signal.len()).map(|index| cubic(signal, place(index).clamp(1.0, len as f64))).collect();
            }
            GainSlip => signal.iter_mut().for_each(|value| *value *= self.size),
            BeamBlocked => signal.fill(0.0),
            SourceFades => signal.iter_mut().for_each(|value| *value *= 1.0 - self.size * progress),
            // The response that y + b·y² undoes.
            Nonlinearity => signal.iter_mut().for_each(|value| {
                *value = ((1.0 + 4.0 * self.size * *value).max(0.0).sqrt() - 1.0) / (2.0 * self.size)
            }),
            _ => {}
        }
    }

    /// Changes what the converter has given.
    pub fn spoil_readings(&self, readings: &mut Vec<f64>, bench: &Bench, chance: &mut Chance) {
        let at = chance.index(1..readings.len() - 1);
        match self.kind {
            Freeze => {
                let end =
                    if chance.happens(0.5) { readings.len() } else { readings.len().min(at + chance.index(100..1000)) };
                let stuck = readings[at];
                readings[at..end].fill(stuck);
            }
            CutShort => readings.truncate(at.max(16)),
            PrintedUnsigned => {
                let span = bench.converter.map_or(0.0, |converter| converter.range.width() + 1.0);
                readings.iter_mut().for_each(|reading| *reading = reading.rem_euclid(span));
            }
            _ => {}
        }
    }

    /// By how much the burst overloads the converter or the amplifier.
    pub fn overload(&self) -> Option<f64> {
        (self.kind == Clipping).then_some(self.size)
    }
}

/// Of one or two scans, one is spoilt. Of more, fewer than half are: in a row, or anywhere.
fn draw_scans(kind: Kind, scans: usize, chance: &mut Chance) -> Vec<usize> {
    if !kind.spoils_a_minority() {
        return (0..scans).collect();
    }
    let most = ((scans - 1) / 2).max(1);
    let count = chance.magnitude(1.0..most as f64 + 1.0) as usize;
    let first = match kind {
        SampleLate => 0,
        SampleJumps | OtherStep => scans - count,
        _ if chance.happens(0.25) => 0,
        _ if chance.happens(0.3) => chance.index(0..scans - count + 1),
        _ => {
            let mut all: Vec<usize> = (0..scans).collect();
            return (0..count).map(|_| all.swap_remove(chance.index(0..all.len()))).collect();
        }
    };
    (first..first + count).collect()
}
