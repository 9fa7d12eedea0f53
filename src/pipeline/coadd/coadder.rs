//! Screening and co-adding, one scan at a time and in memory that does not grow with their number.
//!
//! No scan is trusted as the model for the rest, since the first, or most, may be bad. Each joins the
//! first stack of scans that it resembles, or starts one; the best stack of each direction is the result.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::interferogram::{Interferogram, RejectedScan, Screening, Sweep};
use super::stack::{Comparison, Difference, MAX_NAMED_SCANS, Stack};
use crate::model::text::{counted, rounded};
use crate::model::{Direction, Error, Instrument, Note, NoteKind, Result, Scan, Subject};
use crate::pipeline::scan::{Flaw, prepare, stated_step};
use crate::settings::Settings;

/// Stacks kept for each direction.
const MAX_STACKS: usize = 6;
/// Notes kept on single scans. Beyond that only a warning of a new kind is.
const MAX_NOTES: usize = 20;

#[derive(Debug, Clone)]
pub struct Coadder {
    settings: Arc<Settings>,
    instrument: Instrument,
    stacks: Vec<Stack>,
    scans_seen: u64,
    /// The last scans that are in no stack.
    refused: VecDeque<RejectedScan>,
    notes: Vec<Note>,
    /// The file that each scan came from, by its number, where several are co-added.
    sources: BTreeMap<u64, String>,
}

impl Coadder {
    pub fn new(settings: Arc<Settings>, instrument: Instrument) -> Self {
        Self {
            settings,
            instrument,
            stacks: Vec::new(),
            scans_seen: 0,
            refused: VecDeque::new(),
            notes: Vec::new(),
            sources: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, scan: &Scan) {
        self.scans_seen += 1;
        if let Some(source) = &scan.source {
            self.sources.insert(scan.number, source.clone());
        }
        let earlier_step = self.stacks.first().and_then(|stack| stack.mean.resampled_step);
        let prepared = match prepare(scan, &self.settings, &self.instrument, earlier_step) {
            Ok(prepared) => prepared,
            Err(reason) => return self.refuse(scan.number, reason),
        };
        for note in &prepared.notes {
            self.keep_note(note, scan.number);
        }
        let newcomer = Stack::new(scan.number, prepared);
        for index in 0..self.stacks.len() {
            if let Some(lag) = self.lag_to_join(&self.stacks[index], &newcomer) {
                return self.stacks[index].add(scan.number, &newcomer.mean, lag);
            }
        }
        self.make_room_for(&newcomer);
        self.stacks.push(newcomer);
    }

    fn keep_note(&mut self, note: &Note, scan_number: u64) {
        let is_new_warning = note.is_warning() && self.notes.iter().all(|earlier| earlier.kind() != note.kind());
        if self.notes.len() < MAX_NOTES || is_new_warning {
            self.notes.push(note.clone().about(Subject::Scan(scan_number)));
        }
    }

    fn refuse(&mut self, number: u64, reason: String) {
        if self.refused.len() == MAX_NAMED_SCANS {
            self.refused.pop_front();
        }
        self.refused.push_back(RejectedScan { number, reason });
    }

    /// The samples by which a scan may differ in length from `stack`.
    fn length_tolerance(&self, stack: &Stack) -> usize {
        if let Some(tolerance) = self.settings.length_tolerance {
            tolerance
        } else if !self.settings.screen {
            usize::MAX
        } else if stack.mean.resampled_step.is_some() {
            // A lost sample shows in a laser or a position, so there the length is free to vary with the speed.
            stack.len() / 5
        } else if self.instrument.gapless {
            stack.len() / 50
        } else {
            0
        }
    }

    /// The lag at which `newcomer` is added to `stack`, if it belongs there.
    fn lag_to_join(&self, stack: &Stack, newcomer: &Stack) -> Option<f64> {
        let screens = self.settings.screen;
        if stack.mean.direction != newcomer.mean.direction || screens && stack.mean.flaw != newcomer.mean.flaw {
            return None;
        }
        let Comparison { lag, difference } = stack.compare(newcomer, self.length_tolerance(stack));
        match difference {
            Some(Difference::Length { .. }) => None,
            Some(_) if screens => None,
            _ => Some(lag),
        }
    }

    /// The indices of the stacks of one direction.
    fn stacks_of(&self, direction: Direction) -> impl Iterator<Item = usize> {
        (0..self.stacks.len()).filter(move |index| self.stacks[*index].mean.direction == direction)
    }

    /// Whether the stack at one index is better than that at another.
    fn beats(&self, index: usize, other: usize) -> bool {
        self.stacks[index].beats(&self.stacks[other], self.length_tolerance(&self.stacks[other]))
    }

    /// The index of the best stack of one direction.
    fn best_of(&self, direction: Direction) -> Option<usize> {
        self.stacks_of(direction).reduce(|best, next| if self.beats(next, best) { next } else { best })
    }

    /// Refuses the scans of the weakest stack, if the newcomer's direction has all the stacks that it may.
    fn make_room_for(&mut self, newcomer: &Stack) {
        let direction = newcomer.mean.direction;
        if self.stacks_of(direction).count() < MAX_STACKS {
            return;
        }
        let Some(best) = self.best_of(direction) else { return };
        let others = self.stacks_of(direction).filter(|index| *index != best);
        let weaker = |weakest, next| if self.beats(weakest, next) { next } else { weakest };
        let Some(weakest) = others.reduce(weaker) else { return };
        let reason = self.reason_against(&self.stacks[weakest], &self.stacks[best]);
        for number in self.stacks.remove(weakest).members {
            self.refuse(number, reason.clone());
        }
    }

    /// The best stack of each direction, unless it is plainly worse than the other's. Forward comes first.
    fn winners(&self) -> Vec<&Stack> {
        let mut best: Vec<usize> = [Direction::Forward, Direction::Backward]
            .into_iter()
            .filter_map(|direction| self.best_of(direction))
            .collect();
        if let [forward, backward] = best[..] {
            let older = forward.min(backward);
            let newer = forward.max(backward);
            let [older_stack, newer_stack] = [&self.stacks[older], &self.stacks[newer]];
            let tolerance = self.length_tolerance(older_stack);
            let flaws_differ = older_stack.mean.flaw != newer_stack.mean.flaw;
            let lengths_differ = older_stack.len().abs_diff(newer_stack.len()) > tolerance;
            if self.settings.screen && (flaws_differ || lengths_differ) {
                best = vec![if older_stack.beats(newer_stack, tolerance) { older } else { newer }];
            }
        }
        best.into_iter().map(|index| &self.stacks[index]).collect()
    }

    fn reason_against(&self, loser: &Stack, winner: &Stack) -> String {
        let difference = winner.compare(loser, self.length_tolerance(winner)).difference;
        let own_flaw = loser.mean.flaw.filter(|flaw| Some(*flaw) != winner.mean.flaw);
        match (difference, own_flaw) {
            (Some(Difference::Length { own, others }), flaw) => {
                let also = flaw.map_or(String::new(), |flaw| format!(", and {}", flaw.reason()));
                format!("wrong length: {own} samples where the others have {others}{also}")
            }
            (_, Some(flaw)) => flaw.reason().into(),
            (Some(Difference::Noise(ratio)), _) => {
                format!("unlike the others: {} times their noise", rounded(ratio, 2))
            }
            (Some(Difference::Shape(share)), _) => format!("unlike the others: differs by {:.0}%", 100.0 * share),
            (None, _) => "unlike the others when it arrived".into(),
        }
    }

    /// How many scans are in the result.
    pub fn accepted(&self) -> u64 {
        self.winners().iter().map(|stack| stack.scans).sum()
    }

    pub fn screening(&self) -> Screening {
        let winners = self.winners();
        let is_winner = |stack: &Stack| winners.iter().any(|winner| std::ptr::eq(*winner, stack));
        let mut reasons = Vec::from(self.refused.clone());
        for loser in self.stacks.iter().filter(|stack| !is_winner(stack)) {
            let of_its_direction = winners.iter().find(|winner| winner.mean.direction == loser.mean.direction);
            let reason = self.reason_against(loser, of_its_direction.unwrap_or(&winners[0]));
            reasons.extend(loser.members.iter().map(|&number| RejectedScan { number, reason: reason.clone() }));
        }
        reasons.sort();
        for rejected in &mut reasons {
            if let Some(source) = self.sources.get(&rejected.number) {
                rejected.reason += &format!(" ({source})");
            }
        }
        let accepted = self.accepted();
        Screening { accepted, rejected: self.scans_seen - accepted, reasons }
    }

    pub fn result(&self) -> Result<Interferogram> {
        let winners = self.winners();
        let screening = self.screening();
        let Some(first) = winners.first() else { return Err(self.why_nothing_is_left(&screening)) };
        let step = match first.mean.resampled_step {
            Some(step) => step,
            None => stated_step(&self.settings, &self.instrument)?,
        };
        Ok(Interferogram {
            step,
            gain: self.instrument.gain.unwrap_or(1.0),
            sweeps: winners.iter().map(|stack| sweep_of(stack)).collect(),
            screening,
            notes: [self.notes.clone(), warnings_on(&winners)].concat(),
        })
    }

    fn why_nothing_is_left(&self, screening: &Screening) -> Error {
        Error::Data(match screening.reasons.last() {
            None => "there is no complete scan".into(),
            Some(RejectedScan { reason, .. }) if self.scans_seen == 1 => format!("the scan cannot be used: {reason}"),
            Some(RejectedScan { number, reason }) => {
                format!("none of the {} scans can be used; scan {number}: {reason}", self.scans_seen)
            }
        })
    }
}

fn sweep_of(stack: &Stack) -> Sweep {
    let mut mean = stack.mean.clone();
    if stack.scans > 1 {
        mean.dc_level = mean.samples.iter().sum::<f64>() / mean.samples.len() as f64;
    }
    Sweep { mean, scans: stack.scans }
}

/// Flawed scans are used when there are no better ones.
fn warnings_on(winners: &[&Stack]) -> Vec<Note> {
    let mut warnings = Vec::new();
    for (flaw, kind) in [(Flaw::Spiked, NoteKind::Spikes), (Flaw::Clipped, NoteKind::Clipped)] {
        let flawed = winners.iter().filter(|stack| stack.mean.flaw == Some(flaw));
        let scans: u64 = flawed.map(|stack| stack.scans).sum();
        if scans > 0 {
            let text =
                format!("the spectrum is distorted; it comes from {}: {}", counted(scans, "scan"), flaw.reason());
            warnings.push(Note::warning(kind, text));
        }
    }
    warnings
}
