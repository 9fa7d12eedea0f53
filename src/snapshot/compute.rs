//! Computing the readouts that the console has asked for.

use std::sync::Arc;

use super::curve::Curve;
use super::moment::Snapshot;
use super::readouts::{CompareWith, Detail, Overlay, Readouts, Topic, ViewRequest};
use crate::analysis::{self, HundredPercentLine, LineStarts, SignalLevel, USUAL_THRESHOLD};
use crate::dsp::fourier::line_shape::{LineShape, OVERSAMPLING};
use crate::model::{Axis, Error, Result, Scan, Spectrum};
use crate::pipeline::{ProcessedSpectrum, TransformPlan, comparable_to, values_on};

/// A fit in the console is of the most prominent peaks, so that it keeps up with the scans.
const MAX_FITTED: usize = 40;
/// The instrument function is drawn out to so many 1/L.
const PROFILE_REACH: usize = 10;
/// The window is drawn from so many points on each side.
const WINDOW_POINTS: u32 = 512;

impl Readouts {
    /// Those of `snapshot`, whose last few scans are `recent`.
    pub fn compute(snapshot: &Snapshot, recent: &[Scan], request: &ViewRequest) -> Self {
        let mut readouts = Self {
            topic: request.topic,
            detail: request.topic.map(|topic| detail(topic, snapshot, recent)),
            ..Self::default()
        };
        let Some(processed) = snapshot.processed() else { return readouts };
        let spectrum = &processed.spectrum;
        readouts.peak_table = match request.lists_peaks {
            true => analysis::peaks(processed, USUAL_THRESHOLD),
            false => analysis::peaks_to_label(processed),
        };
        readouts.signal_to_noise = analysis::signal_to_noise(processed);
        readouts.line_shape = processed.transform().map(|transform| LineShape::of(&transform.taper));
        if let Some(compare_with) = &request.compare_with {
            readouts.overlay = overlay(compare_with, spectrum, snapshot);
        }
        if let Some(overlay) = readouts.overlay.as_ref().filter(|_| request.subtracts) {
            let range_with_light = snapshot.spectrum().map(|curve| curve.range_with_light);
            let difference = difference(spectrum, &overlay.curve.spectrum);
            readouts.difference = Some(Curve::with_light_in(Arc::new(difference), range_with_light));
        }
        readouts
    }
}

fn overlay(compare_with: &CompareWith, spectrum: &Spectrum, snapshot: &Snapshot) -> Option<Overlay> {
    let comparable = |candidate: &Arc<Spectrum>, name: &str| {
        Some(Overlay { curve: Curve::of(comparable_to(spectrum, candidate)?), name: name.into() })
    };
    match compare_with {
        CompareWith::Pinned(pinned) => comparable(pinned, ""),
        CompareWith::Vendor => {
            snapshot.source.vendor_spectra.iter().find_map(|stored| comparable(&stored.spectrum, &stored.name))
        }
    }
}

fn difference(spectrum: &Spectrum, subtracted: &Spectrum) -> Spectrum {
    let pairs = spectrum.values().iter().zip(values_on(subtracted, spectrum));
    spectrum.with_values(pairs.map(|(value, subtracted_value)| value - subtracted_value).collect())
}

fn detail(topic: Topic, snapshot: &Snapshot, recent: &[Scan]) -> Result<Detail> {
    let instrument = &snapshot.source.instrument;
    Ok(match topic {
        Topic::LineShape => line_shape(plan_of(snapshot)?),
        Topic::Phase => {
            let plan = plan_of(snapshot)?;
            Detail::Phase { ranking: plan.phase_ranking(), phase: Curve::of(Arc::new(plan.phase_where_light())) }
        }
        Topic::Alignment => {
            let last_scan = recent.last().ok_or_else(|| lacks("scans", snapshot))?;
            let level = SignalLevel::of(last_scan, instrument)?;
            Detail::Alignment { burst: Curve::of(Arc::clone(&level.burst)), level }
        }
        Topic::Noise => {
            let HundredPercentLine { line, rms } = HundredPercentLine::of(recent, &snapshot.settings, instrument)?;
            Detail::Noise { rms, line: Curve::of(line) }
        }
        Topic::Fit(shape) => {
            let starts = LineStarts::Peaks { threshold: USUAL_THRESHOLD, at_most: Some(MAX_FITTED) };
            Detail::Fit(analysis::fit(processed_of(snapshot)?, shape, starts)?)
        }
    })
}

/// Why a view that needs `what` has nothing to show.
fn lacks(what: &str, snapshot: &Snapshot) -> Error {
    Error::Data(match snapshot.result {
        None => "waiting for the first scan".into(),
        Some(_) => format!("this view needs {what}"),
    })
}

fn processed_of(snapshot: &Snapshot) -> Result<&ProcessedSpectrum> {
    match &snapshot.result {
        Some(Ok(shown)) => Ok(&shown.processed),
        Some(Err(error)) => Err(error.clone()),
        None => Err(lacks("a spectrum", snapshot)),
    }
}

fn plan_of(snapshot: &Snapshot) -> Result<&TransformPlan> {
    processed_of(snapshot)?.plan.as_deref().ok_or_else(|| lacks("an interferogram that is being transformed", snapshot))
}

/// A curve that is symmetric about 0, from its right half, which ends at `reach`.
fn mirrored(half: &[f64], reach: f64) -> Arc<Curve> {
    let values: Vec<f64> = half.iter().rev().chain(&half[1..]).copied().collect();
    let axis = Axis::Even { first: -reach, last: reach, len: values.len() };
    Curve::of(Arc::new(Spectrum::interferogram(axis, values)))
}

fn line_shape(plan: &TransformPlan) -> Detail {
    let taper = &plan.transform.taper;
    let length = plan.transform.geometry.length();
    let window: Vec<f64> = (0..=WINDOW_POINTS).map(|i| taper.at(f64::from(i) / f64::from(WINDOW_POINTS))).collect();
    let profile = LineShape::of(taper).profile;
    Detail::LineShape {
        window: mirrored(&window, length),
        instrument_function: mirrored(&profile[..=PROFILE_REACH * OVERSAMPLING], PROFILE_REACH as f64 / length),
    }
}
