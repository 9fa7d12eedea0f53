//! What co-adding gives.

use crate::model::text::counted;
use crate::model::{Note, NoteKind};
use crate::pipeline::scan::PreparedScan;

/// The mean of one direction's scans.
#[derive(Debug, Clone)]
pub struct Sweep {
    pub mean: PreparedScan,
    /// How many scans it is the mean of.
    pub scans: u64,
}

/// A scan that was left out.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct RejectedScan {
    /// Its number in its file or run.
    pub number: u64,
    pub reason: String,
}

/// Which scans were used, and why the others were not.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Screening {
    pub accepted: u64,
    pub rejected: u64,
    /// The rejected scans in order; of very many, only some.
    pub reasons: Vec<RejectedScan>,
}

/// Co-added scans: one sweep for each direction.
#[derive(Debug, Clone)]
pub struct Interferogram {
    /// Centimetres of path difference between samples.
    pub step: f64,
    /// Amplifier gain that the samples still carry.
    pub gain: f64,
    /// The forward one first.
    pub sweeps: Vec<Sweep>,
    pub screening: Screening,
    /// What was repaired in the scans, and what is wrong with those that were used.
    pub notes: Vec<Note>,
}

impl Interferogram {
    /// The screening in words, and then its own notes.
    pub fn all_notes(&self) -> Vec<Note> {
        let Screening { accepted, rejected, reasons } = &self.screening;
        let mut notes = Vec::new();
        for RejectedScan { number, reason } in reasons {
            notes.push(Note::new(NoteKind::ScanRejected, format!("scan {number} rejected: {reason}")));
        }
        if *rejected > 0 {
            let text = format!("co-added {} and rejected {rejected}", counted(*accepted, "scan"));
            notes.push(Note::new(NoteKind::ScansCoadded, text));
        }
        notes.extend(self.notes.iter().cloned());
        notes
    }
}
