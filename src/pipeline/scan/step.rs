//! The path difference between the samples of a scan that is not resampled.

use crate::model::{Error, Instrument, Result};
use crate::settings::Settings;

/// In centimetres, from the settings or else from the instrument. It is never assumed.
pub fn stated_step(settings: &Settings, instrument: &Instrument) -> Result<f64> {
    let laser = settings.laser.or(instrument.laser);
    if let Some(step) = settings.step {
        return Ok(step.cm());
    }
    if let (Some(laser), Some(samples_per_fringe)) = (laser, settings.samples_per_fringe) {
        return Ok(laser.cm() / samples_per_fringe);
    }
    if let Some(step) = instrument.step {
        return Ok(step.cm());
    }
    let advice = if laser.is_some() {
        "the laser alone does not give the step between samples; add --samples-per-fringe 1 or 2, name its channel with --reference, or give --step"
    } else {
        "the path difference between samples is not known; give it with --step, such as --step 632.991nm for one sample a HeNe fringe"
    };
    Err(Error::Setting(advice.into()))
}
