//! The co-add of one measurement: scans go in one at a time, and the interferogram can be had at any moment.

use std::collections::{BTreeMap, VecDeque};
use std::mem::discriminant;
use std::sync::{Arc, OnceLock};

use super::entry::{MAX_NAMED_SCANS, Rejection};
use super::inspection::inspect;
use super::interferogram::{Interferogram, RejectedScan, Screening, Sweep};
use super::parting::{Parting, Record};
use super::reason::Reason;
use super::recurring::{CutFrames, RepeatedRepair};
use super::rules::Rules;
use super::sorter::Sorter;
use super::verdict::Verdict;
use crate::dsp::scan::two_sweeps::has_two_sweeps;
use crate::model::text::counted;
use crate::model::{Direction, Error, Instrument, Note, NoteKind, Result, Scan, Subject};
use crate::pipeline::scan::{PreparedScan, prepare, stated_step};
use crate::settings::Settings;

/// Notes kept on single scans. Beyond that only a warning of a new kind is.
const MAX_NOTES: usize = 20;

#[derive(Debug, Clone)]
pub struct Coadder {
    settings: Arc<Settings>,
    instrument: Instrument,
    parting: Parting,
    /// The forward and the backward one.
    sorters: [Sorter; 2],
    /// The centimetres that the first scan was resampled to.
    resampled_step: Option<f64>,
    /// The last scans of which nothing could be made, and how many there were in all.
    unusable: VecDeque<Rejection>,
    unusable_count: u64,
    notes: Vec<Note>,
    repairs: RepeatedRepair,
    cut_frames: CutFrames,
    /// The file that each scan came from, by its number, where several are co-added.
    sources: BTreeMap<u64, String>,
    /// Until another scan comes.
    verdict: OnceLock<Verdict>,
}

impl Coadder {
    pub fn new(settings: Arc<Settings>, instrument: Instrument) -> Self {
        let rules = Rules::of(&settings, &instrument);
        Self {
            parting: Parting::new(settings.sweeps),
            settings,
            instrument,
            sorters: [rules, rules].map(Sorter::new),
            resampled_step: None,
            unusable: VecDeque::new(),
            unusable_count: 0,
            notes: Vec::new(),
            repairs: RepeatedRepair::default(),
            cut_frames: CutFrames::default(),
            sources: BTreeMap::new(),
            verdict: OnceLock::new(),
        }
    }

    pub fn add(&mut self, scan: &Scan) {
        self.verdict.take();
        if let Some(source) = &scan.source {
            self.sources.insert(scan.number, source.clone());
        }
        let prepared = match prepare(scan, &self.settings, &self.instrument, self.resampled_step) {
            Ok(prepared) => prepared,
            Err(words) => return self.refuse(scan.number, words),
        };
        self.resampled_step = self.resampled_step.or(prepared.resampled_step);
        for note in &prepared.notes {
            self.keep_note(note, scan.number);
        }
        self.repairs.add(prepared.first_spike);
        self.cut_frames.add(scan);

        let record = Record { number: scan.number, scan: Arc::new(prepared) };
        if scan.is_one_sweep() {
            return self.sort(record.number, record.scan);
        }
        let to_sort_afresh = self.parting.vote(&record);
        if to_sort_afresh.is_some() {
            self.sorters = [self.rules(); 2].map(Sorter::new);
        }
        for Record { number, scan } in to_sort_afresh.unwrap_or_else(|| vec![record]) {
            self.parting.sweeps_of(&scan).into_iter().for_each(|sweep| self.sort(number, sweep));
        }
    }

    fn sort(&mut self, number: u64, sweep: Arc<PreparedScan>) {
        self.sorters[usize::from(sweep.direction == Direction::Backward)].add(number, sweep);
    }

    fn keep_note(&mut self, note: &Note, scan_number: u64) {
        let is_new_warning = note.is_warning() && self.notes.iter().all(|earlier| earlier.kind() != note.kind());
        if self.notes.len() < MAX_NOTES || is_new_warning {
            self.notes.push(note.clone().about(Subject::Scan(scan_number)));
        }
    }

    fn refuse(&mut self, number: u64, words: String) {
        if self.unusable.len() == MAX_NAMED_SCANS {
            self.unusable.pop_front();
        }
        self.unusable.push_back(Rejection { number, order: self.unusable_count, reason: Reason::Unusable(words) });
        self.unusable_count += 1;
    }

    fn rules(&self) -> Rules {
        Rules::of(&self.settings, &self.instrument)
    }

    /// Centimetres between samples.
    fn step(&self) -> Result<f64> {
        self.resampled_step.map_or_else(|| stated_step(&self.settings, &self.instrument), Ok)
    }

    fn verdict(&self) -> &Verdict {
        self.verdict.get_or_init(|| Verdict::of(&self.sorters, &self.rules(), self.step().ok()))
    }

    /// How many scans have come. A record of two sweeps counts as two.
    pub fn scans_seen(&self) -> u64 {
        self.unusable_count + self.sorters.iter().map(|sorter| sorter.scans_seen).sum::<u64>()
    }

    /// How many scans are in the result.
    pub fn accepted(&self) -> u64 {
        self.verdict().accepted()
    }

    pub fn screening(&self) -> Screening {
        let verdict = self.verdict();
        let step = self.step().ok();
        let [forward, backward] = &verdict.rejections;
        let mut reasons = Vec::new();
        for (rejections, sweep) in
            [(&Vec::from(self.unusable.clone()), ""), (forward, "forward"), (backward, "backward")]
        {
            for Rejection { number, reason, .. } in rejections {
                let mut reason = reason.in_words(step);
                if self.parting.parts && !sweep.is_empty() {
                    reason += &format!(" (its {sweep} sweep)");
                }
                if let Some(source) = self.sources.get(number) {
                    reason += &format!(" ({source})");
                }
                reasons.push(RejectedScan { number: *number, reason });
            }
        }
        reasons.sort();
        let accepted = verdict.accepted();
        Screening { accepted, rejected: self.scans_seen() - accepted, reasons }
    }

    pub fn result(&self) -> Result<Interferogram> {
        let verdict = self.verdict();
        let screening = self.screening();
        if verdict.sweeps.is_empty() {
            return Err(self.why_nothing_is_left(&screening));
        }
        let step = self.step()?;
        let mut sweeps = verdict.sweeps.clone();
        let mut is_parted_by_guess = self.parting.is_guessed();
        if let [Sweep { mean, scans: scans @ 2.. }] = &sweeps[..]
            && self.parting.is_open_to_evidence()
            && has_two_sweeps(&mean.samples, &mean.survey)
        {
            sweeps = mean.parted().map(|mean| Sweep { mean, scans: *scans }).into();
            is_parted_by_guess = true;
        }

        let mut of_whole = verdict.notes.clone();
        if is_parted_by_guess {
            let text =
                "each record is taken to be a forward and a backward sweep, end to end; --sweeps one takes it as one";
            of_whole.push(Note::new(NoteKind::SweepsParted, text));
        }
        of_whole.extend(self.warning_of_many_rejected(&screening));
        of_whole.extend(self.repairs.warning(screening.accepted));
        of_whole.extend(self.cut_frames.warning());
        of_whole.extend(inspect(&mut sweeps, &self.settings, step, verdict.suspect_limit));
        let notes = [self.notes.clone(), without_repeats(of_whole)].concat();
        Ok(Interferogram { step, gain: self.instrument.gain.unwrap_or(1.0), sweeps, screening, notes })
    }

    fn warning_of_many_rejected(&self, screening: &Screening) -> Option<Note> {
        let all = screening.accepted + screening.rejected;
        if 4 * screening.rejected <= all {
            return None;
        }
        let reasons = || {
            self.unusable.iter().chain(self.verdict().rejections.iter().flatten()).map(|rejection| &rejection.reason)
        };
        let commonest = reasons()
            .rev()
            .max_by_key(|reason| reasons().filter(|other| discriminant(*other) == discriminant(*reason)).count())?;
        let text = format!(
            "{} of {} rejected, so the rest may be unsound too; most often for: {}; {}",
            screening.rejected,
            counted(all, "scan"),
            commonest.in_words(self.step().ok()),
            commonest.cure()
        );
        Some(Note::warning(NoteKind::ManyRejected, text))
    }

    fn why_nothing_is_left(&self, screening: &Screening) -> Error {
        Error::Data(match screening.reasons.last() {
            None => "there is no complete scan".into(),
            Some(RejectedScan { reason, .. }) if screening.rejected == 1 => {
                format!("the scan cannot be used: {reason}")
            }
            Some(RejectedScan { number, reason }) => {
                format!("none of the {} scans can be used; scan {number}: {reason}", screening.rejected)
            }
        })
    }
}

/// Both directions have much the same to say, and clipping also looks like a nonlinearity.
fn without_repeats(notes: Vec<Note>) -> Vec<Note> {
    let is_clipped = notes.iter().any(|note| matches!(note.kind(), NoteKind::Clipped | NoteKind::BeyondRange));
    let mut kept: Vec<Note> = Vec::new();
    for note in notes {
        let is_repeat = kept.iter().any(|earlier| earlier.kind() == note.kind());
        let is_from_clipping = is_clipped && note.kind() == NoteKind::Nonlinear;
        if !is_repeat && !is_from_clipping {
            kept.push(note);
        }
    }
    kept
}
