//! From samples taken wherever a stage happened to be, to samples at even steps of its position.

use crate::dsp::numerics::interpolate::Spline;
use crate::dsp::numerics::statistics::quantile;
use crate::model::text::round_to;

/// Readings within this share of the mean gap are averaged: two at nearly one place would send a
/// spline far out between them.
const SAME_PLACE: f64 = 0.2;
/// With fewer gaps than this between its readings, the stage has hardly moved.
const MIN_GAPS: usize = 8;
/// The stage's own steps are even if nine tenths of them agree to this share.
const EVEN_TOLERANCE: f64 = 1e-6;
/// A gap of more than so many usual ones is a jump.
const MAX_GAP: f64 = 16.0;
/// The most samples that are made for each reading.
const MAX_SAMPLES_PER_READING: f64 = 16.0;
/// This share of a step is added to the span, so that rounding does not lose the last sample.
const ROUNDING_ALLOWANCE: f64 = 1e-3;

/// Samples at even steps of a stage's position.
pub struct EvenSamples {
    pub values: Vec<f64>,
    /// In units of position.
    pub spacing: f64,
    /// The widest gap between positions, over the usual one.
    pub widest_gap: f64,
}

/// The detector's signal at one position of the stage.
#[derive(Clone, Copy)]
struct Reading {
    position: f64,
    signal: f64,
}

/// The gaps between neighbouring positions, in units of position.
struct Gaps {
    /// The median.
    usual: f64,
    widest: f64,
    are_even: bool,
}

impl Gaps {
    /// `None` if there are too few.
    fn between(rising_positions: &[f64]) -> Option<Self> {
        let mut gaps: Vec<f64> = rising_positions.array_windows().map(|[one, next]| next - one).collect();
        if gaps.len() < MIN_GAPS {
            return None;
        }
        let [narrow, usual, wide, widest] = [0.05, 0.5, 0.95, 1.0].map(|share| quantile(&mut gaps, share));
        Some(Self { usual, widest, are_even: wide - narrow < EVEN_TOLERANCE * usual })
    }

    /// The stage's own step if that is even, and else the power of two below the usual one, so that
    /// scans agree on it.
    fn natural_spacing(&self) -> f64 {
        if self.are_even { round_to(self.usual, 7) } else { self.usual.log2().floor().exp2() }
    }
}

/// `signal` at rising positions `spacing` apart, or at a spacing that suits the stage; samples at one
/// position are averaged. `None` if the stage hardly moved, or jumped.
pub fn at_positions(signal: &[f64], positions: &[f64], spacing: Option<f64>) -> Option<EvenSamples> {
    let mut readings: Vec<Reading> =
        positions.iter().zip(signal).map(|(&position, &signal)| Reading { position, signal }).collect();
    readings.sort_by(|one, other| one.position.total_cmp(&other.position));
    let merged = merge_close_readings(&readings)?;
    let positions: Vec<f64> = merged.iter().map(|reading| reading.position).collect();
    let gaps = Gaps::between(&positions)?;
    let spacing = spacing.unwrap_or(gaps.natural_spacing());

    let first = positions[0];
    let steps = (positions[positions.len() - 1] - first) / spacing + ROUNDING_ALLOWANCE;
    let can_be_bridged = gaps.widest <= MAX_GAP * gaps.usual && steps < MAX_SAMPLES_PER_READING * merged.len() as f64;
    if !can_be_bridged {
        return None;
    }
    let spline = Spline::new(positions, merged.iter().map(|reading| reading.signal).collect());
    let values = (0..=steps as usize).map(|i| spline.at(first + spacing * i as f64)).collect();
    Some(EvenSamples { values, spacing, widest_gap: gaps.widest / gaps.usual })
}

/// The `sorted` readings, with each cluster replaced by its mean. `None` if there are none.
fn merge_close_readings(sorted: &[Reading]) -> Option<Vec<Reading>> {
    let mean_gap = (sorted.last()?.position - sorted[0].position) / sorted.len() as f64;
    let mut merged = Vec::new();
    let mut remaining = sorted;
    while let Some(first) = remaining.first() {
        let cluster_end = first.position + SAME_PLACE * mean_gap;
        let count = remaining.partition_point(|reading| reading.position <= cluster_end).max(1);
        let (cluster, later) = remaining.split_at(count);
        merged.push(Reading {
            position: cluster.iter().map(|reading| reading.position).sum::<f64>() / count as f64,
            signal: cluster.iter().map(|reading| reading.signal).sum::<f64>() / count as f64,
        });
        remaining = later;
    }
    Some(merged)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::rms;

    #[test]
    fn uneven_positions_in_either_order_give_even_samples() {
        let signal_at = |position: f64| (position / 3.0).sin();
        let positions: Vec<f64> = (0..500).rev().map(|i| 1.3 * f64::from(i) + 0.3 * f64::from(i).sin()).collect();
        let signal: Vec<f64> = positions.iter().copied().map(signal_at).collect();
        let even = at_positions(&signal, &positions, None).unwrap();
        assert_eq!(even.spacing, 1.0);
        let errors = even.values.iter().enumerate().map(|(i, value)| value - signal_at(i as f64));
        assert!(rms(errors) < 1e-3);
    }
}
