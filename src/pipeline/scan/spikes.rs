//! Repairing spikes.

use super::flaw::Flaw;
use super::working::WorkingScan;
use crate::dsp::scan::spike::{find_spikes, mend};
use crate::model::{Note, NoteKind};

/// More spikes than this are not isolated.
const MAX_ISOLATED: usize = 3;

pub fn repair(scan: &mut WorkingScan, is_wanted: bool) {
    if !is_wanted {
        return;
    }
    let spikes = find_spikes(scan.samples(), scan.survey());
    let text = match &spikes[..] {
        [] => return,
        [only] => format!("repaired a spike at sample {}", only.index),
        [first, ..] => format!("repaired {} spikes, the first at sample {}", spikes.len(), first.index),
    };
    let mut samples = scan.samples().to_vec();
    mend(&mut samples, &spikes);
    scan.set_samples(samples);
    scan.notes.push(Note::new(NoteKind::SpikeRepaired, text));
    scan.first_spike = Some(spikes[0].index);
    if spikes.len() > MAX_ISOLATED {
        scan.mark(Flaw::Spiked);
    }
}
