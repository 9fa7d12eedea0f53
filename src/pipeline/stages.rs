//! The stages in order. Each keeps its last result, so a change redoes only what comes after it.

use std::sync::Arc;

use super::coadd::Interferogram;
use super::geometry::{Centred, Geometry, centre};
use super::ratio;
use super::sharpen::{SlitReport, remove_slit};
use super::single_beam::{Recipe, against_path};
use crate::dsp::slit::Slit;
use crate::model::text::{counted, rounded};
use crate::model::{Error, Quantity, Result, Spectrum, Unit};
use crate::settings::{Layer, Settings, Stage};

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
}

/// A spectrum, and how it came about.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub spectrum: Arc<Spectrum>,
    /// The transform, if the sample was an interferogram.
    pub recipe: Option<Recipe>,
    pub slit: Option<SlitReport>,
    /// What the user should know of it, a sentence each.
    pub notes: Vec<String>,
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

/// A stage's result for one beam.
type BeamMemo = Memo<(Beam, Geometry, Layer), Arc<Spectrum>>;

#[derive(Debug, Default)]
pub struct Pipeline {
    sample: BeamMemo,
    background: BeamMemo,
    ratio: Memo<(Beam, Option<Beam>, Layer), Arc<Spectrum>>,
    slit: Memo<(Beam, Slit, Layer), (Arc<Spectrum>, SlitReport)>,
}

/// The interferograms of the inputs, centred, and the transform that suits both.
struct Plan {
    sample: Vec<Centred>,
    background: Vec<Centred>,
    recipe: Recipe,
}

fn plan(inputs: &Inputs, settings: &Settings, notes: &mut Vec<String>) -> Result<Option<Plan>> {
    let (sample, background) =
        (inputs.sample.interferogram(), inputs.background.as_ref().and_then(Beam::interferogram));
    let Some(leading) = sample.or(background) else { return Ok(None) };
    if let Some(other) = background.filter(|other| (other.step / leading.step - 1.0).abs() > 1e-4) {
        let [ours, theirs] = [leading, other].map(|each| rounded(each.step * 1e7, 7));
        return Err(Error::Data(format!(
            "the background does not fit the sample: its step is {theirs} nm and the sample's {ours} nm; measure both on one instrument"
        )));
    }
    let [sample, background] =
        [sample, background].map(|each| each.map_or(Vec::new(), |each| centre(each, settings.convention)));
    let (first, second) = if sample.is_empty() { (&background[..], &[][..]) } else { (&sample[..], &background[..]) };
    let recipe = Recipe::new(Geometry::plan(leading.step, first, second, settings, notes)?, settings);
    Ok(Some(Plan { sample, background, recipe }))
}

fn single_beam(
    memo: &mut BeamMemo,
    beam: &Beam,
    plan: Option<(&Recipe, &[Centred])>,
    settings: &Settings,
) -> Result<Arc<Spectrum>> {
    match (beam, plan) {
        (Beam::Interferogram(interferogram), Some((recipe, sweeps))) => {
            let key = (beam.clone(), recipe.geometry, settings.of_stages(Stage::Transform..=Stage::Transform));
            memo.get(key, || {
                let mut spectrum = recipe.single_beam(sweeps, interferogram.gain);
                // A background's step may differ in its last digits, and its lines with it.
                spectrum.axis = spectrum.axis.scaled(recipe.geometry.step / interferogram.step);
                Ok(Arc::new(spectrum))
            })
        }
        (Beam::Spectrum(spectrum), _) => Ok(Arc::clone(spectrum)),
        (Beam::Interferogram(_), None) => {
            unreachable!("there is a plan whenever there is an interferogram")
        }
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

fn in_unit(spectrum: Arc<Spectrum>, unit: Unit) -> Arc<Spectrum> {
    if spectrum.unit == unit { spectrum } else { Arc::new(Arc::unwrap_or_clone(spectrum).in_unit(unit)) }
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
        let inputs = Inputs { background: inputs.background.clone().filter(|_| quantity.is_ratio()), ..inputs.clone() };
        let mut notes = Vec::new();
        screening_notes(&inputs.sample, "", &mut notes);
        inputs.background.iter().for_each(|background| screening_notes(background, "background: ", &mut notes));

        if let (Quantity::Interferogram, Some(sample)) = (quantity, inputs.sample.interferogram()) {
            if sample.sweeps.len() > 1 {
                notes.push("this is the forward sweep; `centerburst convert` gives both".into());
            }
            let spectrum = Arc::new(against_path(&Centred::new(&sample.sweeps[0], settings.convention), sample.step));
            return Ok(Outcome { spectrum, recipe: None, slit: None, notes });
        }
        let plan = plan(&inputs, settings, &mut notes)?;
        let recipe = plan.as_ref().filter(|plan| !plan.sample.is_empty()).map(|plan| plan.recipe.clone());
        if matches!(quantity, Quantity::Phase | Quantity::Interferogram) {
            let phase = match (&plan, &inputs.sample) {
                (Some(plan), _) => Arc::new(plan.recipe.phase_spectrum(&plan.sample[0])),
                (None, Beam::Spectrum(stored)) if own_quantity == quantity => Arc::clone(stored),
                _ => {
                    return Err(Error::Setting(format!(
                        "the data are already a spectrum, so their {} is not known",
                        quantity.name()
                    )));
                }
            };
            return Ok(Outcome {
                spectrum: in_unit(ratio::crop(&phase, settings, unit)?, unit),
                recipe,
                slit: None,
                notes,
            });
        }

        let mut spectrum = self.divided(&inputs, plan.as_ref(), settings, unit)?;
        let mut slit = None;
        if let Some(shape) = &settings.slit {
            let Slit::Triangle(width) = shape;
            let shape = Slit::Triangle(width.or_in(unit));
            let key =
                (Beam::Spectrum(Arc::clone(&spectrum)), shape.clone(), settings.of_stages(Stage::Slit..=Stage::Slit));
            let (sharp, report) = self.slit.get(key, || {
                let strength = settings.regularization.map(|strength| strength.0);
                remove_slit(&ratio::linear(&spectrum), &shape, strength, recipe.as_ref())
                    .map(|(sharp, report)| (Arc::new(sharp), report))
            })?;
            notes.push(format!(
                "slit removed with regularization {}; noise gain {}×",
                rounded(report.strength, 3),
                rounded(report.noise_gain, 3)
            ));
            (spectrum, slit) = (sharp, Some(report));
        }
        let spectrum = in_unit(ratio::convert(&spectrum, quantity), unit);
        if quantity.is_ratio() || recipe.is_none() {
            let marked = spectrum.values.iter().filter(|value| value.is_nan()).count();
            if marked > 0 {
                notes.push(format!(
                    "{} of {} have no light, in the background or through the sample, and are marked NaN",
                    counted(marked, "point"),
                    spectrum.values.len()
                ));
            }
        }
        Ok(Outcome { spectrum, recipe, slit, notes })
    }

    /// The sample within the range, divided by the background if there is one.
    fn divided(
        &mut self,
        inputs: &Inputs,
        plan: Option<&Plan>,
        settings: &Settings,
        unit: Unit,
    ) -> Result<Arc<Spectrum>> {
        let sample =
            single_beam(&mut self.sample, &inputs.sample, plan.map(|plan| (&plan.recipe, &plan.sample[..])), settings)?;
        let of_background = |beam| {
            single_beam(&mut self.background, beam, plan.map(|plan| (&plan.recipe, &plan.background[..])), settings)
        };
        let background = inputs.background.as_ref().map(of_background).transpose()?;
        let key = (
            Beam::Spectrum(Arc::clone(&sample)),
            background.clone().map(Beam::Spectrum),
            settings.of_stages(Stage::Ratio..=Stage::Ratio),
        );
        self.ratio.get(key, || {
            let sample = ratio::crop(&sample, settings, unit)?;
            let Some(background) = &background else { return Ok(sample) };
            let geometry = plan.filter(|plan| !plan.background.is_empty()).map(|plan| plan.recipe.geometry);
            let lag = geometry.map_or(1, |geometry| geometry.size.div_ceil(geometry.reach));
            ratio::divide(&ratio::linear(&sample), &ratio::linear(background), settings, lag).map(Arc::new)
        })
    }
}
