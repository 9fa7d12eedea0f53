//! Finding the centre burst, which ends the work on a single scan.

use std::sync::Arc;

use super::prepared::PreparedScan;
use super::working::WorkingScan;

/// `given_zpd` is where the user or the instrument says that ZPD is.
pub fn locate(scan: WorkingScan, given_zpd: Option<usize>) -> Result<PreparedScan, String> {
    let len = scan.samples().len();
    if let Some(zpd) = given_zpd.filter(|zpd| *zpd >= len) {
        return Err(format!("zpd {zpd} is past the last of its {len} samples"));
    }
    Ok(PreparedScan {
        direction: scan.direction,
        samples: Arc::clone(scan.samples()),
        survey: Arc::clone(scan.survey()),
        burst: *scan.burst(),
        given_zpd,
        flaw: scan.flaw,
        resampled_step: scan.resampled_step,
        readings: scan.readings,
        first_spike: scan.first_spike,
        notes: scan.notes,
    })
}
