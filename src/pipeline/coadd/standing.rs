//! Which of two groups is the measurement. It is the larger, unless that is spoilt in a way that all can see.

use super::group::Group;
use super::rules::{Rules, ScanKind};
use super::warnings::is_sound;

#[derive(Debug, Clone, Copy)]
pub struct Standing {
    pub kind: ScanKind,
    pub count: u64,
    /// Whether its scans have any signal at all.
    pub has_signal: bool,
    /// Whether they differ from each other only as good scans do.
    pub is_sound: bool,
    /// The order of its last scan.
    pub last: u64,
}

impl Standing {
    pub fn of(group: &Group) -> Self {
        Self {
            kind: group.kind(),
            count: group.count(),
            has_signal: group.has_signal(),
            is_sound: is_sound(group),
            last: group.last_member.order,
        }
    }

    /// The lower, the better.
    pub fn defect(&self) -> impl Ord + use<> {
        (!self.has_signal, self.kind.flaw)
    }

    pub fn beats(&self, other: &Self, rules: &Rules) -> bool {
        if self.defect() != other.defect() {
            return if self.defect() < other.defect() { self.beats_worse(other) } else { !other.beats_worse(self) };
        }
        if !rules.lengths_agree(self.kind, other.kind) {
            return if self.kind.len > other.kind.len { self.beats_shorter(other) } else { !other.beats_shorter(self) };
        }
        // Of two that are as large, the later is more likely to be of the sample, which may have been put in late.
        (self.votes(), self.is_sound, self.last) > (other.votes(), other.is_sound, other.last)
    }

    /// Spoilt scans that were taken together for want of better do not agree, so they count half.
    fn votes(&self) -> u64 {
        if self.is_sound && self.count > 1 { 2 * self.count } else { self.count }
    }

    /// Nothing vouches for a single scan, which may lack the defect only because it is spoilt in another way.
    fn beats_worse(&self, worse: &Self) -> bool {
        self.count >= 2 && 10 * self.count >= worse.count || 3 * self.count >= worse.count
    }

    /// Samples are lost far more often than gained, so longer scans win from a minority, unless they are
    /// alone or long enough to be two scans run together.
    fn beats_shorter(&self, shorter: &Self) -> bool {
        let could_be_two = self.kind.len.abs_diff(2 * shorter.kind.len) <= shorter.kind.len / 20;
        self.count >= shorter.count || self.count >= 2 && 10 * self.count >= shorter.count && !could_be_two
    }
}
