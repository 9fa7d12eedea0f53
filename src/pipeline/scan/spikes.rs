//! Repairing spikes.

use super::prepared::Flaw;
use super::working::WorkingScan;
use crate::dsp::scan::spike::{find_spikes, mend};
use crate::model::{Note, NoteKind};

/// More spikes than this are not isolated.
const MAX_ISOLATED: usize = 3;

pub fn repair(scan: &mut WorkingScan) {
    let spikes = find_spikes(scan.samples(), scan.survey());
    let text = match &spikes[..] {
        [] => return,
        [only] => format!("repaired a spike at sample {}", only.start),
        [first, ..] => format!("repaired {} spikes, the first at sample {}", spikes.len(), first.start),
    };
    let mut samples = scan.samples().to_vec();
    mend(&mut samples, &spikes);
    scan.set_samples(samples);
    scan.notes.push(Note::new(NoteKind::SpikeRepaired, text));
    if spikes.len() > MAX_ISOLATED || spikes.iter().any(|spike| spike.width > 1) {
        scan.mark(Flaw::Spiked);
    }
}
