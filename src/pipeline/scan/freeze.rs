//! Noticing a signal that has stood still.

use super::flaw::Flaw;
use super::working::WorkingScan;
use crate::dsp::scan::freeze::frozen_samples;

pub fn detect(scan: &mut WorkingScan) {
    if frozen_samples(scan.samples(), scan.survey()).is_some() {
        scan.mark(Flaw::Frozen);
    }
}
