//! Sorting the scans of one direction into groups, one at a time and in memory that does not grow with their number.

use std::collections::VecDeque;
use std::sync::Arc;

use super::diagnosis::{reason_against, reason_by_itself};
use super::entry::{Entry, Label, MAX_NAMED_SCANS, Objection, Rejection};
use super::founding::found;
use super::group::Group;
use super::reason::Reason;
use super::rules::{Rules, ScanKind};
use super::standing::Standing;
use crate::dsp::scan::disturbance::inspect;
use crate::pipeline::scan::{Flaw, PreparedScan};

/// So many scans wait before they are judged against each other.
pub const POOL_SCANS: usize = 16;
/// Very long scans wait in smaller numbers, down to the [`SMALLEST_POOL`].
const POOL_SAMPLES: usize = 1 << 22;
const SMALLEST_POOL: usize = 5;
/// A scan that has waited while so many others came is left out for good.
const PATIENCE: u64 = 2 * POOL_SCANS as u64;
const MAX_GROUPS: usize = 6;
/// So many groups are tried for among the waiting scans of one kind.
const MAX_FOUNDINGS: usize = 3;
/// Fewer scans that differ by more than their noise are no group, but spoilt scans that happen to be the closest.
const LEAST_UNSOUND_GROUP: u64 = 4;
/// A group is as strict as the strictest if its scans differ by at most so many times the power.
const AS_STRICT: f64 = 1.4;

#[derive(Debug, Clone)]
pub struct Sorter {
    rules: Rules,
    pub groups: Vec<Group>,
    /// The scans that no group has taken, in order.
    pub waiting: Vec<Entry>,
    /// The last of those that are left out for good.
    dismissed: VecDeque<Rejection>,
    pub scans_seen: u64,
}

impl Sorter {
    pub fn new(rules: Rules) -> Self {
        Self { rules, groups: Vec::new(), waiting: Vec::new(), dismissed: VecDeque::new(), scans_seen: 0 }
    }

    pub fn add(&mut self, number: u64, scan: Arc<PreparedScan>) {
        let capacity = (POOL_SAMPLES / scan.len()).clamp(SMALLEST_POOL, POOL_SCANS);
        let entry = Entry { label: Label { number, order: self.scans_seen, objection: None }, scan };
        self.scans_seen += 1;
        if !self.offer(&entry) {
            self.waiting.push(entry);
        }
        if self.waiting.len() >= capacity {
            self.found_groups(false);
            self.dismiss_while(|sorter| sorter.waiting.len() > capacity / 2);
        }
        self.dismiss_while(|sorter| {
            sorter.waiting.first().is_some_and(|oldest| oldest.label.order + PATIENCE < sorter.scans_seen)
                && !sorter.groups.is_empty()
        });
    }

    /// Puts the groups in the order in which they are asked, so that spoilt scans do not draw off good ones.
    /// Strict groups come before lax ones, and of those that are about as strict, the larger comes first.
    fn rank_groups(&mut self) {
        let with_signal = self.groups.iter().filter(|group| group.has_signal());
        let strictest = with_signal.map(Group::laxness).fold(f64::INFINITY, f64::min);
        let laxness = |group: &Group| group.laxness().max(AS_STRICT * strictest);
        self.groups.sort_by(|one, other| {
            let by_signal = other.has_signal().cmp(&one.has_signal());
            by_signal.then(laxness(one).total_cmp(&laxness(other))).then(other.count().cmp(&one.count()))
        });
    }

    fn offer(&mut self, entry: &Entry) -> bool {
        self.rank_groups();
        let Self { groups, rules, .. } = self;
        let mut of_its_kind =
            groups.iter_mut().filter(|group| rules.are_of_a_kind(group.kind(), ScanKind::of(&entry.scan)));
        if rules.screens {
            return of_its_kind.any(|group| group.try_to_add(entry));
        }
        let Some(group) = of_its_kind.next() else { return false };
        if !group.try_to_add(entry) {
            group.force_in(entry);
        }
        true
    }

    /// The sorter as it would be if no more scans came.
    pub fn concluded(&self) -> Self {
        let mut concluded = self.clone();
        concluded.mark_disturbed_of_two();
        concluded.found_groups(true);
        concluded
    }

    /// Two scans that differ cannot outvote each other, so each is asked what it shows by itself.
    fn mark_disturbed_of_two(&mut self) {
        if self.scans_seen != 2 || !self.rules.screens {
            return;
        }
        let is_disturbed =
            |entry: &Entry| inspect(&entry.scan.samples, &entry.scan.survey, entry.scan.burst).disturbance.is_some();
        let disturbed: Vec<usize> =
            (0..self.waiting.len()).filter(|index| is_disturbed(&self.waiting[*index])).collect();
        if let [index] = disturbed[..]
            && !Standing::of(&found(&Vec::from_iter(&self.waiting), false)).is_sound
        {
            let scan = Arc::make_mut(&mut self.waiting[index].scan);
            scan.flaw = scan.flaw.max(Some(Flaw::Disturbed));
        }
    }

    pub fn leader(&self) -> Option<&Group> {
        let beats = |one: &Group, other: &Group| Standing::of(one).beats(&Standing::of(other), &self.rules);
        self.groups.iter().reduce(|best, next| if beats(next, best) { next } else { best })
    }

    /// Makes groups of the waiting scans that agree. In the end even a single scan is one, if it could lead.
    fn found_groups(&mut self, is_final: bool) {
        let mut untried = self.waiting.clone();
        while let Some(first) = untried.first() {
            let kind = ScanKind::of(&first.scan);
            let mut of_a_kind: Vec<Entry> =
                untried.extract_if(.., |entry| self.rules.are_of_a_kind(kind, ScanKind::of(&entry.scan))).collect();
            for _ in 0..MAX_FOUNDINGS {
                let is_first_of_kind = !self.groups.iter().any(|group| self.rules.are_of_a_kind(group.kind(), kind));
                let must_found = is_final && is_first_of_kind && self.could_lead(&of_a_kind);
                if of_a_kind.len() < 2 && !must_found {
                    break;
                }
                let group = found(&Vec::from_iter(&of_a_kind), !self.rules.screens);
                let members: Vec<Entry> = of_a_kind.extract_if(.., |entry| group.has_member(entry)).collect();
                let is_real =
                    group.count() >= LEAST_UNSOUND_GROUP || group.count() >= 2 && Standing::of(&group).is_sound;
                if is_real || must_found || !self.rules.screens {
                    self.keep(group, &members);
                }
            }
        }
    }

    fn could_lead(&self, entries: &[Entry]) -> bool {
        let Some(last) = entries.last() else { return false };
        let at_best = Standing {
            kind: ScanKind::of(&last.scan),
            count: entries.len() as u64,
            has_signal: true,
            is_sound: true,
            last: last.label.order,
        };
        self.leader().is_none_or(|leader| at_best.beats(&Standing::of(leader), &self.rules))
    }

    fn keep(&mut self, mut group: Group, members: &[Entry]) {
        self.waiting.retain(|entry| members.iter().all(|member| member.label.order != entry.label.order));
        if self.continues_a_group(&group, members) {
            return;
        }
        // Their samples are about to be summed, so this is the last chance to say what is wrong with each.
        if let Some(leader) = self.leader() {
            for label in &mut group.members {
                let member = members.iter().find(|member| member.label.order == label.order);
                label.objection = member.map(|member| Objection {
                    group: leader.id(),
                    reason: reason_against(&member.scan, leader, &self.rules),
                });
            }
        }
        self.groups.push(group);
        self.rank_groups();
        if self.groups.len() > MAX_GROUPS {
            self.dismiss_smallest_group();
        }
    }

    /// A sample that starts to change outruns the tolerance of its group. If the new scans change steadily, and by
    /// their own steps follow on from a group, they join it.
    fn continues_a_group(&mut self, newcomers: &Group, members: &[Entry]) -> bool {
        if self.groups.is_empty() || newcomers.count() < LEAST_UNSOUND_GROUP || !newcomers.has_changed_steadily() {
            return false;
        }
        for group in &mut self.groups {
            let follows = group.last_member.order < newcomers.id() && group.template.len() == newcomers.template.len();
            if !follows || !self.rules.are_of_a_kind(group.kind(), newcomers.kind()) {
                continue;
            }
            let mut longer = group.clone();
            longer.tolerance.scatter = Arc::clone(&newcomers.tolerance.scatter);
            longer.tolerance.gain = newcomers.tolerance.gain * (group.latest[0].gain / newcomers.mean_gain()).abs();
            if members.iter().all(|member| longer.try_to_add(member)) {
                *group = longer;
                return true;
            }
        }
        false
    }

    fn dismiss_smallest_group(&mut self) {
        let Some(leader) = self.leader() else { return };
        let others = self.groups.iter().filter(|group| group.id() != leader.id());
        let Some(smallest) = others.min_by_key(|group| (group.count(), group.last_member.order)) else { return };
        let id = smallest.id();
        let rejections = self.rejections_of(smallest, leader);
        self.groups.retain(|group| group.id() != id);
        rejections.into_iter().for_each(|rejection| self.dismiss(rejection));
    }

    /// Leaves waiting scans out for good. The oldest go first, but a shorter or more flawed one before them.
    fn dismiss_while(&mut self, should: impl Fn(&Self) -> bool) {
        while should(self) {
            let is_stale = |entry: &Entry| entry.label.order + PATIENCE < self.scans_seen;
            let longest =
                self.waiting.iter().max_by_key(|entry| entry.scan.len()).map(|entry| ScanKind::of(&entry.scan));
            let rules = self.rules;
            let is_short =
                |entry: &Entry| longest.is_some_and(|longest| !rules.lengths_agree(longest, ScanKind::of(&entry.scan)));
            let index =
                self.waiting.iter().position(|entry| is_stale(entry) || entry.scan.flaw.is_some() || is_short(entry));
            let entry = self.waiting.remove(index.unwrap_or(0));
            let reason = match (self.leader(), longest) {
                (Some(leader), _) => reason_against(&entry.scan, leader, &self.rules),
                (None, Some(longest)) if is_short(&entry) => Reason::WrongLength {
                    own: entry.scan.len(),
                    others: longest.len,
                    has_burst: entry.scan.burst.is_burst,
                },
                (None, _) => reason_by_itself(&entry.scan),
            };
            self.dismiss(Rejection::of(&entry.label, reason));
        }
    }

    fn dismiss(&mut self, rejection: Rejection) {
        if self.dismissed.len() == MAX_NAMED_SCANS {
            self.dismissed.pop_front();
        }
        self.dismissed.push_back(rejection);
    }

    fn rejections_of(&self, loser: &Group, winner: &Group) -> Vec<Rejection> {
        let of_last = reason_against(&loser.last_scan, winner, &self.rules);
        let rejection = |label: &Label| Rejection::of(label, label.reason_of(winner.id()).unwrap_or(&of_last).clone());
        loser.members.iter().map(rejection).collect()
    }

    /// Why each scan that is in none of the `used` groups is not. The first of those is the standard.
    pub fn rejections(&self, used: &[&Group]) -> Vec<Rejection> {
        let mut rejections = Vec::from(self.dismissed.clone());
        let Some(standard) = used.first() else { return rejections };
        for loser in self.groups.iter().filter(|group| !used.iter().any(|used| std::ptr::eq(*used, *group))) {
            rejections.extend(self.rejections_of(loser, standard));
        }
        let of_waiting =
            |entry: &Entry| Rejection::of(&entry.label, reason_against(&entry.scan, standard, &self.rules));
        rejections.extend(self.waiting.iter().map(of_waiting));
        rejections.sort_by_key(|rejection| rejection.order);
        rejections
    }
}
