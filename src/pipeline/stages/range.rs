//! Keeping only a part of the axis.

use std::sync::Arc;

use crate::model::text::axis_range;
use crate::model::{Error, Result, Unit};
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;
use crate::settings::Span;

#[derive(Debug, PartialEq)]
pub struct CutToRange {
    range: Span,
    /// The unit that the range names, or else the one that the spectrum is delivered in.
    unit: Unit,
}

impl Stage for CutToRange {
    const ACTS_ON_PHASE: bool = true;

    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(job.settings.range.map(|range| Self { range, unit: range.unit.unwrap_or(job.unit) }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let spectrum = &result.spectrum;
        let range = self.range.in_unit(spectrum.unit, self.unit);
        let points = spectrum.axis.between(range.low, range.high);
        if points.len() == spectrum.axis.len() {
            return Ok(());
        }
        if points.len() < 2 {
            return Err(Error::Setting(format!(
                "the range {} holds under two points of the spectrum, which covers {}; change the range or its unit",
                axis_range(self.range.low, self.range.high, self.unit.symbol()),
                spectrum.describe_axis()
            )));
        }
        result.spectrum = Arc::new(spectrum.slice(points));
        Ok(())
    }
}
