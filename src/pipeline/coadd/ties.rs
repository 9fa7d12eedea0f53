//! Clipping that no one scan shows: an extreme that noise should vary, and that is the same in many.

use std::f64::consts::TAU;

use crate::pipeline::scan::Readings;

/// Equal extremes are clipping if they would come by chance less often than this.
const MAX_CHANCE: f64 = 1e-3;
/// They may be, if they would come less often than this.
const MAX_CHANCE_IF_SUSPECT: f64 = 0.2;
/// Evenly spread noise has a range of so many times its RMS: the root of 12.
const RANGE_OF_EVEN_NOISE: f64 = 3.464;

/// The farthest that any scan has gone in one direction.
#[derive(Debug, Clone, Copy)]
struct Record {
    /// With its sign turned, if it is the lowest.
    value: f64,
    /// How many scans have reached it.
    scans: u64,
    is_usual_limit: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Extremes {
    records: [Record; 2],
    /// The converter's.
    step: f64,
    scans: u64,
    /// Whether any scan's values were signed ones that came as unsigned.
    pub were_wrapped: bool,
}

impl Default for Extremes {
    fn default() -> Self {
        Self {
            records: [Record { value: f64::NEG_INFINITY, scans: 0, is_usual_limit: false }; 2],
            step: 0.0,
            scans: 0,
            were_wrapped: false,
        }
    }
}

impl Extremes {
    pub fn add(&mut self, readings: &Readings) {
        let values = [-readings.extremes.low, readings.extremes.high];
        for ((record, value), is_usual_limit) in self.records.iter_mut().zip(values).zip(readings.is_at_usual_limit) {
            if value > record.value {
                *record = Record { value, scans: 1, is_usual_limit };
            } else if value == record.value {
                record.scans += 1;
            }
        }
        self.step = self.step.max(readings.step);
        self.scans += 1;
        self.were_wrapped |= readings.was_wrapped;
    }

    /// The value at which the scans are clipped, if they are. `noise` is the RMS of one scan's, where it is known.
    pub fn clipped_at(&self, noise: Option<f64>) -> Option<f64> {
        let chance_of = |record: &Record| {
            // A scan that was sent twice ties with itself.
            let has_ties = record.scans > 2 || record.scans == self.scans;
            noise.filter(|_| has_ties).map_or(1.0, |noise| self.chance_of_ties(record.scans, noise))
        };
        let [lowest, highest] = &self.records;
        let is_clipped =
            lowest.is_usual_limit || highest.is_usual_limit || chance_of(lowest) * chance_of(highest) < MAX_CHANCE;
        let is_at_bottom = !highest.is_usual_limit && (lowest.is_usual_limit || lowest.scans > highest.scans);
        is_clipped.then_some(if is_at_bottom { 0.0 - lowest.value } else { highest.value })
    }

    /// How likely noise of so much RMS is to give the same extreme in so many scans. Noise that has a bound, as
    /// dither has, reaches it the more often the more scans there are.
    fn chance_of_ties(&self, tied_scans: u64, noise: f64) -> f64 {
        let chance_of_same_value = self.step / noise;
        if tied_scans == self.scans {
            let chance_at_mode = (chance_of_same_value / TAU.sqrt()).min(1.0);
            return chance_at_mode.powf((tied_scans - 1) as f64);
        }
        let expected_at_bound = self.scans as f64 * chance_of_same_value / RANGE_OF_EVEN_NOISE;
        let chance_of_another = |tie: u64| chance_of_same_value.max(expected_at_bound / tie as f64).min(1.0);
        (2..=tied_scans).map(chance_of_another).product()
    }

    /// The extreme that every scan has, where noise of so much RMS would seldom give that. Alone it proves nothing.
    pub fn suspect_limit(&self, noise: f64) -> Option<f64> {
        let is_suspect = |record: &Record| {
            record.scans == self.scans && self.chance_of_ties(record.scans, noise) < MAX_CHANCE_IF_SUSPECT
        };
        let [lowest, highest] = &self.records;
        is_suspect(highest).then_some(highest.value).or(is_suspect(lowest).then_some(0.0 - lowest.value))
    }

    /// Whether most scans have the same extreme, which a coarse converter gives too.
    pub fn are_often_tied(&self) -> bool {
        self.records.iter().any(|record| record.scans > 1 && 2 * record.scans > self.scans)
    }
}
