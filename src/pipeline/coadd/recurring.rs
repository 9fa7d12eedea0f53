//! What is harmless in one scan, and a fault of the set-up if it recurs in most.

use crate::model::text::counted;
use crate::model::{Note, NoteKind, Scan};

/// Repairs are at the same place if they are within so many samples.
const SAME_PLACE: usize = 2;

/// The place at which most scans have had a spike repaired, by Boyer and Moore's vote.
#[derive(Debug, Clone, Copy, Default)]
pub struct RepeatedRepair {
    place: Option<usize>,
    /// How many more scans have had it there than not.
    lead: u64,
}

impl RepeatedRepair {
    pub fn add(&mut self, first_spike: Option<usize>) {
        let is_same = self
            .place
            .zip(first_spike)
            .map_or(self.place == first_spike, |(one, other)| one.abs_diff(other) <= SAME_PLACE);
        if self.lead == 0 {
            *self = Self { place: first_spike, lead: 1 };
        } else if is_same {
            self.lead += 1;
        } else {
            self.lead -= 1;
        }
    }

    pub fn warning(&self, scans: u64) -> Option<Note> {
        let place = self.place.filter(|_| self.lead >= 2 && 3 * self.lead >= scans)?;
        let text = format!(
            "most scans have a spike at sample {place}, which is repaired; if it is signal, give --repair-spikes false"
        );
        Some(Note::warning(NoteKind::Spikes, text))
    }
}

/// The frames that were longer than `scan-length`.
#[derive(Debug, Clone, Copy, Default)]
pub struct CutFrames {
    frames: u64,
    cut: u64,
    /// The most samples that were dropped from one, and the samples that were kept of it.
    most_dropped: u32,
    kept: usize,
}

impl CutFrames {
    pub fn add(&mut self, scan: &Scan) {
        self.frames += 1;
        self.cut += u64::from(scan.dropped > 0);
        if scan.dropped > self.most_dropped {
            self.most_dropped = scan.dropped;
            self.kept = scan.signal.len();
        }
    }

    pub fn warning(&self) -> Option<Note> {
        let text = || {
            format!(
                "scan-length {} drops the last {} or more of each frame, which costs resolution and may cut off the burst; raise it to the frame's length, or leave it out",
                self.kept,
                counted(self.most_dropped, "sample")
            )
        };
        (self.cut > 0 && 2 * self.cut >= self.frames).then(|| Note::warning(NoteKind::FramesCut, text()))
    }
}
