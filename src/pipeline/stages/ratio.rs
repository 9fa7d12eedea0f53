//! Dividing by the background, which gives the transmittance.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use super::range::KeptRange;
use crate::dsp::spectrum::ratio;
use crate::model::{Error, Noise, Quantity, Result, Spectrum};
use crate::pipeline::convert::before_logarithm;
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::regrid::values_on;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct RatioToBackground {
    /// The share of the background's peak below which there is no light to divide by.
    light_threshold: f64,
    /// Where there must be light.
    range: Option<KeptRange>,
}

fn misfit(why: String) -> Error {
    Error::Data(format!("the background does not fit the sample: {why}"))
}

impl RatioToBackground {
    fn divide(&self, sample: &Spectrum, background: &Spectrum) -> Result<Spectrum> {
        if background.quantity != sample.quantity {
            return Err(misfit(format!(
                "it is {} and the sample is {}",
                background.quantity.name(),
                sample.quantity.name()
            )));
        }
        let points_per_resolution = background.instrument_function.points_per_resolution();
        let dark_level = ratio::dark_level(background.values(), points_per_resolution, self.light_threshold);
        let light = values_on(background, sample);
        let mut transmittance = sample.with_values(ratio::ratio(sample.values(), &light, dark_level));
        let kept = self.range.map_or(Ok(0..sample.axis.len()), |range| range.points_of(sample))?;
        if transmittance.values()[kept.clone()].iter().all(|value| value.is_nan()) {
            return Err(misfit(format!(
                "it has no light from {}; it covers {}",
                sample.slice(kept).describe_axis(),
                background.describe_axis()
            )));
        }
        transmittance.quantity = Quantity::Transmittance;
        if let Noise::Detector(rms) = sample.noise {
            // The background is taken to be as noisy as the sample.
            transmittance.noise = Noise::OfRatio { in_beam: SQRT_2 * rms, background: Arc::new(light) };
        }
        Ok(transmittance)
    }
}

impl Stage for RatioToBackground {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(job.divides().then_some(Self { light_threshold: job.settings.light_threshold, range: KeptRange::of(job) }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let Some(background) = result.background.take() else { return Ok(()) };
        let sample = before_logarithm(&result.spectrum);
        result.spectrum = Arc::new(self.divide(&sample, &before_logarithm(&background))?);
        result.sample_beam = Some(sample);
        Ok(())
    }
}
