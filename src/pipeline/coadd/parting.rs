//! Deciding whether the records of a measurement each hold two sweeps, end to end.
//!
//! A knock can hide the second burst of one record, or look like one. So the first records vote, and all are
//! treated alike.

use std::sync::Arc;

use super::sorter::POOL_SCANS;
use crate::dsp::scan::two_sweeps::has_two_sweeps;
use crate::model::MIN_SCAN_POINTS;
use crate::pipeline::scan::PreparedScan;
use crate::settings::SweepsPerRecord;

/// The vote ends early once the records that are kept for it have so many samples.
const MAX_SAMPLES_KEPT: usize = 1 << 22;

#[derive(Debug, Clone)]
pub struct Record {
    pub number: u64,
    pub scan: Arc<PreparedScan>,
}

#[derive(Debug, Clone)]
pub struct Parting {
    setting: SweepsPerRecord,
    /// The records so far, until the vote is over.
    voters: Option<Vec<Record>>,
    votes_for_two: usize,
    /// Whether records are being parted.
    pub parts: bool,
}

impl Parting {
    pub fn new(setting: SweepsPerRecord) -> Self {
        let voters = (setting == SweepsPerRecord::Auto).then(Vec::new);
        Self { setting, voters, votes_for_two: 0, parts: setting == SweepsPerRecord::Two }
    }

    /// Whether it was guessed that the records hold two sweeps.
    pub fn is_guessed(&self) -> bool {
        self.parts && self.setting == SweepsPerRecord::Auto
    }

    /// Whether a mean of whole records, which has less noise, may yet show that they hold two sweeps.
    pub fn is_open_to_evidence(&self) -> bool {
        !self.parts && self.setting == SweepsPerRecord::Auto
    }

    /// Counts a record's vote. If that turns the decision, gives all records so far, to be sorted afresh.
    pub fn vote(&mut self, record: &Record) -> Option<Vec<Record>> {
        let voters = self.voters.as_mut()?;
        voters.push(record.clone());
        self.votes_for_two += usize::from(has_two_sweeps(&record.scan.samples, &record.scan.survey));
        let parts = 3 * self.votes_for_two > voters.len();
        let to_sort_afresh = (parts != self.parts).then(|| voters.clone());
        self.parts = parts;
        if voters.len() == POOL_SCANS || voters.len() >= 3 && voters.len() * record.scan.len() > MAX_SAMPLES_KEPT {
            self.voters = None;
        }
        to_sort_afresh
    }

    /// The sweeps of a record.
    pub fn sweeps_of(&self, scan: &Arc<PreparedScan>) -> Vec<Arc<PreparedScan>> {
        if self.parts && scan.len() >= 2 * MIN_SCAN_POINTS {
            scan.parted().map(Arc::new).into()
        } else {
            vec![Arc::clone(scan)]
        }
    }
}
