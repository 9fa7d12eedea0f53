//! Dividing out a source whose brightness drifts during the scan.

use super::working::WorkingScan;
use crate::dsp::scan::brightness::steadied;
use crate::model::{Error, Note, NoteKind};

/// A DC level that swings by more than this share is worth a word.
pub const MAX_SWING: f64 = 0.1;

/// `cutoff` is in cm⁻¹. `stated_step` gives the centimetres between samples that were not resampled.
pub fn steady(
    scan: &mut WorkingScan,
    cutoff: Option<f64>,
    stated_step: impl FnOnce() -> Result<f64, Error>,
) -> Result<(), String> {
    let Some(cutoff) = cutoff else { return Ok(()) };
    let step = match scan.resampled_step {
        Some(step) => step,
        None => stated_step().map_err(|error| error.to_string())?,
    };
    let steady = steadied(scan.samples(), cutoff * step)
        .ok_or("it has no DC level, and brightness correction needs a DC-coupled detector; turn it off")?;
    scan.set_samples(steady.samples);
    if steady.swing > MAX_SWING {
        let text = format!(
            "the brightness swings by {:.0}%, which the correction undoes only if the cloud is grey",
            100.0 * steady.swing
        );
        scan.notes.push(Note::warning(NoteKind::BrightnessSwing, text));
    }
    Ok(())
}
