//! Subtracting a baseline. It belongs to absorbance, so a ratio is taken through that.

use std::sync::Arc;

use super::range::KeptRange;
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
    /// The baseline is fitted to this alone.
    range: Option<KeptRange>,
}

impl Stage for Baseline {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(job.settings.baseline.map(|method| Self { method, range: KeptRange::of(job) }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let spectrum = after_logarithm(&result.spectrum);
        let fitted = self.range.map_or(Ok(0..spectrum.axis.len()), |range| range.points_of(&spectrum))?;
        let values = match self.method {
            BaselineMethod::RubberBand => above_rubber_band(&spectrum.axis, spectrum.values(), fitted),
        };
        result.spectrum = Arc::new(spectrum.with_values(values));
        Ok(())
    }
}
