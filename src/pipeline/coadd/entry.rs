//! A scan while it is being judged, and what is remembered of it afterwards.

use std::sync::Arc;

use super::reason::Reason;
use crate::pipeline::scan::PreparedScan;

/// How many scans are remembered by number, in each group and of those that are in none.
pub const MAX_NAMED_SCANS: usize = 200;

/// Why a group did not take a scan.
#[derive(Debug, Clone)]
pub struct Objection {
    /// The [`Label::order`] of the group's first member, by which it is known.
    pub group: u64,
    pub reason: Reason,
}

#[derive(Debug, Clone)]
pub struct Label {
    /// Its number in its file or run.
    pub number: u64,
    /// How many scans of its direction came before it.
    pub order: u64,
    /// That of the group that was leading when the scan was last judged.
    pub objection: Option<Objection>,
}

impl Label {
    /// The reason that `group` has given, if it has.
    pub fn reason_of(&self, group: u64) -> Option<&Reason> {
        self.objection.as_ref().filter(|objection| objection.group == group).map(|objection| &objection.reason)
    }
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub label: Label,
    pub scan: Arc<PreparedScan>,
}

/// A scan that is left out.
#[derive(Debug, Clone)]
pub struct Rejection {
    pub number: u64,
    pub order: u64,
    pub reason: Reason,
}

impl Rejection {
    pub fn of(label: &Label, reason: Reason) -> Self {
        Self { number: label.number, order: label.order, reason }
    }
}
