//! One random measurement, with what it would have been without its mishaps.

use super::bench::{Bench, Optics};
use super::mishap::{Kind, Mishap};
use crate::dsp::chance::Chance;
use crate::dsp::numerics::statistics::index_of_max;
use crate::dsp::testing::SAMPLES_PER_CM;
use crate::model::{Direction, Instrument, Length, Scan};

/// The signal runs on for so many samples, to make up for those that are lost.
const SPARE_SAMPLES: usize = 40;
/// A glitch is hidden unless it is so many times the signal or noise within so many samples of it.
const TIMES_SIGNAL_TO_SHOW: f64 = 4.0;
const SAMPLES_NEAR_GLITCH: usize = 64;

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
    /// Whether a knock, a discharge or a spike is of a size with the signal around it.
    pub has_hidden_glitch: bool,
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

    /// Whether it has a mishap that a measurement of one or two scans need not show. The docs have this list.
    pub fn may_be_unseen(&self) -> bool {
        let looks_like_signal = |mishap: &Mishap| match mishap.kind {
            // A line, and a noisier detector.
            Kind::Hum | Kind::HumThroughout | Kind::Noise => true,
            // Another shape of line, or another scale of wavenumbers.
            Kind::Cloud | Kind::MirrorStall | Kind::LostSamples | Kind::OtherStep => true,
            // With no limit that is known, only light outside the band shows it.
            Kind::Clipping => self.bench.converter.is_none() && self.bench.fills_the_range(),
            _ => false,
        };
        let has_no_majority = self.bench.scans <= 2 || self.bench.scans_each_way() == 1;
        has_no_majority && (self.has_hidden_glitch || self.mishaps.iter().any(looks_like_signal))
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
        let mut case =
            Self { bench, mishaps, scans: Vec::new(), ideal, noiseless, plain_means, has_hidden_glitch: false };

        for index in 0..case.bench.scans {
            let way = index % optics.len();
            let mut sweep = || case.sweep(index, &optics[way], &signals[way], chance);
            let Sweep { mut spoilt, clean, has_hidden_glitch } = sweep();
            let second = sweep();
            case.has_hidden_glitch |= has_hidden_glitch;
            if case.has(Kind::TwoSweeps) {
                case.has_hidden_glitch |= second.has_hidden_glitch;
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
        let mut has_hidden_glitch = false;
        for mishap in mishaps() {
            let unspoilt = signal.clone();
            mishap.spoil_signal(&mut signal, bench, progress, chance);
            has_hidden_glitch |= mishap.kind.is_glitch() && is_hidden(&signal, &unspoilt, bench);
        }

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
        Sweep { spoilt, clean, has_hidden_glitch }
    }
}

/// The readings of one sweep, with its mishaps and without.
struct Sweep {
    spoilt: Vec<f64>,
    clean: Vec<f64>,
    has_hidden_glitch: bool,
}

/// Whether the glitch by which `spoilt` differs from `unspoilt` is too small to stand out where it lies.
fn is_hidden(spoilt: &[f64], unspoilt: &[f64], bench: &Bench) -> bool {
    let glitch: Vec<f64> = spoilt.iter().zip(unspoilt).map(|(with, without)| (with - without).abs()).collect();
    let at = index_of_max(glitch.iter().copied());
    let near = at.saturating_sub(SAMPLES_NEAR_GLITCH)..unspoilt.len().min(at + SAMPLES_NEAR_GLITCH);
    let peaks_of_noise = 3.0 / bench.signal_to_noise;
    let signal = unspoilt[near].iter().map(|value| value.abs()).fold(peaks_of_noise, f64::max);
    glitch[at] < TIMES_SIGNAL_TO_SHOW * signal
}
