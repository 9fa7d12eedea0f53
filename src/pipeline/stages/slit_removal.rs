//! Removing the slit function. A slit blurs intensity, so this comes before the logarithm.

use std::sync::Arc;

use crate::dsp::deconvolution::deconvolve::{best_strength, deconvolve, least_strength_for_approximate, ringing};
use crate::dsp::deconvolution::noise_band::NoiseBand;
use crate::dsp::deconvolution::slit::LocalSlit;
use crate::dsp::numerics::statistics::median_of_known;
use crate::model::text::{counted, rounded};
use crate::model::{Note, NoteKind, Result, Slit, Spectrum, Unit};
use crate::pipeline::convert::before_logarithm;
use crate::pipeline::even_grid::EvenGrid;
use crate::pipeline::job::Job;
use crate::pipeline::processed::{ProcessedSpectrum, SlitRemoved};
use crate::pipeline::stage::Stage;

/// A strength of the user's own that multiplies the noise by more than this gets a warning.
const MAX_NOISE_GAIN: f64 = 100.0;
/// A transmittance above this cannot be zero in truth, so a result below zero is an overshoot.
const CLEARLY_TRANSMITS: f64 = 0.05;
/// A result that swings beyond the data on both sides by more than this share of their range gets a warning.
const MAX_RINGING: f64 = 0.5;
/// A grid on which a strength is found has at least so many steps to the slit's width, if the points allow.
const MIN_STEPS_PER_SLIT: f64 = 4.0;
/// Closer points within the lines lower the strength by this factor at most, which the rest can still bear.
const MAX_RELIEF: f64 = 8.0;

#[derive(Debug, PartialEq)]
pub struct SlitRemoval {
    slit: Slit,
    /// The strength of the regularization; without it, that is found from the data.
    strength: Option<f64>,
}

impl SlitRemoval {
    /// The slit at each index of `grid`, in its points.
    fn slit_on<'a>(&'a self, grid: &'a EvenGrid, unit: Unit) -> impl Fn(usize) -> LocalSlit<'a> {
        move |index| self.slit.at(grid.axis.at(index), unit, grid.axis.mean_step())
    }

    /// Interpolation smooths noise, which then passes for signal. So the strength for the `fine` grid of an uneven
    /// spectrum is found on a grid that is no finer than the measured points.
    fn strength_for_uneven(&self, blurred: &Spectrum, fine: &EvenGrid) -> f64 {
        let slit = self.slit_on(fine, blurred.unit)(fine.values.len() / 2);
        let fine_step = fine.axis.mean_step();
        let coarse = fine.coarse(blurred, slit.width() * fine_step / MIN_STEPS_PER_SLIT);
        let on_coarse = best_strength(&coarse.values, self.slit_on(&coarse, blurred.unit), None);
        // A second difference goes with the square of the step, and the penalty is its square.
        let on_fine = on_coarse * (coarse.axis.mean_step() / fine_step).powi(4);
        // Where the lines were given more points than the rest, they have that much less noise.
        let relief = (coarse.axis.mean_step() / step_within_lines(blurred)).clamp(1.0, MAX_RELIEF);
        (on_fine / relief).max(least_strength_for_approximate(slit))
    }

    fn notes(&self, blurred: &Spectrum, sharp: &Spectrum, removed: SlitRemoved, rings: bool) -> Vec<Note> {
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
        } else if rings {
            let text =
                "removing the slit leaves ripples as large as the lines; check its width, or raise --regularization";
            notes.push(Note::warning(NoteKind::SlitOvershoot, text));
        }
        notes
    }
}

/// The mean distance between the points of `spectrum`, each counted by the square of its distance from the median.
fn step_within_lines(spectrum: &Spectrum) -> f64 {
    let level = median_of_known(spectrum.values().iter().copied()).unwrap_or(0.0);
    let mut sum_of_weights = 0.0;
    let mut sum_of_steps = 0.0;
    for ((x, value), next_x) in spectrum.points().zip(spectrum.axis.iter().skip(1)).filter(|((_, y), _)| y.is_finite())
    {
        let weight = (value - level).powi(2) * (next_x - x) + f64::MIN_POSITIVE;
        sum_of_weights += weight;
        sum_of_steps += weight * (next_x - x);
    }
    sum_of_steps / sum_of_weights
}

impl Stage for SlitRemoval {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        Ok(job.slit().map(|slit| Self { slit, strength: job.settings.regularization }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let blurred = before_logarithm(&result.spectrum);
        let grid = EvenGrid::of(&blurred)?;
        let slit_at = self.slit_on(&grid, blurred.unit);
        grid.check_room("slit", slit_at(grid.values.len() / 2).width(), &blurred)?;
        let noise_band = NoiseBand::of(&blurred.instrument_function);

        // A ratio's noise is huge where the light is weak, and would call for smoothing all of it. So
        // the strength is found on the sample's own beam, whose noise is even, and on all of it, so that the range
        // changes nothing.
        let strength_from_beam = || {
            let beam = result.beam_before_division()?.slice(result.as_measured.span_with_light());
            let whole = EvenGrid::of(&beam).ok().filter(|whole| !whole.is_resampled)?;
            Some(best_strength(&whole.values, self.slit_on(&whole, beam.unit), noise_band))
        };
        let strength = match self.strength {
            None if grid.is_resampled => Some(self.strength_for_uneven(&blurred, &grid)),
            None => strength_from_beam(),
            given => given,
        };
        let deconvolved = deconvolve(&grid.values, &slit_at, strength, noise_band);
        // At the dark ends of a ratio that is divided here, it is the noise that swings.
        let has_noisy_ends = self.strength.is_none() && result.beam_before_division().is_some();
        let rings = !has_noisy_ends && ringing(&grid.values, &deconvolved.values) > MAX_RINGING;
        let removed = SlitRemoved { strength: deconvolved.strength, noise_gain: deconvolved.noise_gain };

        let mut sharp = grid.restore(&blurred, deconvolved.values);
        sharp.instrument_function.slit = None;
        result.notes.extend(self.notes(&blurred, &sharp, removed, rings));
        result.slit_removed = Some(removed);
        result.spectrum = Arc::new(sharp);
        Ok(())
    }
}
