//! Removing the slit function. A slit blurs intensity, so this comes before the logarithm.

use std::sync::Arc;

use crate::dsp::deconvolution::deconvolve::{best_strength, deconvolve};
use crate::dsp::deconvolution::noise_band::NoiseBand;
use crate::dsp::numerics::interpolate::bridged;
use crate::model::text::{counted, rounded};
use crate::model::{Note, NoteKind, Result, Slit, Spectrum};
use crate::pipeline::convert::before_logarithm;
use crate::pipeline::even_grid::EvenGrid;
use crate::pipeline::job::Job;
use crate::pipeline::processed::{ProcessedSpectrum, SlitRemoved};
use crate::pipeline::stage::Stage;

/// A strength of the user's own that multiplies the noise by more than this gets a warning.
const MAX_NOISE_GAIN: f64 = 100.0;
/// A transmittance above this cannot be zero in truth, so a result below zero is an overshoot.
const CLEARLY_TRANSMITS: f64 = 0.05;

#[derive(Debug, PartialEq)]
pub struct SlitRemoval {
    slit: Slit,
    /// The strength of the regularization; without it, that is found from the data.
    strength: Option<f64>,
}

impl SlitRemoval {
    fn notes(&self, blurred: &Spectrum, sharp: &Spectrum, removed: SlitRemoved) -> Vec<Note> {
        let gain = rounded(removed.noise_gain, 3);
        let done = format!("slit removed with regularization {}; noise gain {gain}×", rounded(removed.strength, 3));
        let mut notes = vec![Note::new(NoteKind::SlitRemoved, done)];
        let before_and_after = blurred.values().iter().zip(sharp.values());
        let overshoots =
            before_and_after.filter(|&(&before, &after)| before > CLEARLY_TRANSMITS && after <= 0.0).count();
        if overshoots > 0 && blurred.quantity.is_ratio() {
            let text = format!(
                "removing the slit takes {} below zero transmittance; check its width, or narrow the range",
                counted(overshoots, "point")
            );
            notes.push(Note::warning(NoteKind::SlitOvershoot, text));
        }
        if self.strength.is_some() && removed.noise_gain > MAX_NOISE_GAIN {
            let text =
                format!("noise is multiplied by {gain}, and may be most of the result; try --regularization auto");
            notes.push(Note::warning(NoteKind::NoiseAmplified, text));
        }
        notes
    }
}

impl Stage for SlitRemoval {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        let Some(slit) = &job.inputs.slit else { return Ok(None) };
        Ok(Some(Self { slit: slit.with_default_unit(job.unit), strength: job.settings.regularization }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        // The untreated spectrum keeps the slit as part of its instrument function, for fits to model.
        Arc::make_mut(&mut result.spectrum).instrument_function.slit = Some(self.slit.clone());
        let blurred = before_logarithm(&result.spectrum);
        let grid = EvenGrid::of(&blurred)?;
        let slit_at = |index: usize| self.slit.at(grid.axis.at(index), blurred.unit, grid.axis.mean_step());
        grid.check_room("slit", slit_at(grid.values.len() / 2).width(), &blurred)?;
        let noise_band = NoiseBand::of(&blurred.instrument_function);

        // A ratio's noise is huge where the light is weak, and would call for smoothing all of it. So
        // the strength is found on the sample's own beam, whose noise is even.
        let strength_from_beam = || {
            let beam = result.beam_before_division().filter(|_| !grid.is_resampled)?;
            let values = bridged(&beam.values()[grid.covered.clone()])?;
            Some(best_strength(&values, slit_at, noise_band))
        };
        let deconvolved = deconvolve(&grid.values, slit_at, self.strength.or_else(strength_from_beam), noise_band);
        let removed = SlitRemoved { strength: deconvolved.strength, noise_gain: deconvolved.noise_gain };

        let mut sharp = grid.restore(&blurred, deconvolved.values);
        sharp.noise = blurred.noise.amplified(removed.noise_gain);
        sharp.instrument_function.slit = None;
        result.notes.extend(self.notes(&blurred, &sharp, removed));
        result.slit_removed = Some(removed);
        result.set_treated(sharp);
        Ok(())
    }
}
