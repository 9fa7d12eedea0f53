//! Noticing a burst that has reached the converter's limit.

use super::prepared::Flaw;
use super::working::WorkingScan;
use crate::dsp::scan::burst::{Excursion, Survey};
use crate::model::Interval;

/// So many samples of exactly the extreme value make a flat top.
const FLAT_TOP: usize = 3;

pub fn detect(scan: &mut WorkingScan, converter: Option<Interval>) {
    if is_clipped(scan.samples(), scan.survey(), scan.burst(), converter) {
        scan.mark(Flaw::Clipped);
    }
}

/// Without the converter's range, clipping shows as a burst with a flat top.
pub fn is_clipped(samples: &[f64], survey: &Survey, burst: &Excursion, converter: Option<Interval>) -> bool {
    if let Some(converter) = converter {
        return survey.low <= converter.low || survey.high >= converter.high;
    }
    let reach = burst.width.max(64);
    let around_burst = &samples[burst.index.saturating_sub(reach)..(burst.index + reach).min(samples.len())];
    let is_flat_at = |extreme: f64| {
        let belongs_to_burst = (extreme - survey.mean).abs() > 0.5 * burst.amplitude;
        belongs_to_burst && around_burst.iter().filter(|y| **y == extreme).count() >= FLAT_TOP
    };
    burst.is_burst && (is_flat_at(survey.low) || is_flat_at(survey.high))
}
