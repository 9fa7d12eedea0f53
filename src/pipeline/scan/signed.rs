//! Restoring signed values that were printed or read as unsigned.

use super::working::WorkingScan;
use crate::dsp::scan::converter::unwrapped;

pub fn restore(scan: &mut WorkingScan) {
    if let Some(signed) = unwrapped(scan.samples(), scan.survey()) {
        scan.set_samples(signed);
        scan.readings.was_wrapped = true;
    }
}
