//! Screening and co-adding, one scan at a time and in memory that does not grow with their number.
//!
//! No scan is trusted as the model for the rest, since the first, or most, may be bad. Each joins the
//! first stack of scans that it resembles, or starts one; the best stack of each direction is the result.

use std::sync::Arc;

use super::prepare::{Flaw, Prepared, prepare, step_of};
use super::stack::{Difference, NAMED, Stack};
use crate::model::text::{counted, rounded};
use crate::model::{Error, Instrument, Result, Scan};
use crate::settings::Settings;

/// Stacks kept for each direction.
const MAX_STACKS: usize = 6;

/// The mean of one direction's scans.
#[derive(Debug, Clone)]
pub struct Sweep {
    pub mean: Prepared,
    pub scans: u64,
}

/// Which scans were used, and why the others were not.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Screening {
    pub accepted: u64,
    pub rejected: u64,
    /// Scan numbers with reasons, in order; of very many, only some.
    pub reasons: Vec<(u64, String)>,
}

/// Co-added scans: one sweep for each direction.
#[derive(Debug, Clone)]
pub struct Interferogram {
    /// Centimetres of path difference between samples.
    pub step: f64,
    /// Amplifier gain that the samples still carry.
    pub gain: f64,
    pub sweeps: Vec<Sweep>,
    pub screening: Screening,
    pub notes: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Coadder {
    settings: Arc<Settings>,
    instrument: Instrument,
    stacks: Vec<Stack>,
    seen: u64,
    /// Scans that are in no stack.
    refused: Vec<(u64, String)>,
    remarks: Vec<String>,
    /// The files that scans came from, where several are co-added.
    sources: Vec<(u64, String)>,
}

impl Coadder {
    pub fn new(settings: Arc<Settings>, instrument: Instrument) -> Self {
        Self {
            settings,
            instrument,
            stacks: Vec::new(),
            seen: 0,
            refused: Vec::new(),
            remarks: Vec::new(),
            sources: Vec::new(),
        }
    }

    fn length_tolerance(&self, stack: &Stack) -> usize {
        // A lost sample shows in a laser or a position, so there the length is free to vary with the speed.
        let len = stack.mean.samples.len();
        let usual = if stack.mean.step.is_some() {
            len / 5
        } else if self.instrument.gapless {
            len / 50
        } else {
            0
        };
        let usual = if self.settings.screen { usual } else { usize::MAX };
        self.settings.length_tolerance.map_or(usual, |tolerance| tolerance.0)
    }

    fn refuse(&mut self, number: u64, reason: String) {
        if self.refused.len() == NAMED {
            self.refused.remove(0);
        }
        self.refused.push((number, reason));
    }

    pub fn add(&mut self, scan: &Scan) {
        self.seen += 1;
        self.sources.extend(scan.source.clone().map(|source| (scan.number, source)));
        let prepared = match prepare(
            scan,
            &self.settings,
            &self.instrument,
            self.stacks.first().and_then(|stack| stack.mean.step),
        ) {
            Ok(prepared) => prepared,
            Err(reason) => return self.refuse(scan.number, reason),
        };
        let room = 20usize.saturating_sub(self.remarks.len());
        self.remarks.extend(prepared.remarks.iter().take(room).map(|remark| format!("scan {}: {remark}", scan.number)));
        let newcomer = Stack::new(scan.number, prepared);
        let screen = self.settings.screen;
        let home = self.stacks.iter().enumerate().find_map(|(index, stack)| {
            if stack.mean.direction != scan.direction || screen && stack.mean.flaw != newcomer.mean.flaw {
                return None;
            }
            match stack.compare(&newcomer, self.length_tolerance(stack)) {
                (lag, None) => Some((index, lag)),
                (_, Some(Difference::Length { .. })) => None,
                (lag, Some(_)) => (!screen).then_some((index, lag)),
            }
        });
        match home {
            Some((index, lag)) => self.stacks[index].add(scan.number, &newcomer.mean, lag),
            None => self.start(newcomer),
        }
    }

    fn start(&mut self, newcomer: Stack) {
        let rivals =
            || self.stacks.iter().enumerate().filter(|(_, stack)| stack.mean.direction == newcomer.mean.direction);
        if rivals().count() == MAX_STACKS {
            let best = self.best_like(&newcomer).unwrap_or(&newcomer);
            let weakest = rivals().filter(|(_, stack)| !std::ptr::eq(*stack, best)).reduce(|weakest, next| {
                if weakest.1.beats(next.1, self.length_tolerance(next.1)) { next } else { weakest }
            });
            if let Some((index, stack)) = weakest {
                let reason = self.reason_against(stack, best);
                for number in self.stacks.remove(index).members {
                    self.refuse(number, reason.clone());
                }
            }
        }
        self.stacks.push(newcomer);
    }

    /// The best stack that has the direction of `like`.
    fn best_like(&self, like: &Stack) -> Option<&Stack> {
        let rivals = self.stacks.iter().filter(|stack| stack.mean.direction == like.mean.direction);
        rivals.reduce(|best, next| if next.beats(best, self.length_tolerance(best)) { next } else { best })
    }

    /// The best stack of each direction, unless it is plainly worse than the other direction's.
    fn winners(&self) -> Vec<&Stack> {
        let is_best = |stack: &&Stack| self.best_like(stack).is_some_and(|best| std::ptr::eq(best, *stack));
        let mut winners: Vec<&Stack> = self.stacks.iter().filter(is_best).collect();
        if let [a, b] = winners[..] {
            let tolerance = self.length_tolerance(a);
            let differ = a.mean.flaw != b.mean.flaw || a.mean.samples.len().abs_diff(b.mean.samples.len()) > tolerance;
            if differ && self.settings.screen {
                winners.remove(usize::from(a.beats(b, tolerance)));
            }
        }
        winners.sort_by_key(|stack| stack.mean.direction as u8);
        winners
    }

    fn reason_against(&self, loser: &Stack, winner: &Stack) -> String {
        let difference = winner.compare(loser, self.length_tolerance(winner)).1;
        match (difference, loser.mean.flaw.filter(|flaw| Some(*flaw) != winner.mean.flaw)) {
            (Some(Difference::Length { own, others }), flaw) => {
                let also = flaw.map_or(String::new(), |flaw| format!(", and {}", flaw.reason()));
                format!("wrong length: {own} samples where the others have {others}{also}")
            }
            (_, Some(flaw)) => flaw.reason().into(),
            (Some(Difference::Noise(ratio)), _) => {
                format!("unlike the others: {} times their noise", rounded(ratio, 2))
            }
            (Some(Difference::Shape(share)), _) => {
                format!("unlike the others: differs by {:.0}%", 100.0 * share)
            }
            (None, _) => "unlike the others when it arrived".into(),
        }
    }

    pub fn accepted(&self) -> u64 {
        self.winners().iter().map(|stack| stack.scans).sum()
    }

    pub fn screening(&self) -> Screening {
        let winners = self.winners();
        let mut reasons = self.refused.clone();
        for loser in self.stacks.iter().filter(|stack| !winners.iter().any(|winner| std::ptr::eq(*winner, *stack))) {
            let winner =
                winners.iter().find(|winner| winner.mean.direction == loser.mean.direction).unwrap_or(&winners[0]);
            let reason = self.reason_against(loser, winner);
            reasons.extend(loser.members.iter().map(|number| (*number, reason.clone())));
        }
        reasons.sort();
        for (number, reason) in &mut reasons {
            if let Ok(at) = self.sources.binary_search_by_key(number, |source| source.0) {
                *reason += &format!(" ({})", self.sources[at].1);
            }
        }
        let accepted = self.accepted();
        Screening { accepted, rejected: self.seen - accepted, reasons }
    }

    pub fn result(&self) -> Result<Interferogram> {
        let (winners, screening) = (self.winners(), self.screening());
        if winners.is_empty() {
            return Err(Error::Data(match screening.reasons.last() {
                None => "there is no complete scan".into(),
                Some((_, reason)) if self.seen == 1 => format!("the scan cannot be used: {reason}"),
                Some((number, reason)) => {
                    format!("none of the {} scans can be used; scan {number}: {reason}", self.seen)
                }
            }));
        }
        let mut notes = self.remarks.clone();
        for flaw in [Flaw::Spiked, Flaw::Clipped] {
            let flawed: u64 =
                winners.iter().filter(|stack| stack.mean.flaw == Some(flaw)).map(|stack| stack.scans).sum();
            if flawed > 0 {
                notes.push(format!(
                    "warning: the spectrum is distorted; it comes from {}: {}",
                    counted(flawed, "scan"),
                    flaw.reason()
                ));
            }
        }
        let sweep = |stack: &&Stack| {
            let mut mean = stack.mean.clone();
            if stack.scans > 1 {
                mean.mean = mean.samples.iter().sum::<f64>() / mean.samples.len() as f64;
            }
            Sweep { mean, scans: stack.scans }
        };
        Ok(Interferogram {
            step: winners[0].mean.step.map_or_else(|| step_of(&self.settings, &self.instrument), Ok)?,
            gain: self.instrument.gain.unwrap_or(1.0),
            sweeps: winners.iter().map(sweep).collect(),
            screening,
            notes,
        })
    }
}
