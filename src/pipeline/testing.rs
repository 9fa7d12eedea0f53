//! Short ways through the pipeline, for tests.

use std::sync::Arc;

use super::coadd::MeasurementScans;
use super::job::{Beam, Inputs};
use super::processed::ProcessedSpectrum;
use super::run::Pipeline;
use crate::dsp::testing::{SAMPLES_PER_CM, rms};
use crate::model::{Axis, Instrument, Length, NoteKind, Quantity, Result, Scan, Spectrum, Unit};
use crate::settings::Settings;

/// From text such as `phase=none zero-fill=4`.
pub fn settings(text: &str) -> Settings {
    let mut settings = Settings::default();
    for (name, value) in text.split_whitespace().filter_map(|pair| pair.split_once('=')) {
        settings.set(name, value).unwrap();
    }
    settings
}

/// The scans, numbered from 1 and co-added.
pub fn beam(scans: Vec<Scan>, settings_text: &str) -> Beam {
    let instrument = Instrument { step: Some(Length::from_cm(1.0 / SAMPLES_PER_CM)), ..Instrument::default() };
    let scans: Vec<Scan> = (1..).zip(scans).map(|(number, scan)| Scan { number, ..scan }).collect();
    let mut measurement = MeasurementScans::of_scans(&scans, Arc::new(settings(settings_text)), instrument);
    Beam::Interferogram(measurement.interferogram().unwrap())
}

pub fn run(sample: Beam, background: Option<Beam>, settings_text: &str) -> Result<ProcessedSpectrum> {
    let settings = settings(settings_text);
    Pipeline::default().run(&Inputs { sample, background, slit: settings.slit.clone() }, &settings)
}

/// The spectrum of one scan.
pub fn transformed(samples: Vec<f64>, settings_text: &str) -> ProcessedSpectrum {
    run(beam(vec![Scan::new(samples)], settings_text), None, settings_text).unwrap()
}

/// What the stages make of a spectrum in wavenumbers.
pub fn processed(axis: Axis, values: Vec<f64>, quantity: Quantity, settings_text: &str) -> ProcessedSpectrum {
    let spectrum = Spectrum::new(axis, values, Unit::Wavenumber, quantity);
    run(Beam::Spectrum(Arc::new(spectrum)), None, settings_text).unwrap()
}

pub fn value_at(result: &ProcessedSpectrum, x: f64) -> f64 {
    result.spectrum.values()[result.spectrum.axis.nearest(x)]
}

pub fn has_note(result: &ProcessedSpectrum, kind: NoteKind) -> bool {
    result.notes.iter().any(|note| note.kind() == kind)
}

/// The kinds of its warnings, in order.
pub fn warnings(result: &ProcessedSpectrum) -> Vec<NoteKind> {
    result.notes.iter().filter(|note| note.is_warning()).map(|note| note.kind()).collect()
}

/// RMS of the difference from 900 to 3500 cm⁻¹, over the peak.
pub fn error(ours: &ProcessedSpectrum, truth: &ProcessedSpectrum) -> f64 {
    assert_eq!(ours.spectrum.axis, truth.spectrum.axis);
    let (ours, truth) = (&ours.spectrum, &truth.spectrum);
    let differences = truth.axis.between(900.0, 3500.0).map(|i| ours.values()[i] - truth.values()[i]);
    rms(differences) / truth.highest()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
