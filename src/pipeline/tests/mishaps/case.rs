//! One random measurement, with what it would have been without its mishaps.

use super::bench::{Bench, Optics};
use super::chance::Chance;
use super::mishap::{Kind, Mishap};
use crate::dsp::testing::SAMPLES_PER_CM;
use crate::model::{Direction, Instrument, Length, Scan};

/// The signal runs on for so many samples, to make up for those that are lost.
const SPARE_SAMPLES: usize = 40;

pub struct Case {
    pub bench: Bench,
    pub mishaps: Vec<Mishap>,
    pub scans: Vec<Scan>,
    /// Double-sided, without noise or phase error.
    pub ideal: Vec<f64>,
    /// For each direction, the scan without noise.
    pub noiseless: Vec<Vec<f64>>,
    /// For each direction, the plain mean of the same scans with the same noise, but with no mishap and no jitter.
    pub plain_means: Vec<Vec<f64>>,
}

impl Case {
    /// A fifth of the cases have no mishap, and a fifth have two.
    pub fn draw(seed: u64) -> Self {
        let chance = &mut Chance::seeded(seed);
        let mut bench = Bench::draw(chance);
        let mut kinds: Vec<Kind> = Kind::ALL.into_iter().filter(|kind| kind.suits(&bench)).collect();
        let mut mishaps = Vec::new();
        for _ in 0..chance.one_of(&[0, 1, 1, 1, 2]) {
            let kind = kinds.swap_remove(chance.index(0..kinds.len()));
            mishaps.push(Mishap::draw(kind, &bench, chance));
            kinds.retain(|other| kind < Kind::TwoSweeps || *other < Kind::TwoSweeps);
        }
        if let Some((converter, overload)) = bench.converter.zip(mishaps.iter().find_map(Mishap::overload)) {
            bench.burst = overload * converter.range.width() / 2.0;
        }
        Self::measure(bench, mishaps, chance)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.mishaps.iter().any(|mishap| mishap.kind == kind)
    }

    pub fn instrument(&self) -> Instrument {
        let converter = self.bench.converter.filter(|converter| converter.is_stated).map(|converter| converter.range);
        Instrument { step: Some(Length::from_cm(1.0 / SAMPLES_PER_CM)), converter, ..Instrument::default() }
    }

    fn measure(bench: Bench, mishaps: Vec<Mishap>, chance: &mut Chance) -> Self {
        let forward = bench.optics();
        let mut optics = vec![forward.clone()];
        if bench.sweeps_both_ways {
            optics.push(forward.swept_backward());
        }
        let signals: Vec<Vec<f64>> = optics.iter().map(|optics| optics.samples(0.0, SPARE_SAMPLES)).collect();
        let in_units =
            |signal: &Vec<f64>| signal[..bench.len()].iter().map(|value| bench.level + bench.burst * value).collect();
        let noiseless = signals.iter().map(in_units).collect();
        let plain_means = vec![vec![0.0; bench.len()]; optics.len()];
        let ideal = forward.ideal_samples(bench.after).iter().map(|value| bench.burst * value).collect();
        let mut case = Self { bench, mishaps, scans: Vec::new(), ideal, noiseless, plain_means };

        for index in 0..case.bench.scans {
            let way = index % optics.len();
            let mut sweep = || case.sweep(index, &optics[way], &signals[way], chance);
            let Sweep { mut spoilt, clean } = sweep();
            let second = sweep();
            if case.has(Kind::TwoSweeps) {
                spoilt.extend(second.spoilt.iter().rev());
            }
            if case.has(Kind::UnmarkedDirections) && index % 2 == 1 {
                spoilt.reverse();
            }
            let scans_this_way = (case.bench.scans + optics.len() - 1 - way) / optics.len();
            for (mean, reading) in case.plain_means[way].iter_mut().zip(clean) {
                *mean += reading / scans_this_way as f64;
            }
            case.scans.push(Scan {
                number: index as u64 + 1,
                direction: Direction::backward_if(way == 1),
                ..Scan::new(spoilt)
            });
        }
        case
    }

    /// `on_time` is the signal of `optics`, without jitter.
    fn sweep(&self, index: usize, optics: &Optics, on_time: &[f64], chance: &mut Chance) -> Sweep {
        let bench = &self.bench;
        let progress = index as f64 / (bench.scans - 1).max(1) as f64;
        let mishaps = || self.mishaps.iter().filter(|mishap| mishap.scans.contains(&index));
        let strength = 1.0 + bench.flicker * chance.gaussian();
        let late = bench.jitter * chance.within(-1.0..1.0);

        let mut spoilt_optics = None;
        for mishap in mishaps() {
            spoilt_optics =
                mishap.spoil_optics(spoilt_optics.as_ref().unwrap_or(optics), bench, progress).or(spoilt_optics);
        }
        let is_as_usual = spoilt_optics.is_none() && late == 0.0;
        let mut signal = if is_as_usual {
            on_time.to_vec()
        } else {
            spoilt_optics.as_ref().unwrap_or(optics).samples(late, SPARE_SAMPLES)
        };
        signal.iter_mut().for_each(|value| *value *= strength);
        mishaps().for_each(|mishap| mishap.spoil_signal(&mut signal, bench, progress, chance));

        let noise = bench.noise(bench.len(), chance);
        let clean = on_time.iter().zip(&noise).map(|(value, noise)| bench.convert(strength * value + noise)).collect();
        // Without a converter, it is the amplifier that is overloaded.
        let limit = mishaps()
            .find_map(Mishap::overload)
            .filter(|_| bench.converter.is_none())
            .map_or(f64::INFINITY, |overload| 1.0 / overload);
        let mut spoilt = signal
            .iter()
            .zip(&noise)
            .map(|(value, noise)| bench.limit(bench.convert((value + noise).clamp(-limit, limit))))
            .collect();
        mishaps().for_each(|mishap| mishap.spoil_readings(&mut spoilt, bench, chance));
        Sweep { spoilt, clean }
    }
}

/// The readings of one sweep, with its mishaps and without.
struct Sweep {
    spoilt: Vec<f64>,
    clean: Vec<f64>,
}
