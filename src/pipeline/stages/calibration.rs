//! Correcting the wavenumber scale.

use std::sync::Arc;

use crate::model::{Result, Spectrum};
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;

#[derive(Debug, PartialEq)]
pub struct Calibration {
    /// What every wavenumber is multiplied by.
    factor: f64,
}

impl Calibration {
    fn calibrated(&self, spectrum: &Spectrum) -> Arc<Spectrum> {
        let factor = if spectrum.unit.is_wavelength() { 1.0 / self.factor } else { self.factor };
        let mut calibrated = spectrum.clone();
        calibrated.axis = spectrum.axis.scaled(factor);
        Arc::new(calibrated)
    }
}

impl Stage for Calibration {
    const ACTS_ON_PHASE: bool = true;

    fn for_job(job: &Job) -> Result<Option<Self>> {
        let factor = job.settings.calibration;
        Ok((factor != 1.0).then_some(Self { factor }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        result.spectrum = self.calibrated(&result.spectrum);
        result.background = result.background.as_ref().map(|background| self.calibrated(background));
        Ok(())
    }
}
