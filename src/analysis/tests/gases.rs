//! Right, or warned: peak tables of dense lines, with and without a quiet stretch beside them.

use std::sync::Arc;

use rayon::prelude::*;

use crate::analysis::{PeakTable, USUAL_THRESHOLD, peaks};
use crate::dsp::bands::prominence::maxima;
use crate::dsp::chance::Chance;
use crate::dsp::fourier::window::Window;
use crate::dsp::spectrum::lower_resolution::lowered;
use crate::dsp::testing::{gaussian, lorentzian, noise, rms, seeds};
use crate::model::{Axis, NoteKind, Quantity};
use crate::pipeline::testing::processed;

/// A line should be listed if it has this share of the greatest prominence, and so many times the noise.
const PLAIN_SHARE: f64 = 0.1;
const PLAIN_OVER_NOISE: f64 = 12.0;

/// Noise of RMS 1, as a window and zero filling leave it.
fn shared_noise(chance: &mut Chance, len: usize, zero_fill: usize) -> Vec<f64> {
    let mut values = noise(chance.index(0..usize::MAX) as u64, len + 200);
    if zero_fill > 1 {
        let window = chance.one_of(&[Window::Boxcar, Window::HappGenzel, Window::BlackmanHarris3]);
        values = lowered(&values, &Arc::new(window.taper()), 0.5 / zero_fill as f64).0;
    }
    let values = &values[100..100 + len];
    let scale = rms(values.iter().copied());
    values.iter().map(|value| value / scale).collect()
}

struct Line {
    position: f64,
    height: f64,
}

/// `count` lines from 0 to 1, of which the highest has a height of about 1.
fn draw_lines(chance: &mut Chance, count: usize) -> Vec<Line> {
    let places = (0..count).map(|index| (index as f64 + 0.5) / count as f64);
    let of_two_branches = |position: f64| {
        let from_centre = 4.0 * (position - 0.5);
        Line { position, height: 2.3 * from_centre.abs() * (-from_centre * from_centre).exp() }
    };
    match chance.index(0..3) {
        0 => places.map(of_two_branches).collect(),
        1 => places
            .map(|place| Line {
                position: place + chance.within(-0.15..0.15) / count as f64,
                height: chance.within(0.15..1.0),
            })
            .collect(),
        _ => places.map(|_| Line { position: chance.within(0.0..1.0), height: chance.magnitude(0.03..1.0) }).collect(),
    }
}

struct Gas {
    axis: Axis,
    quantity: Quantity,
    values: Vec<f64>,
    fwhm: f64,
    /// Where the spectrum would have maxima without its noise.
    tops: Vec<f64>,
    plain_tops: Vec<f64>,
}

impl Gas {
    fn draw(seed: u64) -> Self {
        let chance = &mut Chance::seeded(seed);
        let zero_fill = chance.one_of(&[1, 1, 2, 4]);
        let step = 0.5 / zero_fill as f64;
        let fwhm = 0.5 * chance.magnitude(1.6..5.0);
        let count = chance.magnitude(20.0..200.0) as usize;
        let span = count as f64 * fwhm * chance.magnitude(1.5..6.0);
        // The lines go on beyond an end that has no quiet stretch.
        let [before, after] =
            [0, 1].map(|_| if chance.happens(0.5) { span * chance.magnitude(0.1..1.0) } else { -4.0 * fwhm });
        let axis = Axis::stepped((8000.0 - before).round(), step, ((before + span + after) / step) as usize);

        let lines = draw_lines(chance, count);
        let shape = chance.one_of(&[gaussian, lorentzian]);
        let height = chance.magnitude(0.05..1.2);
        let offset = chance.within(0.0..0.2);
        let line_at = |line: &Line, x: f64| height * line.height * shape(x, 8000.0 + span * line.position, fwhm);
        let truth =
            Vec::from_iter(axis.iter().map(|x| offset + lines.iter().map(|line| line_at(line, x)).sum::<f64>()));

        let quantity = chance.one_of(&[Quantity::Transmittance, Quantity::Absorbance, Quantity::SingleBeam]);
        let shown = |value: f64| if quantity.has_dips() { 10f64.powf(-value) } else { value };
        let noise = chance.magnitude(1e-5..1e-2) * height.min(0.3);
        let unit_noise = shared_noise(chance, axis.len(), zero_fill);
        let values = truth.iter().zip(unit_noise).map(|(value, unit)| shown(*value) + noise * unit).collect();

        let all = Vec::from_iter(maxima(&truth));
        let prominences =
            Vec::from_iter(all.iter().map(|top| (shown(truth[top.index]) - shown(truth[top.valley])).abs()));
        let least = (PLAIN_SHARE * prominences.iter().copied().fold(0.0, f64::max)).max(PLAIN_OVER_NOISE * noise);
        let plain = all.iter().zip(prominences).filter(|(_, prominence)| *prominence > least);
        let plain_tops = plain.map(|(top, _)| axis.at(top.index)).collect();
        let tops = all.iter().map(|top| axis.at(top.index)).collect();
        Self { axis, quantity, values, fwhm, tops, plain_tops }
    }

    fn table(&self) -> PeakTable {
        peaks(&processed(self.axis.clone(), self.values.clone(), self.quantity, ""), USUAL_THRESHOLD)
    }
}

struct Outcome {
    /// Of the plain lines.
    share_listed: f64,
    false_peaks: usize,
    doubts_noise: bool,
}

impl Outcome {
    fn of(seed: u64) -> Self {
        let gas = Gas::draw(seed);
        let table = gas.table();
        let listed: Vec<f64> = table.peaks.iter().map(|peak| peak.position).collect();
        let is_among = |x: f64, others: &[f64]| others.iter().any(|other| (other - x).abs() < 0.7 * gas.fwhm);
        let missed = gas.plain_tops.iter().filter(|top| !is_among(**top, &listed)).count();
        Self {
            share_listed: 1.0 - missed as f64 / gas.plain_tops.len().max(1) as f64,
            false_peaks: listed.iter().filter(|peak| !is_among(**peak, &gas.tops)).count(),
            doubts_noise: table.notes.iter().any(|note| note.kind() == NoteKind::NoiseOrLines),
        }
    }
}

#[test]
fn dense_lines_are_listed_or_the_noise_is_doubted() {
    let outcomes: Vec<Outcome> = seeds(100, 3000).into_par_iter().map(Outcome::of).collect();
    let count = |is_meant: &dyn Fn(&Outcome) -> bool| outcomes.iter().filter(|outcome| is_meant(outcome)).count();
    let warned = count(&|outcome| outcome.doubts_noise);
    let silent_under = |share: f64| count(&|outcome| !outcome.doubts_noise && outcome.share_listed < share);
    let false_peaks: usize = outcomes.iter().map(|outcome| outcome.false_peaks).sum();
    let total = outcomes.len();
    println!("{total} gases: {warned} warned, {false_peaks} false peaks; with no warning, of the plain lines");
    println!("{} list under 95% and {} under 80%", silent_under(0.95), silent_under(0.8));
    assert!(10 * warned < total);
    assert!(50 * silent_under(0.8) <= total);
    assert!(20 * false_peaks < total);
}

#[test]
fn zeros_that_pad_a_gas_change_no_row() {
    for mut gas in (0..20).map(Gas::draw).filter(|gas| gas.quantity.has_dips()) {
        let plain = gas.table();
        gas.values.extend([0.0; 60]);
        gas.axis = Axis::stepped(gas.axis.first(), gas.axis.mean_step(), gas.values.len());
        let padded = gas.table();
        assert_eq!(padded.peaks.len(), plain.peaks.len());
        assert!(padded.peaks.iter().zip(&plain.peaks).all(|(one, other)| (one.area / other.area - 1.0).abs() < 0.01));
    }
}

#[test]
fn noise_alone_is_not_taken_for_dense_lines() {
    let rows_of = |seed: u64| {
        let chance = &mut Chance::seeded(seed);
        let zero_fill = chance.one_of(&[1, 2, 4, 8]);
        let axis = Axis::stepped(600.0, 1.0, zero_fill * chance.magnitude(200.0..4000.0) as usize);
        let quantity = chance.one_of(&[Quantity::Transmittance, Quantity::Absorbance, Quantity::SingleBeam]);
        let rms = chance.magnitude(1e-5..2e-3);
        let values = shared_noise(chance, axis.len(), zero_fill).iter().map(|noise| 0.3 + rms * noise).collect();
        let table = peaks(&processed(axis, values, quantity, ""), USUAL_THRESHOLD);
        assert!(table.notes.iter().all(|note| note.kind() != NoteKind::NoiseOrLines), "seed {seed}");
        table.peaks.len()
    };
    let rows: Vec<usize> = seeds(100, 3000).into_par_iter().map(rows_of).collect();
    let false_peaks: usize = rows.iter().sum();
    println!("{false_peaks} false peaks in {} spectra of noise, at most {:?} in one", rows.len(), rows.iter().max());
    assert!(20 * false_peaks < rows.len());
}
