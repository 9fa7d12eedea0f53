//! What is done to each scan on its own, before it meets the others: one file a stage.
//!
//! These stages keep no results of their own. What they make goes into the co-add, which is kept until a
//! setting of theirs changes.

mod brightness;
mod check;
mod clipping;
mod even_steps;
mod flaw;
mod freeze;
mod nonlinearity;
mod prepared;
mod signed;
mod spikes;
mod step;
mod working;
mod zpd;

pub use brightness::MAX_SWING;
pub use clipping::is_clipped;
pub use flaw::Flaw;
pub use prepared::{PreparedScan, Readings};
pub use step::stated_step;

use crate::model::{Instrument, Scan};
use crate::settings::Settings;

/// `earlier_step` is the step that the scans before this one were resampled to. The error is why the
/// scan is of no use, whatever the others are like.
pub fn prepare(
    raw: &Scan,
    settings: &Settings,
    instrument: &Instrument,
    earlier_step: Option<f64>,
) -> Result<PreparedScan, String> {
    let mut scan = check::usable(raw)?;
    signed::restore(&mut scan);
    freeze::detect(&mut scan);
    spikes::repair(&mut scan, settings.repair_spikes);
    clipping::detect(&mut scan, instrument.converter);
    nonlinearity::undo(&mut scan, settings.nonlinearity)?;
    even_steps::Resampling::of(settings, instrument, earlier_step).apply(&mut scan, raw)?;
    brightness::steady(&mut scan, settings.brightness, || stated_step(settings, instrument))?;
    zpd::locate(scan, settings.zpd.or(raw.zpd))
}
