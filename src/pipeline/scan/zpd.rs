//! Finding the centre burst, which ends the work on a single scan.

use std::sync::Arc;

use super::prepared::{Flaw, PreparedScan};
use super::working::WorkingScan;

/// `given_zpd` is where the user or the instrument says that ZPD is.
pub fn locate(mut scan: WorkingScan, given_zpd: Option<usize>) -> Result<PreparedScan, String> {
    let len = scan.samples().len();
    if let Some(zpd) = given_zpd.filter(|zpd| *zpd >= len) {
        return Err(format!("zpd {zpd} is past the last of its {len} samples"));
    }
    let burst = *scan.burst();
    if !burst.is_burst {
        scan.mark(Flaw::NoBurst);
    }
    Ok(PreparedScan {
        direction: scan.direction,
        samples: Arc::clone(scan.samples()),
        dc_level: scan.survey().mean,
        burst,
        given_zpd,
        flaw: scan.flaw,
        resampled_step: scan.resampled_step,
        notes: scan.notes,
    })
}
