//! Keeping only a part of the axis: first with a margin for the deconvolutions to see, and in the end without.

use std::ops::Range;
use std::sync::Arc;

use crate::model::text::axis_range;
use crate::model::{Error, Result, Slit, Spectrum, Unit, Width};
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;
use crate::settings::Span;

/// A deconvolution sees so many of its widths beyond the range. Its ends have no effect at that distance, and the
/// noise of the far ends of a ratio does not set its strength.
const MARGIN_IN_WIDTHS: f64 = 32.0;

/// The user's range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct KeptRange {
    span: Span,
    /// The unit that the range names, or else the one that the spectrum is delivered in.
    unit: Unit,
}

impl KeptRange {
    pub fn of(job: &Job) -> Option<Self> {
        job.settings.range.map(|span| Self { span, unit: span.unit.unwrap_or(job.unit) })
    }

    /// The points of `spectrum` that lie in it, which must be two at least.
    pub fn points_of(&self, spectrum: &Spectrum) -> Result<Range<usize>> {
        let range = self.span.in_unit(spectrum.unit, self.unit);
        let points = spectrum.axis.between(range.low, range.high);
        if points.len() < 2 {
            return Err(Error::Setting(format!(
                "the range {} holds under two points of the spectrum, which covers {}; change the range or its unit",
                axis_range(self.span.low, self.span.high, self.unit.symbol()),
                spectrum.describe_axis()
            )));
        }
        Ok(points)
    }
}

fn only(spectrum: &Arc<Spectrum>, points: Range<usize>) -> Arc<Spectrum> {
    if points.len() == spectrum.axis.len() { Arc::clone(spectrum) } else { Arc::new(spectrum.slice(points)) }
}

#[derive(Debug, PartialEq)]
pub struct CutWithMargin {
    range: KeptRange,
    slit: Option<Slit>,
    /// Of the lines that are to be narrowed.
    line_width: Option<Width>,
}

impl Stage for CutWithMargin {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        let line = job.settings.self_deconvolve.and(job.settings.line_shape);
        let line_width = line.map(|line| line.width.with_default_unit(job.unit));
        Ok(KeptRange::of(job).map(|range| Self { range, slit: job.slit(), line_width }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let spectrum = &result.spectrum;
        let margin_at = |x: f64| {
            let slit_width = self.slit.as_ref().map_or(0.0, |slit| slit.at(x, spectrum.unit, 1.0).width());
            let line_width = self.line_width.map_or(0.0, |width| width.at(x, spectrum.unit));
            // At a wavenumber of zero, a width in wavelength is no number.
            (MARGIN_IN_WIDTHS * (slit_width + line_width)).max(0.0)
        };
        let points = self.range.points_of(spectrum)?;
        let low = spectrum.axis.at(points.start);
        let high = spectrum.axis.at(points.end - 1);
        // More than an octave would make an even grid in the other unit needlessly fine.
        let margins = spectrum.axis.between(low - margin_at(low).min(low.abs() / 2.0), high + margin_at(high));
        result.spectrum = only(spectrum, margins.start.min(points.start)..margins.end.max(points.end));
        Ok(())
    }
}

#[derive(Debug, PartialEq)]
pub struct CutToRange {
    range: KeptRange,
}

impl Stage for CutToRange {
    const ACTS_ON_PHASE: bool = true;

    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(KeptRange::of(job).map(|range| Self { range }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        result.spectrum = only(&result.spectrum, self.range.points_of(&result.spectrum)?);
        if let Some(beam) = &result.sample_beam {
            result.sample_beam = Some(only(beam, self.range.points_of(beam)?));
        }
        Ok(())
    }
}
