//! Keeping the spectrum as it was measured. Noise is measured on that, and lines are fitted to it.

use std::sync::Arc;

use crate::model::{Result, Slit};
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct KeepAsMeasured {
    /// The slit that the user named, which is a part of the instrument function until it is removed.
    slit: Option<Slit>,
}

impl Stage for KeepAsMeasured {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(Some(Self { slit: job.slit() }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        if self.slit.is_some() {
            Arc::make_mut(&mut result.spectrum).instrument_function.slit = self.slit.clone();
        }
        result.as_measured = Arc::clone(&result.spectrum);
        Ok(())
    }
}
