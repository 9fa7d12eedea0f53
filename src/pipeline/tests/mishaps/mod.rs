//! Right, or warned: random measurements whose truth is known, each with up to two mishaps.

mod bench;
mod case;
mod mishap;
mod trial;

use std::sync::LazyLock;

use rayon::prelude::*;

use crate::dsp::testing::seeds;
use case::Case;
use mishap::{Kind, Mishap};
use trial::{Class, Trial};

/// What is kept of a case, whose scans are too large to keep.
#[derive(Debug)]
struct Outcome {
    seed: u64,
    scans: usize,
    mishaps: Vec<Mishap>,
    may_be_unseen: bool,
    trial: Trial,
}

impl Outcome {
    fn of(seed: u64) -> Self {
        let case = Case::draw(seed);
        let trial = Trial::of(&case);
        Self { seed, scans: case.bench.scans, may_be_unseen: case.may_be_unseen(), mishaps: case.mishaps, trial }
    }

    fn has_only(&self, kind: Kind) -> bool {
        matches!(&self.mishaps[..], [only] if only.kind == kind)
    }
}

static OUTCOMES: LazyLock<Vec<Outcome>> =
    LazyLock::new(|| seeds(200, 10_000).into_par_iter().map(Outcome::of).collect());

fn outcomes_where(condition: impl Fn(&Outcome) -> bool) -> Vec<&'static Outcome> {
    OUTCOMES.iter().filter(|outcome| condition(outcome)).collect()
}

fn print_row(name: &str, outcomes: &[&Outcome]) {
    let count = |class: Class, may_be_unseen: &[bool]| {
        let counts =
            |outcome: &&&Outcome| outcome.trial.class == class && may_be_unseen.contains(&outcome.may_be_unseen);
        outcomes.iter().filter(counts).count()
    };
    let [right, warned, refused] =
        [Class::Right, Class::Warned, Class::Refused].map(|class| count(class, &[true, false]));
    let [unseen, wrong] = [true, false].map(|may_be_unseen| count(Class::SilentlyWrong, &[may_be_unseen]));
    println!("| {name} | {} | {right} | {warned} | {refused} | {unseen} | {wrong} |", outcomes.len());
}

#[test]
fn no_result_is_silently_wrong() {
    println!("\n| mishap | cases | right | warned | refused | unseen | silently wrong |");
    print_row("none", &outcomes_where(|outcome| outcome.mishaps.is_empty()));
    for kind in Kind::ALL {
        print_row(&format!("{kind:?}"), &outcomes_where(|outcome| outcome.has_only(kind)));
    }
    print_row("two at once", &outcomes_where(|outcome| outcome.mishaps.len() == 2));
    print_row("all", &outcomes_where(|_| true));

    let wrong = outcomes_where(|outcome| outcome.trial.class == Class::SilentlyWrong && !outcome.may_be_unseen);
    for outcome in &wrong {
        let Outcome { seed, scans, mishaps, trial, .. } = outcome;
        println!("seed {seed}, of {scans} scans, has {} times the error that is allowed: {mishaps:?}", trial.error);
    }
    assert_eq!(wrong.len(), 0);
}

#[test]
fn measurements_without_a_mishap_are_right_with_no_warning_and_keep_their_scans() {
    let clean = outcomes_where(|outcome| outcome.mishaps.is_empty());
    let is_faultless = |outcome: &&&Outcome| outcome.trial.class == Class::Right && !outcome.trial.has_warning();
    let faultless = clean.iter().filter(is_faultless).count();
    let scans: usize = clean.iter().map(|outcome| outcome.scans).sum();
    let used: u64 = clean.iter().map(|outcome| outcome.trial.screening.accepted).sum();
    println!(
        "with no mishap, {faultless} of {} are right with no warning, and use {used} of {scans} scans",
        clean.len()
    );
    assert!(clean.len() >= 20);
    assert!(100 * faultless >= 99 * clean.len());
    assert!(100 * used as usize >= 99 * scans);
}

#[test]
fn a_spoilt_minority_is_left_out_with_its_true_reason() {
    let mut all = Tally::default();
    println!("\n| mishap | cases | right | good scans left out | spoilt scans left out | with the true reason |");
    for kind in Kind::ALL.into_iter().filter(|kind| kind.spoils_a_minority()) {
        let mut tally = Tally::default();
        for outcome in outcomes_where(|outcome| outcome.has_only(kind) && outcome.scans >= 5) {
            tally.add(outcome);
            all.add(outcome);
        }
        tally.print_row(&format!("{kind:?}"));
    }
    all.print_row("all");
    assert!(all.cases >= 20);
    assert!(100 * all.right >= 95 * all.cases);
    assert!(100 * all.good_left_out <= all.good_scans);
    assert!(100 * all.with_true_reason >= 85 * all.spoilt_left_out);
}

/// What became of the scans of cases that have one mishap.
#[derive(Default)]
struct Tally {
    cases: usize,
    right: usize,
    good_scans: usize,
    good_left_out: usize,
    spoilt_left_out: usize,
    with_true_reason: usize,
}

impl Tally {
    fn add(&mut self, outcome: &Outcome) {
        let mishap = &outcome.mishaps[0];
        self.cases += 1;
        self.right += usize::from(outcome.trial.class == Class::Right);
        self.good_scans += outcome.scans - mishap.scans.len();
        for rejected in &outcome.trial.screening.reasons {
            if mishap.scans.contains(&(rejected.number as usize - 1)) {
                let is_true = mishap.kind.true_reasons().iter().any(|words| rejected.reason.contains(words));
                self.spoilt_left_out += 1;
                self.with_true_reason += usize::from(is_true);
            } else {
                self.good_left_out += 1;
            }
        }
    }

    fn print_row(&self, name: &str) {
        let Self { cases, right, good_scans, good_left_out, spoilt_left_out, with_true_reason } = self;
        println!(
            "| {name} | {cases} | {right} | {good_left_out} of {good_scans} | {spoilt_left_out} | {with_true_reason} |"
        );
    }
}
