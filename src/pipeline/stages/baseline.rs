//! Subtracting a baseline. It belongs to absorbance, so a ratio is taken through that.

use crate::dsp::spectrum::baseline::above_rubber_band;
use crate::model::Result;
use crate::pipeline::convert::after_logarithm;
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;
use crate::settings::BaselineMethod;

#[derive(Debug, PartialEq)]
pub struct Baseline {
    method: BaselineMethod,
}

impl Stage for Baseline {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(job.settings.baseline.map(|method| Self { method }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let spectrum = after_logarithm(&result.spectrum);
        let values = match self.method {
            BaselineMethod::RubberBand => above_rubber_band(&spectrum.axis, spectrum.values()),
        };
        result.set_treated(spectrum.with_values(values));
        Ok(())
    }
}
