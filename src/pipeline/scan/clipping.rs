//! Noticing samples that have reached or passed the converter's limits.

use super::flaw::Flaw;
use super::prepared::Readings;
use super::working::WorkingScan;
use crate::dsp::scan::burst::Excursion;
use crate::dsp::scan::converter::{converter_step, has_flat_top, usual_limits_reached};
use crate::dsp::scan::survey::Survey;
use crate::model::Interval;

pub fn detect(scan: &mut WorkingScan, converter: Option<Interval>) {
    // A range that was stated for the unsigned values says nothing of the signed ones.
    let converter = converter.filter(|range| range.low < 0.0 || !scan.readings.was_wrapped);
    let survey = scan.survey();
    let extremes = Interval { low: survey.low, high: survey.high };
    let step = converter_step(scan.samples());
    let is_at_usual_limit =
        if converter.is_none() { usual_limits_reached(extremes, survey.mean, step) } else { [false; 2] };
    let is_within = |range: Interval| range.contains(extremes.low) && range.contains(extremes.high);

    if !converter.is_none_or(is_within) {
        scan.mark(Flaw::BeyondRange);
    } else if reaches_limit(scan.samples(), survey, scan.burst(), converter, step) {
        scan.mark(Flaw::Clipped);
    }
    scan.readings = Readings { extremes, step, is_at_usual_limit, ..scan.readings };
}

/// Whether one scan shows by itself that it is clipped.
pub fn is_clipped(samples: &[f64], survey: &Survey, burst: &Excursion, converter: Option<Interval>) -> bool {
    reaches_limit(samples, survey, burst, converter, converter_step(samples))
}

/// An amplifier can saturate before the converter does, so a flat top counts even within a known range.
fn reaches_limit(samples: &[f64], survey: &Survey, burst: &Excursion, converter: Option<Interval>, step: f64) -> bool {
    let is_at_limit = converter.is_some_and(|range| survey.low <= range.low || survey.high >= range.high);
    is_at_limit || has_flat_top(samples, survey, burst, step)
}
