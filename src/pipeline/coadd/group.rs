//! Scans that are like each other, and their sum.
//!
//! A scan joins if it is like one of the latest members. So a group follows a sample that changes steadily, however
//! far that goes, and does not follow a jump.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use super::change::{self, Change, GainHistory};
use super::entry::{Entry, Label, MAX_NAMED_SCANS};
use super::rules::ScanKind;
use super::running_sum::RunningSum;
use super::scatter::{Scatter, least_variance, step_between};
use super::template::{AlignedScan, Landmark, Template};
use super::ties::Extremes;
use crate::dsp::numerics::statistics::median_of_known;
use crate::dsp::scan::power_profile::PowerProfile;
use crate::pipeline::scan::PreparedScan;

/// A scan is compared with so many of the latest members, since one of them may be only just good.
pub const LATEST_MEMBERS: usize = 2;
/// The scatter is measured anew after so many steps, and so follows a noise that changes slowly.
const STEPS_PER_SCATTER: usize = 15;
/// A scan whose noise has under this share of the members' variance shows that they are not good.
const MUCH_QUIETER: f64 = 0.25;
/// Such a scan differs from a member by about half the usual power, so only one under this share is examined.
const SUSPICIOUSLY_ALIKE: f64 = 0.75;

/// How much a scan may differ from a member.
#[derive(Debug, Clone)]
pub struct Tolerance {
    pub scatter: Arc<Scatter>,
    /// Of the gain.
    pub gain: f64,
}

impl Tolerance {
    /// Whether the two are of one strength, and overlap enough to be compared.
    pub fn allows_gains(&self, scan: &AlignedScan, member: &AlignedScan) -> bool {
        (scan.gain - member.gain).abs() <= self.gain && 2 * scan.shared_with(member).len() > scan.samples.len()
    }
}

#[derive(Debug, Clone)]
pub struct Group {
    pub template: Arc<Template>,
    pub tolerance: Tolerance,
    /// Its first member, for all but the samples.
    first_scan: Arc<PreparedScan>,
    /// Where the user or the instrument puts ZPD, on the template's axis.
    given_zpd: Option<usize>,
    /// The first members.
    pub members: Vec<Label>,
    pub last_member: Label,
    pub last_scan: Arc<PreparedScan>,
    /// The newest first.
    pub latest: VecDeque<AlignedScan>,
    /// Between the members that have joined since the scatter was measured.
    steps: Vec<PowerProfile>,
    sums: RunningSum,
    gains: GainHistory,
    /// Until another scan joins.
    change: OnceLock<Option<Change>>,
    pub extremes: Extremes,
    /// The number of a founding member that has far less noise than the others, and too few like it to outvote them.
    pub quiet_member: Option<u64>,
    /// Whether any member had to be moved by more than a fraction of a sample.
    pub was_shifted: bool,
    /// The members that it would not have taken, had screening been on.
    pub forced: Vec<Label>,
}

impl Group {
    pub fn new(template: Arc<Template>, tolerance: Tolerance, first: &Entry, aligned: AlignedScan) -> Self {
        let on_axis = |zpd: usize| ((zpd as f64 - aligned.lag).round() as usize).min(template.len() - 1);
        let mut group = Self {
            given_zpd: first.scan.given_zpd.map(on_axis),
            template,
            tolerance,
            first_scan: Arc::clone(&first.scan),
            members: Vec::new(),
            last_member: first.label.clone(),
            last_scan: Arc::clone(&first.scan),
            latest: VecDeque::new(),
            steps: Vec::new(),
            sums: RunningSum::of(&aligned),
            gains: GainHistory::default(),
            change: OnceLock::new(),
            extremes: Extremes::default(),
            quiet_member: None,
            was_shifted: false,
            forced: Vec::new(),
        };
        group.note_member(first, aligned);
        group
    }

    /// What an [`Objection`](super::entry::Objection) knows it by.
    pub fn id(&self) -> u64 {
        self.members[0].order
    }

    pub fn kind(&self) -> ScanKind {
        ScanKind::of(&self.first_scan)
    }

    pub fn count(&self) -> u64 {
        self.sums.count
    }

    /// Whether the scan is one of its first members.
    pub fn has_member(&self, entry: &Entry) -> bool {
        self.members.iter().any(|member| member.order == entry.label.order)
    }

    pub fn has_signal(&self) -> bool {
        self.template.landmark != Landmark::Nothing
    }

    /// How much its scans differ from one to the next.
    pub fn laxness(&self) -> f64 {
        self.tolerance.scatter.usual_distance
    }

    /// The RMS of one scan's noise, if the scans show it.
    pub fn noise(&self) -> Option<f64> {
        let scatter = &self.tolerance.scatter;
        (scatter.has_noise && self.count() > 1).then(|| scatter.noise_variance.sqrt())
    }

    /// A value at which its scans may be clipped.
    pub fn suspect_limit(&self) -> Option<f64> {
        self.extremes.suspect_limit(self.noise()?)
    }

    pub fn mean_gain(&self) -> f64 {
        self.gains.mean()
    }

    /// Adds the scan if it belongs here.
    pub fn try_to_add(&mut self, entry: &Entry) -> bool {
        // A weak burst hardly adds to the power of its stretch, and would pass for noise.
        if entry.scan.burst.is_burst && !self.has_signal() {
            return false;
        }
        let aligned = self.template.align(&entry.scan);
        let comparable = self.latest.iter().filter(|member| self.tolerance.allows_gains(&aligned, member));
        let mut steps = comparable.map(|member| step_between(&aligned, member, &self.template));
        let scatter = &self.tolerance.scatter;
        let Some(step) = steps.find(|step| scatter.allows(step)) else { return false };
        if scatter.overall_ratio(&step) < SUSPICIOUSLY_ALIKE && self.noise_if_much_quieter(&aligned).is_some() {
            return false;
        }
        self.add(entry, aligned);
        self.steps.push(step);
        if self.steps.len() == STEPS_PER_SCATTER {
            let least_variance = least_variance(&self.template, self.first_scan.readings.step);
            self.tolerance.scatter =
                Arc::new(Scatter::of(&Vec::from_iter(&self.steps), &self.template, least_variance));
            self.steps.clear();
        }
        true
    }

    /// The scan's RMS noise over the members', if it is far less.
    pub fn noise_if_much_quieter(&self, scan: &AlignedScan) -> Option<f64> {
        let scatter = &self.tolerance.scatter;
        let least_variance = least_variance(&self.template, self.first_scan.readings.step);
        if self.count() < 3 || MUCH_QUIETER * scatter.noise_variance < least_variance {
            return None;
        }
        let strength = scan.gain / self.gains.mean();
        let residual: Vec<f64> =
            scan.samples.iter().zip(self.sums.mean()).map(|(own, mean)| own - strength * mean).collect();
        let variance = median_of_known(self.template.division.profile(&residual, &scan.covered).stretches)?;
        let own_share = variance / scatter.noise_variance - 1.0 / self.count() as f64;
        (own_share < MUCH_QUIETER && variance < 0.5 * scatter.noise_variance)
            .then(|| (variance / scatter.noise_variance).sqrt())
    }

    /// Adds a scan that has been judged already.
    pub fn add(&mut self, entry: &Entry, aligned: AlignedScan) {
        self.sums.add(&aligned);
        self.note_member(entry, aligned);
    }

    /// Adds a scan that it has refused, without taking it for a model of the next.
    pub fn force_in(&mut self, entry: &Entry) {
        let latest = self.latest.clone();
        self.add(entry, self.template.align(&entry.scan));
        self.latest = latest;
        if self.forced.len() < MAX_NAMED_SCANS {
            self.forced.push(entry.label.clone());
        }
    }

    fn note_member(&mut self, entry: &Entry, aligned: AlignedScan) {
        self.change.take();
        self.gains.add(aligned.gain);
        self.was_shifted |= aligned.lag.abs() > 0.25;
        self.extremes.add(&entry.scan.readings);
        if self.members.len() < MAX_NAMED_SCANS {
            self.members.push(entry.label.clone());
        }
        self.last_member = entry.label.clone();
        self.last_scan = Arc::clone(&entry.scan);
        self.latest.push_front(aligned);
        self.latest.truncate(LATEST_MEMBERS);
    }

    pub fn change(&self) -> Option<Change> {
        *self.change.get_or_init(|| change::find(&self.sums, &self.gains, &self.template, &self.tolerance.scatter))
    }

    pub fn has_changed_steadily(&self) -> bool {
        self.change().is_some_and(Change::is_steady)
    }

    /// The mean of its scans, on the mean of their drifts.
    pub fn mean(&self) -> PreparedScan {
        if self.count() == 1 {
            return PreparedScan::clone(&self.first_scan);
        }
        let mut samples = self.sums.mean();
        self.sums.mean_drift.add_to(&mut samples, 1.0);
        let covered = &self.sums.covered;
        samples.truncate(covered.end);
        samples.drain(..covered.start);
        let given_zpd = self.given_zpd.map(|zpd| zpd.saturating_sub(covered.start).min(samples.len() - 1));
        PreparedScan { given_zpd, ..self.first_scan.with_samples(samples) }
    }
}
