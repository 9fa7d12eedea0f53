//! Undoing a detector's curved response.

use super::working::WorkingScan;
use crate::settings::Nonlinearity;

pub fn undo(scan: &mut WorkingScan, nonlinearity: Option<Nonlinearity>) -> Result<(), String> {
    let Some(Nonlinearity { quadratic, gain }) = nonlinearity else { return Ok(()) };
    scan.set_samples(scan.samples().iter().map(|y| gain * (y + quadratic * y * y)).collect());
    if scan.is_within_bounds() { Ok(()) } else { Err("the nonlinearity correction overflows".into()) }
}
