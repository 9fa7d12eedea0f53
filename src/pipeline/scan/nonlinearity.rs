//! Undoing a detector's curved response.

use super::working::WorkingScan;
use crate::settings::Nonlinearity;

/// A curve that is not given is found later, in the co-add, which has less noise.
pub fn undo(scan: &mut WorkingScan, nonlinearity: Nonlinearity) -> Result<(), String> {
    let Nonlinearity::Given { quadratic, gain } = nonlinearity else { return Ok(()) };
    scan.set_samples(scan.samples().iter().map(|y| gain * (y + quadratic * y * y)).collect());
    if scan.is_within_bounds() { Ok(()) } else { Err("the nonlinearity correction overflows".into()) }
}
