//! The sums over a group's scans, from which their mean and their trend follow.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::template::AlignedScan;
use crate::dsp::scan::drift::Drift;

#[derive(Debug, Clone)]
pub struct RunningSum {
    pub count: u64,
    sum: Arc<Vec<f64>>,
    /// Of each scan times the number of those that were added before it.
    timed_sum: Arc<Vec<f64>>,
    /// How many more scans reach a sample than the one before it, wherever that is not 0.
    coverage_changes: BTreeMap<usize, i64>,
    /// The samples that every scan reaches.
    pub shared: Range<usize>,
    /// The samples that any scan reaches.
    pub covered: Range<usize>,
    pub mean_drift: Drift,
}

impl RunningSum {
    pub fn of(first: &AlignedScan) -> Self {
        Self {
            count: 1,
            sum: Arc::clone(&first.samples),
            timed_sum: Arc::new(vec![0.0; first.samples.len()]),
            coverage_changes: BTreeMap::from([(first.covered.start, 1), (first.covered.end, -1)]),
            shared: first.covered.clone(),
            covered: first.covered.clone(),
            mean_drift: first.drift,
        }
    }

    pub fn add(&mut self, scan: &AlignedScan) {
        let time = self.count as f64;
        let sums = Arc::make_mut(&mut self.sum).iter_mut().zip(Arc::make_mut(&mut self.timed_sum).iter_mut());
        for ((sum, timed_sum), sample) in sums.zip(scan.samples.iter()) {
            *sum += sample;
            *timed_sum += time * sample;
        }
        let Range { start, end } = scan.covered;
        *self.coverage_changes.entry(start).or_default() += 1;
        *self.coverage_changes.entry(end).or_default() -= 1;
        self.shared = self.shared.start.max(start)..self.shared.end.min(end);
        self.covered = self.covered.start.min(start)..self.covered.end.max(end);
        self.count += 1;
        self.mean_drift.blend(&scan.drift, 1.0 / self.count as f64);
    }

    /// At each sample, of the scans that reach it. It has no drift.
    pub fn mean(&self) -> Vec<f64> {
        let mut mean = self.sum.to_vec();
        let mut scans = 0;
        let changes = &self.coverage_changes;
        for ((start, change), end) in changes.iter().zip(changes.keys().skip(1)) {
            scans += change;
            let share = 1.0 / scans.max(1) as f64;
            mean[*start..*end].iter_mut().for_each(|sum| *sum *= share);
        }
        mean
    }

    /// Σ(t − t̄)² over the scans. A slope has the variance of one scan's noise over this.
    pub fn leverage(&self) -> f64 {
        let count = self.count as f64;
        count * (count * count - 1.0) / 12.0
    }

    /// The change from one scan to the next, by least squares. It is zero where not every scan reaches.
    pub fn slope(&self) -> Vec<f64> {
        let mean_time = (self.count - 1) as f64 / 2.0;
        let scale = 1.0 / self.leverage();
        let mut slope = vec![0.0; self.sum.len()];
        for index in self.shared.clone() {
            slope[index] = scale * (self.timed_sum[index] - mean_time * self.sum[index]);
        }
        slope
    }
}
