//! Which scans make up the measurement, why the others do not, and what the user should know of that.

use std::cmp::Ordering;

use super::entry::Rejection;
use super::group::Group;
use super::interferogram::Sweep;
use super::reason::Reason;
use super::rules::{Rules, ScanKind};
use super::sorter::Sorter;
use super::standing::Standing;
use super::ties::Extremes;
use super::warnings;
use crate::dsp::scan::align::Reference;
use crate::dsp::scan::excerpt::Excerpt;
use crate::model::text::counted;
use crate::model::{Direction, Note, NoteKind};
use crate::pipeline::scan::PreparedScan;

/// Sweeps of both directions hold the same light to within this spectral likeness, and this share of its strength.
const SAME_LIGHT: f64 = 0.99;
const SAME_STRENGTH: f64 = 0.05;
/// Neither has so many times the variance of the other's noise.
const SAME_NOISE: f64 = 3.0;
/// Their bursts have a correlation of less than this, or lie apart.
const OTHER_PHASE: f64 = 0.99999;

#[derive(Debug, Clone, Default)]
pub struct Verdict {
    /// The forward one first.
    pub sweeps: Vec<Sweep>,
    /// Of each direction, in order.
    pub rejections: [Vec<Rejection>; 2],
    pub notes: Vec<Note>,
    /// A value at which the scans may be clipped.
    pub suspect_limit: Option<f64>,
}

impl Verdict {
    /// `sorters` are the forward and the backward one. `step` is the centimetres between samples, if known.
    pub fn of(sorters: &[Sorter; 2], rules: &Rules, step: Option<f64>) -> Self {
        if let Some(verdict) = Self::of_lone_scans(sorters, rules) {
            return verdict;
        }
        let sorters = sorters.each_ref().map(Sorter::concluded);
        let [forward, backward] = winners(&sorters, rules);
        let mut verdict = Self::default();
        for group in forward.into_iter().chain(backward) {
            verdict.add(group, group.mean(), step);
        }
        let mut used = [Vec::from_iter(forward), Vec::from_iter(backward)];
        if let (Some(forward), 0) = (forward, sorters[1].scans_seen)
            && let Some(other_way) =
                sorters[0].groups.iter().find(|group| is_swept_the_other_way(group, forward, rules))
        {
            verdict.add(other_way, PreparedScan { direction: Direction::Backward, ..other_way.mean() }, step);
            used[0].push(other_way);
            let text =
                "every other scan has another phase, so those are taken to be backward sweeps, and are corrected apart";
            verdict.notes.push(Note::new(NoteKind::SweepsParted, text));
        }

        for (direction, sorter) in sorters.iter().enumerate() {
            let standard = if used[direction].is_empty() { &used[1 - direction] } else { &used[direction] };
            verdict.rejections[direction] = sorter.rejections(standard);
            if let Some(winner) = used[direction].first() {
                verdict.notes.extend(warning_of_jump(&verdict.rejections[direction], winner));
            }
        }
        verdict
    }

    /// With one scan in each direction there is nothing to compare, and no sample need be copied.
    fn of_lone_scans(sorters: &[Sorter; 2], rules: &Rules) -> Option<Self> {
        if sorters.iter().any(|sorter| sorter.scans_seen > 1) {
            return None;
        }
        let scans: Vec<&PreparedScan> =
            sorters.iter().flat_map(|sorter| &sorter.waiting).map(|entry| &*entry.scan).collect();
        if let [forward, backward] = scans[..]
            && (!rules.are_of_a_kind(ScanKind::of(forward), ScanKind::of(backward))
                || forward.burst.is_burst != backward.burst.is_burst)
        {
            return None;
        }
        let mut verdict = Self::default();
        for scan in scans {
            let mut extremes = Extremes::default();
            extremes.add(&scan.readings);
            verdict.notes.extend(warnings::of_scans(scan.flaw, &extremes, None, 1));
            verdict.sweeps.push(Sweep { mean: scan.clone(), scans: 1 });
        }
        Some(verdict)
    }

    fn add(&mut self, group: &Group, mean: PreparedScan, step: Option<f64>) {
        self.notes.extend(warnings::of_group(group, step));
        self.suspect_limit = self.suspect_limit.or(group.suspect_limit());
        self.sweeps.push(Sweep { mean, scans: group.count() });
    }

    pub fn accepted(&self) -> u64 {
        self.sweeps.iter().map(|sweep| sweep.scans).sum()
    }
}

/// The leading group of each direction, unless it is plainly worse than the other's, or of another time.
fn winners<'a>(sorters: &'a [Sorter; 2], rules: &Rules) -> [Option<&'a Group>; 2] {
    let leaders = sorters.each_ref().map(Sorter::leader);
    let [Some(forward), Some(backward)] = leaders else { return leaders };
    let with_forward = partner(forward, &sorters[1], rules);
    let with_backward = partner(backward, &sorters[0], rules);
    // After a jump near the middle the two directions may lead with different samples, and then both vote.
    let votes = |leader: &Group, partner: &Group| {
        leader.count() + if are_contemporary(leader, partner) { partner.count() } else { 0 }
    };
    let by_votes = match (with_forward, with_backward) {
        (Some(one), Some(other)) if can_go_with(forward, backward, rules) => {
            votes(backward, other).cmp(&votes(forward, one))
        }
        _ => Ordering::Equal,
    };
    let backward_decides =
        by_votes.is_gt() || by_votes.is_eq() && Standing::of(backward).beats(&Standing::of(forward), rules);
    if backward_decides { [with_backward, Some(backward)] } else { [Some(forward), with_forward] }
}

/// The group of the `other_direction` that goes best with `winner`.
fn partner<'a>(winner: &Group, other_direction: &'a Sorter, rules: &Rules) -> Option<&'a Group> {
    let is_of_its_kind = |group: &&Group| can_go_with(group, winner, rules);
    let is_of_its_time = |group: &&Group| are_contemporary(group, winner);
    let contemporaries = other_direction.groups.iter().filter(is_of_its_kind).filter(is_of_its_time);
    let leader = other_direction.leader().filter(is_of_its_kind);
    leader.filter(is_of_its_time).or(contemporaries.max_by_key(|group| group.count())).or(leader)
}

fn can_go_with(one: &Group, other: &Group, rules: &Rules) -> bool {
    let are_as_good = Standing::of(one).defect() == Standing::of(other).defect();
    !rules.screens || are_as_good && rules.lengths_agree(one.kind(), other.kind())
}

fn are_contemporary(one: &Group, other: &Group) -> bool {
    let last = one.last_member.order.min(other.last_member.order);
    let overlap = (last + 1).saturating_sub(one.id().max(other.id()));
    2 * overlap > one.count().min(other.count())
}

/// A rig may sweep both ways without saying which scan is which. Those then alternate, with the same light at
/// another phase.
fn is_swept_the_other_way(group: &Group, winner: &Group, rules: &Rules) -> bool {
    let follows_itself = group.members.array_windows().filter(|[one, next]| next.order == one.order + 1).count();
    let alternates =
        group.id() != winner.id() && 2 * group.count() >= winner.count() && 8 * follows_itself < group.members.len();
    if !alternates || !rules.are_of_a_kind(group.kind(), winner.kind()) || !warnings::is_sound(group) {
        return false;
    }
    let is_noisier = group.tolerance.scatter.noise_variance > SAME_NOISE * winner.tolerance.scatter.noise_variance;
    if is_noisier && group.tolerance.scatter.has_noise {
        return false;
    }
    let [ours, theirs] = [group, winner].map(Group::mean);
    let reach = theirs.burst.width.clamp(64, 2048);
    let [our_burst, their_burst] = [&ours, &theirs].map(|mean| Excerpt::around(&mean.samples, mean.burst.index, reach));
    let strength = (our_burst.energy() / their_burst.energy()).sqrt();
    let has_same_light =
        our_burst.spectral_likeness(&their_burst) > SAME_LIGHT && (strength - 1.0).abs() < SAME_STRENGTH;

    let reference = Reference { samples: &theirs.samples, burst: theirs.burst.index, reach };
    let as_it_lies = reference.align(&ours.samples, theirs.burst.index, 0.0);
    ours.burst.is_burst && has_same_light && as_it_lies.likeness < OTHER_PHASE
}

/// Scans of other light that follow each other show a change that lasted.
fn warning_of_jump(rejections: &[Rejection], winner: &Group) -> Option<Note> {
    let of_other_light: Vec<&Rejection> =
        rejections.iter().filter(|rejection| rejection.reason.is_other_light()).collect();
    let quieter = rejections.iter().find(|rejection| matches!(rejection.reason, Reason::Noise { size } if size < 1.0));
    let Some([first, _]) = of_other_light.array_windows().find(|[one, next]| next.order == one.order + 1) else {
        return quieter.map(|quieter| warnings::of_noisier_scans(quieter.number));
    };
    let used = counted(winner.count(), "scan");
    let text = if first.order > winner.last_member.order {
        format!(
            "the sample or source has changed at scan {}, and this is the mean of the {used} before that",
            first.number
        )
    } else if first.order < winner.id() {
        format!(
            "the sample or source has changed at scan {}, and this is the mean of the {used} since",
            winner.members[0].number
        )
    } else {
        format!("the sample or source changed for a time at scan {}, and those scans are left out", first.number)
    };
    Some(Note::warning(
        NoteKind::SampleChanged,
        format!("{text}; start the measurement again, or see each scan with --each"),
    ))
}
