//! The pipeline against mathematics and the published values.

mod coadding;
mod phase;
mod sharpening;

use std::sync::Arc;

use super::{Beam, Inputs, Outcome, Pipeline, Series};
use crate::dsp::testing::RATE;
use crate::model::{Axis, Instrument, Length, Quantity, Result, Scan, Spectrum, Unit};
use crate::settings::Settings;

/// From text such as `phase=none zero-fill=4`.
fn settings(text: &str) -> Settings {
    let mut settings = Settings::default();
    text.split_whitespace()
        .filter_map(|pair| pair.split_once('='))
        .for_each(|(name, value)| settings.set(name, value).unwrap());
    settings
}

fn beam(scans: Vec<Scan>, text: &str) -> Beam {
    let instrument = Instrument { step: Some(Length::from_cm(1.0 / RATE)), ..Instrument::default() };
    let scans: Vec<Scan> = (1..).zip(scans).map(|(number, scan)| Scan { number, ..scan }).collect();
    Series::of_scans(&scans, Arc::new(settings(text)), instrument).beam().unwrap()
}

fn run(sample: Beam, background: Option<Beam>, text: &str) -> Result<Outcome> {
    let settings = settings(text);
    Pipeline::default().run(&Inputs { sample, background, slit: settings.slit.clone() }, &settings)
}

fn transformed(samples: Vec<f64>, text: &str) -> Outcome {
    run(beam(vec![Scan::new(samples)], text), None, text).unwrap()
}

fn processed(axis: Axis, values: Vec<f64>, quantity: Quantity, text: &str) -> Outcome {
    run(Beam::Spectrum(Arc::new(Spectrum { axis, values, unit: Unit::Wavenumber, quantity })), None, text).unwrap()
}

fn value_at(outcome: &Outcome, x: f64) -> f64 {
    outcome.spectrum.values[outcome.spectrum.axis.nearest(x)]
}

/// RMS of the difference from 900 to 3500 cm⁻¹, over the peak.
fn error(ours: &Outcome, truth: &Outcome) -> f64 {
    assert_eq!(ours.spectrum.axis, truth.spectrum.axis);
    let (ours, truth) = (&ours.spectrum, &truth.spectrum);
    crate::dsp::testing::rms(truth.axis.between(900.0, 3500.0).map(|i| ours.values[i] - truth.values[i]))
        / truth.values.iter().copied().fold(0.0, f64::max)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
