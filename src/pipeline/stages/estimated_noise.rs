//! A figure for the noise of a spectrum from a file, once its slit has been removed.
//!
//! Removing a slit smooths the noise, which the differences between the result's own points would then
//! hide. So it is read off the untreated spectrum, in the quantity that is delivered.

use std::sync::Arc;

use crate::dsp::spectrum::noise::noise_from_fourth_differences;
use crate::model::{Noise, Result};
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct EstimatedNoise;

impl Stage for EstimatedNoise {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(job.inputs.slit.as_ref().map(|_| Self))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        if let (Noise::Unknown, Some(removed)) = (&result.spectrum.noise, result.slit_removed) {
            let before = noise_from_fourth_differences(result.untreated().values(), 1);
            Arc::make_mut(&mut result.spectrum).noise = Noise::Estimated(removed.noise_gain * before);
        }
        Ok(())
    }
}
