//! Giving the axis in the unit that was asked for.

use crate::model::{Result, Unit};
use crate::pipeline::convert::in_unit;
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct InUnit {
    unit: Unit,
}

impl Stage for InUnit {
    const ACTS_ON_PHASE: bool = true;

    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(Some(Self { unit: job.unit }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        result.spectrum = in_unit(&result.spectrum, self.unit);
        Ok(())
    }
}
