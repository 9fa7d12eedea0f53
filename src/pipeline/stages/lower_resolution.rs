//! Lowering the resolution of a spectrum from a file. A line shape acts on the light, so this comes before the logarithm.

use std::sync::Arc;

use crate::dsp::spectrum::lower_resolution::lowered;
use crate::model::{RESOLUTION_TIMES_PATH, Result, Spectrum, Unit};
use crate::pipeline::convert::{before_logarithm, in_quantity, in_unit};
use crate::pipeline::even_grid::EvenGrid;
use crate::pipeline::job::{Beam, Job};
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;
use crate::pipeline::transform::PreparedWindow;
use crate::settings::Apodization;

#[derive(Debug, PartialEq)]
pub struct LowerResolution {
    /// In cm⁻¹.
    resolution: f64,
    apodization: Apodization,
    /// Whether the background is a spectrum too. An interferogram is transformed at that resolution.
    lowers_background: bool,
}

/// Whether `spectrum` has points close enough together to hold more than that `resolution` in cm⁻¹.
pub fn can_be_lowered_to(spectrum: &Spectrum, resolution: f64) -> bool {
    let wavenumbers = || spectrum.axis.iter().map(|x| spectrum.unit.convert(x, Unit::Wavenumber));
    let spacings = wavenumbers().zip(wavenumbers().skip(1)).map(|(one, next)| (next - one).abs());
    // Points Δ apart hold a path of 1/2Δ at most.
    RESOLUTION_TIMES_PATH / resolution < 0.5 / spacings.fold(f64::INFINITY, f64::min)
}

impl LowerResolution {
    fn lower(&self, spectrum: &Arc<Spectrum>) -> Result<Arc<Spectrum>> {
        if !can_be_lowered_to(spectrum, self.resolution) {
            return Ok(Arc::clone(spectrum));
        }
        let light = in_unit(&before_logarithm(spectrum), Unit::Wavenumber);
        let grid = EvenGrid::of(&light).map_err(|error| error.about("resolution"))?;
        let length = RESOLUTION_TIMES_PATH / self.resolution;
        let taper = &PreparedWindow::of(self.apodization, length)?.taper;
        let (values, window) = lowered(&grid.values, taper, length * grid.axis.mean_step());

        let blurred = in_unit(&Arc::new(grid.restore(&light, values)), spectrum.unit);
        // Converting the axis there and back would change its last digits.
        let mut lowered = spectrum.with_values(in_quantity(&blurred, spectrum.quantity).values().to_vec());
        lowered.instrument_function.window = Some(window);
        Ok(Arc::new(lowered))
    }
}

impl Stage for LowerResolution {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        let resolution = job.settings.resolution.filter(|_| matches!(job.inputs.sample, Beam::Spectrum(_)));
        let lowers_background = matches!(job.inputs.background, Some(Beam::Spectrum(_)));
        Ok(resolution.map(|resolution| Self { resolution, apodization: job.settings.apodization, lowers_background }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        result.spectrum = self.lower(&result.spectrum)?;
        if let Some(background) = result.background.as_mut().filter(|_| self.lowers_background) {
            *background = self.lower(background)?;
        }
        Ok(())
    }
}
