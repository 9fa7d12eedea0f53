//! The sweeps of a sample and its background, centred, and the transform that suits both.

use super::centred::CentredSweep;
use super::geometry::Geometry;
use super::long_burst;
use super::refusal::{PhaseNeed, Refusal};
use super::settings::TransformSettings;
use super::single_beam::Transform;
use crate::model::text::rounded;
use crate::model::{Error, Note, NoteKind, Result, Spectrum, Subject};
use crate::pipeline::coadd::Interferogram;
use crate::settings::{Apodization, PhaseMethod};

/// How well a phase method does on a sample.
#[derive(Debug, Clone)]
pub struct PhaseRank {
    pub method: PhaseMethod,
    /// What it leaves uncorrected, or why it cannot be used.
    pub residual: Result<f64, Refusal>,
}

#[derive(Debug, Clone)]
pub struct TransformPlan {
    /// Empty if the sample is a spectrum already.
    pub(in crate::pipeline) sample: Vec<CentredSweep>,
    /// Empty if there is no background, or it is a spectrum already.
    pub(in crate::pipeline) background: Vec<CentredSweep>,
    pub transform: Transform,
}

/// The step that both have, or the one that there is.
fn common_step(sample: Option<&Interferogram>, background: Option<&Interferogram>) -> Result<Option<f64>> {
    if let (Some(sample), Some(background)) = (sample, background)
        && (background.step / sample.step - 1.0).abs() > 1e-4
    {
        return Err(Error::Data(format!(
            "the background does not fit the sample: its step is {} nm and the sample's {} nm; measure both on one instrument",
            rounded(background.step * 1e7, 7),
            rounded(sample.step * 1e7, 7)
        )));
    }
    Ok(sample.or(background).map(|interferogram| interferogram.step))
}

fn transform_for(
    step: f64,
    sample: &[CentredSweep],
    background: &[CentredSweep],
    settings: TransformSettings,
    notes: &mut Vec<Note>,
) -> Result<Transform, Refusal> {
    let lacks_stored_phase = |sweep: &CentredSweep| sweep.counterpart_in(background).is_none();
    if settings.phase == PhaseMethod::Stored && sample.iter().any(lacks_stored_phase) {
        let text = "phase stored needs a background interferogram with the sample's directions of sweep; name one with --background";
        return Err(Refusal::for_lack_of(PhaseNeed::Background, Error::Setting(text.into())));
    }
    let geometry = if sample.is_empty() {
        Geometry::choose(step, background, &[], &settings, notes)?
    } else {
        Geometry::choose(step, sample, background, &settings, notes)?
    };
    Ok(Transform::new(geometry, settings)?)
}

impl TransformPlan {
    /// There is none if neither is an interferogram.
    pub(in crate::pipeline) fn new(
        sample: Option<&Interferogram>,
        background: Option<&Interferogram>,
        settings: TransformSettings,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Self>> {
        let Some(step) = common_step(sample, background)? else { return Ok(None) };
        let centred = |interferogram: &Interferogram| -> Vec<CentredSweep> {
            interferogram.sweeps.iter().map(|sweep| CentredSweep::new(sweep, settings.convention)).collect()
        };
        let sample = sample.map(centred).unwrap_or_default();
        let background = background.map(centred).unwrap_or_default();
        let transform = transform_for(step, &sample, &background, settings, notes)?;
        if matches!(settings.apodization, Apodization::Solved { .. }) {
            notes.push(Note::new(NoteKind::WindowSolved, format!("the window is {}", transform.window)));
        }
        // The background has the same optics, so it speaks only if the sample is too dark to.
        let of_sample = sample.iter().find_map(|sweep| long_burst::note_on(&transform, sweep));
        let of_background = || background.iter().find_map(|sweep| long_burst::note_on(&transform, sweep));
        notes.extend(of_sample.or_else(|| of_background().map(|note| note.about(Subject::Background))));
        Ok(Some(Self { sample, background, transform }))
    }

    /// The figure of merit of the phase method in use: see [`Transform::phase_residual`].
    pub fn phase_residual(&self) -> f64 {
        self.transform.phase_residual(&self.sample[0], &self.background)
    }

    fn residual_with(&self, method: PhaseMethod) -> Result<f64, Refusal> {
        let settings = TransformSettings { phase: method, ..self.transform.settings };
        let step = self.transform.geometry.step;
        let transform = transform_for(step, &self.sample, &self.background, settings, &mut Vec::new())?;
        if transform.geometry.phase != method {
            return Err(Refusal::for_lack_of(PhaseNeed::CentreBurst, Error::Data("it needs a centre burst".into())));
        }
        Ok(transform.phase_residual(&self.sample[0], &self.background))
    }

    /// Every phase method, the best first, and last those that cannot be used.
    pub fn phase_ranking(&self) -> Vec<PhaseRank> {
        let mut ranking =
            PhaseMethod::NAMES.map(|(_, method)| PhaseRank { method, residual: self.residual_with(method) });
        let figure = |rank: &PhaseRank| *rank.residual.as_ref().unwrap_or(&f64::MAX);
        ranking.sort_by(|a, b| figure(a).total_cmp(&figure(b)));
        ranking.into()
    }

    /// The sample's phase in radians, on the single beam's axis.
    pub fn phase_spectrum(&self) -> Spectrum {
        self.transform.phase_spectrum(&self.sample[0])
    }

    /// The sample's phase at its own resolution, only where there is light.
    pub fn phase_where_light(&self) -> Spectrum {
        self.transform.phase_where_light(&self.sample[0])
    }
}
