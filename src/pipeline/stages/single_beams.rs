//! The first stage, which turns the sample and its background into spectra. It is not in the list with
//! the others, because what it is given is not a spectrum yet.

use std::sync::Arc;

use crate::model::{Error, Note, NoteKind, Quantity, Result, Spectrum, Subject};
use crate::pipeline::cache::Cache;
use crate::pipeline::job::{Beam, Job};
use crate::pipeline::processed::ProcessedSpectrum;
use crate::pipeline::transform::{CentredSweep, Geometry, TransformPlan, TransformSettings};
use crate::settings::PhaseMethod;

/// All that this stage's result depends on.
#[derive(Debug, PartialEq)]
struct Request {
    sample: Beam,
    /// Only a background that is divided by or gives its phase. Another must not limit the resolution,
    /// or fail to fit.
    background: Option<Beam>,
    divides: bool,
    /// A single beam, a phase or an interferogram.
    quantity: Quantity,
    settings: TransformSettings,
}

/// All that one single beam depends on.
#[derive(Debug, PartialEq)]
struct SingleBeamOf {
    beam: Beam,
    /// The background, if its phase is used for this beam.
    phase_source: Option<Beam>,
    geometry: Geometry,
    settings: TransformSettings,
}

/// The last single beam of the sample, or of the background. They are kept apart, so that a new scan of
/// the sample does not have the background transformed again.
#[derive(Debug, Default)]
struct LastSingleBeam {
    cache: Cache<SingleBeamOf, Spectrum>,
}

impl LastSingleBeam {
    /// `sweeps` picks those of `beam` from the plan, which there is whenever there is an interferogram.
    fn get(
        &mut self,
        beam: &Beam,
        phase_source: Option<&Beam>,
        plan: Option<&TransformPlan>,
        sweeps: fn(&TransformPlan) -> &[CentredSweep],
    ) -> Result<Arc<Spectrum>> {
        let interferogram = match beam {
            Beam::Spectrum(stored) => return Ok(Arc::clone(stored)),
            Beam::Interferogram(interferogram) => interferogram,
        };
        let plan = plan.expect("an interferogram has a plan");
        let transform = &plan.transform;
        let key = SingleBeamOf {
            beam: beam.clone(),
            phase_source: phase_source.cloned(),
            geometry: transform.geometry,
            settings: transform.settings,
        };
        self.cache.get(key, |_| {
            let mut spectrum = transform.single_beam(sweeps(plan), interferogram.gain, &plan.background);
            // A background's step may differ in its last digits, and its lines with it.
            spectrum.axis = spectrum.axis.scaled(transform.geometry.step / interferogram.step);
            Ok(spectrum)
        })
    }
}

#[derive(Debug, Default)]
pub struct SingleBeams {
    result: Cache<Request, ProcessedSpectrum>,
    sample: LastSingleBeam,
    background: LastSingleBeam,
}

impl SingleBeams {
    pub fn run(&mut self, job: &Job) -> Result<Arc<ProcessedSpectrum>> {
        let uses_background = job.divides() || job.settings.phase == PhaseMethod::Stored;
        let request = Request {
            sample: job.inputs.sample.clone(),
            background: job.inputs.background.clone().filter(|_| uses_background),
            divides: job.divides(),
            quantity: if job.quantity.has_bands() { Quantity::SingleBeam } else { job.quantity },
            settings: TransformSettings::of(job.settings),
        };
        self.result.get(request, |request| request.compute(&mut self.sample, &mut self.background))
    }
}

impl Request {
    fn compute(
        &self,
        last_sample: &mut LastSingleBeam,
        last_background: &mut LastSingleBeam,
    ) -> Result<ProcessedSpectrum> {
        let sample = self.sample.interferogram();
        let background = self.background.as_ref().and_then(Beam::interferogram);
        let mut notes = sample.map(|sample| sample.all_notes()).unwrap_or_default();
        if let Some(background) = background {
            notes.extend(background.all_notes().into_iter().map(|note| note.about(Subject::Background)));
        }

        if let (Quantity::Interferogram, Some(sample)) = (self.quantity, sample) {
            if sample.sweeps.len() > 1 {
                let text = "this is the forward sweep; `centerburst convert` gives both";
                notes.push(Note::new(NoteKind::PartChosen, text));
            }
            return Ok(ProcessedSpectrum::new(Arc::new(sample.against_path(self.settings.convention)), notes));
        }

        let plan = TransformPlan::new(sample, background, self.settings, &mut notes)?;
        let spectrum = if self.quantity.has_bands() {
            let phase_source = self.background.as_ref().filter(|_| self.settings.phase == PhaseMethod::Stored);
            last_sample.get(&self.sample, phase_source, plan.as_ref(), |plan| &plan.sample)?
        } else {
            self.phase(plan.as_ref())?
        };
        let mut result = ProcessedSpectrum::new(spectrum, notes);
        if let Some(background) = self.background.as_ref().filter(|_| self.divides) {
            result.background = Some(last_background.get(background, None, plan.as_ref(), |plan| &plan.background)?);
        }
        result.plan = plan.filter(|_| sample.is_some()).map(Arc::new);
        Ok(result)
    }

    /// The phase of an interferogram, or a stored trace that is what was asked for already.
    fn phase(&self, plan: Option<&TransformPlan>) -> Result<Arc<Spectrum>> {
        match (&self.sample, plan) {
            (Beam::Interferogram(_), Some(plan)) => Ok(Arc::new(plan.phase_spectrum())),
            (Beam::Spectrum(stored), _) if stored.quantity == self.quantity => Ok(Arc::clone(stored)),
            _ => Err(Error::Setting(format!(
                "the data are already a spectrum, so their {} is not known",
                self.quantity.name()
            ))),
        }
    }
}
