//! The stages in order. Each keeps its last result, so a change redoes only what comes after it.

use std::sync::Arc;

use super::coadd::Interferogram;
use super::finish::{finish, narrowing_notes};
use super::geometry::{Centred, Geometry};
use super::plan::Plan;
use super::ratio::{self, in_unit};
use super::sharpen::{SlitReport, remove_slit};
use super::single_beam::{Recipe, against_path};
use crate::dsp::narrow::Narrowing;
use crate::dsp::peaks::Peak;
use crate::dsp::slit::Slit;
use crate::model::text::{counted, rounded};
use crate::model::{Error, Quantity, Result, Spectrum, Unit};
use crate::settings::{Layer, PhaseMethod, Settings, Stage};

/// Light as it was measured, in either domain.
#[derive(Debug, Clone)]
pub enum Beam {
    Interferogram(Arc<Interferogram>),
    Spectrum(Arc<Spectrum>),
}

/// Beams are the same if they are the same allocation, which takes no time to tell.
impl PartialEq for Beam {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Interferogram(a), Self::Interferogram(b)) => Arc::ptr_eq(a, b),
            (Self::Spectrum(a), Self::Spectrum(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Beam {
    /// The first sweep against path difference, if this is an interferogram.
    pub fn against_path(&self, settings: &Settings) -> Option<Spectrum> {
        self.interferogram().map(|it| against_path(&Centred::new(&it.sweeps[0], settings.convention), it.step))
    }

    pub fn interferogram(&self) -> Option<&Interferogram> {
        if let Self::Interferogram(interferogram) = self { Some(interferogram) } else { None }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Inputs {
    pub sample: Beam,
    pub background: Option<Beam>,
    /// The slit that the settings name, with its file read.
    pub slit: Option<Slit>,
}

/// A spectrum, and how it came about.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub spectrum: Arc<Spectrum>,
    /// The transform, if the sample was an interferogram.
    pub plan: Option<Arc<Plan>>,
    pub slit: Option<SlitReport>,
    pub narrowing: Option<Narrowing>,
    /// What the user should know of it, a sentence each.
    pub notes: Vec<String>,
    /// The spectrum with its slit still in it, and that slit.
    pub(super) blurred: Arc<Spectrum>,
    pub(super) slit_shape: Option<Slit>,
    /// The sample's own single beam at the same points, if it was divided by a background.
    pub(super) beam: Option<Arc<Spectrum>>,
}

impl Outcome {
    fn plain(spectrum: Arc<Spectrum>, plan: Option<Arc<Plan>>, notes: Vec<String>) -> Self {
        Self {
            blurred: Arc::clone(&spectrum),
            spectrum,
            plan,
            slit: None,
            narrowing: None,
            notes,
            slit_shape: None,
            beam: None,
        }
    }

    pub fn recipe(&self) -> Option<&Recipe> {
        self.plan.as_ref().map(|plan| &plan.recipe)
    }

    /// The spectrum before its baseline and any deconvolution.
    pub(super) fn unsharpened(&self) -> Arc<Spectrum> {
        in_unit(ratio::convert(&self.blurred, self.spectrum.quantity), self.spectrum.unit)
    }

    /// Peaks to start a fit from. Removing a slit leaves ripples that pass for lines, so they are
    /// taken from before it, unless a self-deconvolution was asked to part them.
    pub fn starts(&self, threshold: f64) -> Vec<Peak> {
        match (self.slit, self.narrowing) {
            (Some(_), None) => Self { spectrum: self.unsharpened(), slit: None, ..self.clone() }.peaks(threshold),
            _ => self.peaks(threshold),
        }
    }
}

/// The last result of a stage, with what it was made from.
#[derive(Debug)]
struct Memo<K, V>(Option<(K, V)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V: Clone> Memo<K, V> {
    fn get(&mut self, key: K, compute: impl FnOnce() -> Result<V>) -> Result<V> {
        let value = match self.0.take().filter(|(known, _)| *known == key) {
            Some((_, value)) => value,
            None => compute()?,
        };
        self.0 = Some((key, value.clone()));
        Ok(value)
    }
}

/// The single beam of a beam, whose phase may come from another.
type BeamMemo = Memo<(Beam, Option<Beam>, Geometry, Layer), Arc<Spectrum>>;
/// A stage's result and report, by the spectrum and the settings that it was given.
type StageMemo<K, R> = Memo<(Beam, K, Layer), (Arc<Spectrum>, R)>;

#[derive(Debug, Default)]
pub struct Pipeline {
    sample: BeamMemo,
    background: BeamMemo,
    /// The report is the sample's own beam, if it was divided.
    ratio: StageMemo<Option<Beam>, Option<Arc<Spectrum>>>,
    slit: StageMemo<Slit, SlitReport>,
    finish: StageMemo<(Quantity, Unit), Option<Narrowing>>,
}

/// `lender` is the beam whose phase is stored, if that is the method.
fn single_beam(
    memo: &mut BeamMemo,
    beam: &Beam,
    lender: Option<&Beam>,
    plan: Option<(&Plan, &[Centred])>,
    settings: &Settings,
) -> Result<Arc<Spectrum>> {
    match (beam, plan) {
        (Beam::Interferogram(interferogram), Some((Plan { recipe, background, .. }, sweeps))) => {
            let key = (
                beam.clone(),
                lender.cloned(),
                recipe.geometry,
                settings.of_stages(Stage::Transform..=Stage::Transform),
            );
            memo.get(key, || {
                let mut spectrum = recipe.single_beam(sweeps, interferogram.gain, background);
                // A background's step may differ in its last digits, and its lines with it.
                spectrum.axis = spectrum.axis.scaled(recipe.geometry.step / interferogram.step);
                Ok(Arc::new(spectrum))
            })
        }
        (Beam::Spectrum(spectrum), _) => Ok(Arc::clone(spectrum)),
        (Beam::Interferogram(_), None) => unreachable!("there is a plan whenever there is an interferogram"),
    }
}

fn screening_notes(beam: &Beam, prefix: &str, notes: &mut Vec<String>) {
    let Some(Interferogram { screening, notes: own, .. }) = beam.interferogram() else { return };
    notes.extend(screening.reasons.iter().map(|(number, reason)| format!("{prefix}scan {number} rejected: {reason}")));
    if screening.rejected > 0 {
        notes.push(format!(
            "{prefix}co-added {} and rejected {}",
            counted(screening.accepted, "scan"),
            screening.rejected
        ));
    }
    notes.extend(own.iter().map(|note| format!("{prefix}{note}")));
}

impl Pipeline {
    pub fn run(&mut self, inputs: &Inputs, settings: &Settings) -> Result<Outcome> {
        let (own_quantity, own_unit) = match &inputs.sample {
            Beam::Spectrum(spectrum) => (spectrum.quantity, spectrum.unit),
            Beam::Interferogram(_) => (Quantity::SingleBeam, Unit::Wavenumber),
        };
        let quantity = ratio::quantity_for(settings, own_quantity, inputs.background.is_some())?;
        let unit = settings.unit.unwrap_or(own_unit);
        // A background that is not divided by must not limit the resolution, or fail to fit.
        let inputs = Inputs {
            background: inputs
                .background
                .clone()
                .filter(|_| quantity.is_ratio() || settings.phase == PhaseMethod::Stored),
            ..inputs.clone()
        };
        let mut notes = Vec::new();
        screening_notes(&inputs.sample, "", &mut notes);
        inputs.background.iter().for_each(|background| screening_notes(background, "background: ", &mut notes));

        if let (Quantity::Interferogram, Some(sample)) = (quantity, inputs.sample.interferogram()) {
            if sample.sweeps.len() > 1 {
                notes.push("this is the forward sweep; `centerburst convert` gives both".into());
            }
            let spectrum = Arc::new(against_path(&Centred::new(&sample.sweeps[0], settings.convention), sample.step));
            return Ok(Outcome::plain(spectrum, None, notes));
        }
        let plan = Plan::new(&inputs, settings, &mut notes)?.map(Arc::new);
        let own_plan = plan.clone().filter(|plan| !plan.sample.is_empty());
        if matches!(quantity, Quantity::Phase | Quantity::Interferogram) {
            let phase = match (&own_plan, &inputs.sample) {
                (Some(plan), _) => Arc::new(plan.recipe.phase_spectrum(&plan.sample[0])),
                (None, Beam::Spectrum(stored)) if own_quantity == quantity => Arc::clone(stored),
                _ => {
                    return Err(Error::Setting(format!(
                        "the data are already a spectrum, so their {} is not known",
                        quantity.name()
                    )));
                }
            };
            return Ok(Outcome::plain(in_unit(ratio::crop(&phase, settings, unit)?, unit), own_plan, notes));
        }
        let (divided, beam) = self.divided(&inputs, plan.as_deref(), settings, quantity, unit)?;
        let mut outcome = Outcome {
            beam,
            slit_shape: inputs.slit.map(|slit| slit.or_in(unit)),
            ..Outcome::plain(divided, own_plan, notes)
        };
        self.remove_slit(&mut outcome, settings)?;
        let key = (
            Beam::Spectrum(Arc::clone(&outcome.spectrum)),
            (quantity, unit),
            settings.of_stages(Stage::Finish..=Stage::Finish),
        );
        (outcome.spectrum, outcome.narrowing) =
            self.finish.get(key, || finish(&outcome.spectrum, quantity, unit, settings, outcome.recipe()))?;
        outcome.narrowing.iter().for_each(|report| narrowing_notes(report, &mut outcome.notes));
        let values = &outcome.spectrum.values;
        let marked = if quantity.is_ratio() || outcome.plan.is_none() {
            values.iter().filter(|value| value.is_nan()).count()
        } else {
            0
        };
        if marked > 0 {
            outcome.notes.push(format!("no light at {} of {}; marked NaN", counted(marked, "point"), values.len()));
        }
        Ok(outcome)
    }

    /// The sample within the range, divided by the background if the quantity is a ratio; and what it was before that.
    fn divided(
        &mut self,
        inputs: &Inputs,
        plan: Option<&Plan>,
        settings: &Settings,
        quantity: Quantity,
        unit: Unit,
    ) -> Result<(Arc<Spectrum>, Option<Arc<Spectrum>>)> {
        let lender = inputs.background.as_ref().filter(|_| settings.phase == PhaseMethod::Stored);
        let sample =
            single_beam(&mut self.sample, &inputs.sample, lender, plan.map(|plan| (plan, &plan.sample[..])), settings)?;
        let of_background = |beam| {
            single_beam(&mut self.background, beam, None, plan.map(|plan| (plan, &plan.background[..])), settings)
        };
        let background = inputs.background.as_ref().filter(|_| quantity.is_ratio()).map(of_background).transpose()?;
        let key = (
            Beam::Spectrum(Arc::clone(&sample)),
            background.clone().map(Beam::Spectrum),
            settings.of_stages(Stage::Ratio..=Stage::Ratio),
        );
        self.ratio.get(key, || {
            let sample = ratio::crop(&sample, settings, unit)?;
            let Some(background) = &background else { return Ok((sample, None)) };
            let lag = plan.filter(|plan| !plan.background.is_empty()).map_or(1, |plan| plan.recipe.geometry.lag());
            let (sample, background) =
                (ratio::linear(&sample), ratio::linear(&ratio::calibrated(background, settings)));
            Ok((Arc::new(ratio::divide(&sample, &background, settings, lag)?), Some(sample)))
        })
    }

    fn remove_slit(&mut self, outcome: &mut Outcome, settings: &Settings) -> Result<()> {
        let Some(shape) = &outcome.slit_shape else { return Ok(()) };
        let key = (
            Beam::Spectrum(Arc::clone(&outcome.blurred)),
            shape.clone(),
            settings.of_stages(Stage::Slit..=Stage::Slit),
        );
        let strength = settings.regularization.map(|strength| strength.0);
        let (sharp, report) = self.slit.get(key, || {
            remove_slit(&ratio::linear(&outcome.blurred), outcome.beam.as_deref(), shape, strength, outcome.recipe())
                .map(|(sharp, report)| (Arc::new(sharp), report))
        })?;
        let gain = rounded(report.noise_gain, 3);
        outcome
            .notes
            .push(format!("slit removed with regularization {}; noise gain {gain}×", rounded(report.strength, 3)));
        let (before, after) = (ratio::linear(&outcome.blurred), &sharp.values);
        let overshoots =
            before.values.iter().zip(after).filter(|(before, after)| **before > 0.05 && **after <= 0.0).count();
        if overshoots > 0 && before.quantity.is_ratio() {
            outcome.notes.push(format!(
                "warning: removing the slit takes {} below zero transmittance; check its width, or narrow the range",
                counted(overshoots, "point")
            ));
        }
        if strength.is_some() && report.noise_gain > 100.0 {
            outcome.notes.push(format!(
                "warning: noise is multiplied by {gain}, and may be most of the result; try --regularization auto"
            ));
        }
        (outcome.spectrum, outcome.slit) = (sharp, Some(report));
        Ok(())
    }
}
