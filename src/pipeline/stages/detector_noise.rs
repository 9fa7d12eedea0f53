//! Measuring the detector's noise in the single beam, where it is the same at every point.

use std::sync::Arc;

use crate::dsp::spectrum::noise::noise_in_quiet_stretches;
use crate::model::{Noise, Result};
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct DetectorNoise;

impl Stage for DetectorNoise {
    /// Of a spectrum from a file it is not known how many neighbours share their noise.
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(job.inputs.sample.interferogram().map(|_| Self))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let beam = Arc::make_mut(&mut result.spectrum);
        if let Some(rms) = noise_in_quiet_stretches(beam.values(), beam.instrument_function.points_per_resolution()) {
            beam.noise = Noise::Detector(rms);
        }
        result.sample_beam = Some(Arc::clone(&result.spectrum));
        Ok(())
    }
}
