//! Giving a ratio as the quantity that was asked for, whichever the treatments worked in.

use crate::model::{Quantity, Result};
use crate::pipeline::convert::in_quantity;
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct InQuantity {
    quantity: Quantity,
}

impl Stage for InQuantity {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(job.quantity.is_ratio().then_some(Self { quantity: job.quantity }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        result.spectrum = in_quantity(&result.spectrum, self.quantity);
        Ok(())
    }
}
