//! Processing a random measurement, and classing the result against the truth.

use std::sync::Arc;

use super::case::Case;
use super::mishap::Kind;
use crate::dsp::testing::{SAMPLES_PER_CM, rms};
use crate::model::{Direction, Note, NoteKind, RESOLUTION_TIMES_PATH, Scan};
use crate::pipeline::coadd::{Interferogram, Sweep};
use crate::pipeline::scan::prepare;
use crate::pipeline::testing::{run, settings};
use crate::pipeline::{Beam, MeasurementScans, ProcessedSpectrum, Screening};

/// A result is right if its RMS error is under so many times the plain mean's, plus this share of the peak.
const TIMES_PLAIN_MEAN: f64 = 2.0;
const SHARE_OF_PEAK: f64 = 3e-4;
/// The error is taken where the source has this share of its light.
const SHARE_WITH_LIGHT: f64 = 0.1;
/// Samples at the ends that are left unused, so that every result has one resolution whatever the jitter.
const UNUSED_SAMPLES: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Right,
    Warned,
    Refused,
    SilentlyWrong,
}

#[derive(Debug)]
pub struct Trial {
    pub class: Class,
    /// The error over the most that a right result has.
    pub error: f64,
    pub notes: Vec<Note>,
    pub screening: Screening,
}

impl Trial {
    pub fn of(case: &Case) -> Self {
        let mut measurement = MeasurementScans::of_scans(&case.scans, Arc::new(settings("")), case.instrument());
        let screening = measurement.screening();
        let Ok(coadded) = measurement.interferogram() else {
            return Self { class: Class::Refused, error: f64::NAN, notes: Vec::new(), screening };
        };
        // Where ZPD is taken to lie further on, a user would still get a spectrum, of a lower resolution.
        let at_resolution = |halvings: usize| {
            let reach = (case.bench.after - UNUSED_SAMPLES) >> halvings;
            let text = format!("resolution={}", RESOLUTION_TIMES_PATH * SAMPLES_PER_CM / reach as f64);
            Some((run(Beam::Interferogram(Arc::clone(&coadded)), None, &text).ok()?, text))
        };
        let Some((result, text)) = (0..6).find_map(at_resolution) else {
            assert!(run(Beam::Interferogram(coadded), None, "").is_err());
            return Self { class: Class::Refused, error: f64::NAN, notes: Vec::new(), screening };
        };

        let ideal = std::slice::from_ref(&case.ideal);
        let truth = run(unjudged(case, ideal, ideal), None, &format!("{text} phase=none")).unwrap();
        let plain = run(unjudged(case, &case.plain_means, &case.noiseless), None, &text).unwrap();
        // At the very Nyquist limit a wave's samples depend on its phase, so no method can tell its light.
        let is_measured =
            |wavenumber: f64| case.bench.source(wavenumber) > SHARE_WITH_LIGHT && wavenumber < 0.49 * SAMPLES_PER_CM;
        let error_of = |result: &ProcessedSpectrum| {
            let points = truth.spectrum.points().zip(result.spectrum.values());
            let with_light = points.filter(|((wavenumber, _), _)| is_measured(*wavenumber));
            rms(with_light.map(|((_, true_value), value)| value - true_value))
        };
        let error =
            error_of(&result) / (TIMES_PLAIN_MEAN * error_of(&plain) + SHARE_OF_PEAK * truth.spectrum.highest());
        let is_told = result
            .notes
            .iter()
            .any(|note| note.is_warning() || note.kind() == NoteKind::Nonlinear && case.has(Kind::Nonlinearity));
        let class = if error < 1.0 {
            Class::Right
        } else if is_told {
            Class::Warned
        } else {
            Class::SilentlyWrong
        };
        Self { class, error, notes: result.notes, screening }
    }

    pub fn has_warning(&self) -> bool {
        self.notes.iter().any(Note::is_warning)
    }
}

/// The `sweeps` as they are, with their bursts where the `noiseless` ones have them, so that nothing under test has a hand in them.
fn unjudged(case: &Case, sweeps: &[Vec<f64>], noiseless: &[Vec<f64>]) -> Beam {
    let settings = settings("repair-spikes=false");
    let prepared =
        |samples: &Vec<f64>| prepare(&Scan::new(samples.clone()), &settings, &case.instrument(), None).unwrap();
    let sweep_of = |(way, samples): (usize, &Vec<f64>)| {
        let mut mean = prepared(samples);
        mean.burst = prepared(&noiseless[way]).burst;
        mean.given_zpd = (sweeps == noiseless).then_some(case.bench.after);
        mean.direction = Direction::backward_if(way == 1);
        Sweep { mean, scans: ((case.bench.scans + sweeps.len() - 1 - way) / sweeps.len()) as u64 }
    };
    let sweeps = sweeps.iter().enumerate().map(sweep_of).collect();
    let step = 1.0 / SAMPLES_PER_CM;
    Beam::Interferogram(Arc::new(Interferogram {
        step,
        gain: 1.0,
        sweeps,
        screening: Screening::default(),
        notes: Vec::new(),
    }))
}
