//! Giving a single beam per unit of its axis, or saying that it is still per another unit.

use std::sync::Arc;

use crate::model::{Note, NoteKind, Quantity, Result};
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;
use crate::settings::Density;

#[derive(Debug, PartialEq)]
pub struct InDensity {
    density: Density,
}

impl Stage for InDensity {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok((job.quantity == Quantity::SingleBeam).then_some(Self { density: job.settings.density }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let beam = &result.spectrum;
        if beam.per_unit == beam.unit {
            return Ok(());
        }
        match self.density {
            Density::Axis => result.spectrum = Arc::new(beam.per_unit_of_axis()),
            Density::Wavenumber => {
                let text = format!(
                    "the single beam is still per {}; --density axis gives it per {}",
                    beam.per_unit.symbol(),
                    beam.unit.symbol()
                );
                result.notes.push(Note::new(NoteKind::Density, text));
            }
        }
        Ok(())
    }
}
