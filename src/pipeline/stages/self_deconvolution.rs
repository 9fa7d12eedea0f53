//! Narrowing lines of a known shape. That shape belongs to absorbance, so a ratio is taken through it.

use std::sync::Arc;

use crate::dsp::deconvolution::narrow::{Narrowed, Narrowing, narrow};
use crate::dsp::deconvolution::noise_band::NoiseBand;
use crate::dsp::deconvolution::operator::Operator;
use crate::dsp::deconvolution::slit::LocalSlit;
use crate::model::text::rounded;
use crate::model::{Error, Note, NoteKind, Result, Unit};
use crate::pipeline::convert::{after_logarithm, in_unit};
use crate::pipeline::even_grid::EvenGrid;
use crate::pipeline::job::Job;
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::stage::Stage;
use crate::settings::{NarrowingMethod, NaturalLine};

/// Noise of this RMS, as a share of the highest line, makes ripples that pass for lines.
const VISIBLE_RIPPLE: f64 = 0.02;
/// Lines that become less than so many times narrower have gained nothing to speak of.
const USEFUL_NARROWING: f64 = 1.1;

#[derive(Debug, PartialEq)]
pub struct SelfDeconvolution {
    operator: Operator,
    line: NaturalLine,
    /// The unit in which the line's width is constant, and in which the work is done.
    unit: Unit,
    /// In that unit; without it, it is found from the noise.
    smoothing: Option<f64>,
}

fn notes_on(narrowing: &Narrowing) -> Vec<Note> {
    let done = format!(
        "self-deconvolution: narrowing {}×, noise gain {}×, smoothing {}",
        rounded(narrowing.factor, 3),
        rounded(narrowing.noise_gain, 3),
        rounded(narrowing.smoothing, 3)
    );
    let mut notes = vec![Note::new(NoteKind::SelfDeconvolved, done)];
    let is_mostly_noise = narrowing.noise_share > 0.5;
    if is_mostly_noise || narrowing.ripple > VISIBLE_RIPPLE {
        let text = format!(
            "{}, {:.0}% of the highest line in RMS; smooth more, or lower order or narrowing",
            if is_mostly_noise { "the result is mostly noise" } else { "the ripples are noise" },
            100.0 * narrowing.ripple
        );
        notes.push(Note::warning(NoteKind::NoiseAmplified, text));
    } else if narrowing.factor < USEFUL_NARROWING && narrowing.smoothing > 0.0 {
        let text = "the noise, or a line shape wider than the lines, allows next to no narrowing";
        notes.push(Note::warning(NoteKind::NoNarrowing, text));
    }
    notes
}

impl Stage for SelfDeconvolution {
    fn for_job(job: &Job) -> Result<Option<Self>> {
        let settings = job.settings;
        let Some(method) = settings.self_deconvolve else { return Ok(None) };
        let line = settings.line_shape.ok_or(Error::Setting(
            "self-deconvolution needs the lines' own shape; give it as in --line-shape lorentzian:10".into(),
        ))?;
        let operator = match method {
            NarrowingMethod::Derivative => Operator::EvenDerivatives { order: settings.order as u32 },
            NarrowingMethod::DerivativeFull => Operator::FullSeries { order: settings.order as u32 },
            NarrowingMethod::Fourier => Operator::Fourier { narrowing: settings.narrowing },
        };
        Ok(Some(Self { operator, line, unit: line.width.unit.unwrap_or(job.unit), smoothing: settings.smoothing }))
    }

    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()> {
        let spectrum = in_unit(&after_logarithm(&result.spectrum), self.unit);
        let grid = EvenGrid::of(&spectrum)?;
        let step = grid.axis.mean_step();
        let width_in_points = self.line.width.value / step;
        grid.check_room("line shape", width_in_points, &spectrum)?;
        if width_in_points < 1.0 {
            return Err(Error::Setting(format!(
                "the line shape is narrower than the {} {} between points; check its width and unit",
                rounded(step, 3),
                spectrum.unit.symbol()
            )));
        }

        let shape = if self.line.is_gaussian {
            LocalSlit::Gaussian(width_in_points)
        } else {
            LocalSlit::Lorentzian(width_in_points)
        };
        let smoothing_in_points = self.smoothing.map(|smoothing| smoothing / step);
        let noise_band = NoiseBand::of(&spectrum.instrument_function).filter(|_| !grid.is_resampled);
        let Narrowed { values, mut narrowing } =
            narrow(&grid.values, shape, self.operator, smoothing_in_points, noise_band);
        narrowing.smoothing *= step;
        if !(narrowing.noise_gain.is_finite() && values.iter().all(|value| value.abs() < 1e100)) {
            return Err(Error::Setting(
                "the self-deconvolution overflows; lower order or narrowing, or smooth more".into(),
            ));
        }

        result.notes.extend(notes_on(&narrowing));
        result.narrowing = Some(narrowing);
        result.spectrum = Arc::new(grid.restore(&spectrum, values));
        Ok(())
    }
}
