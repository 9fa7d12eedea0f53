//! The interferograms of a sample and its background, centred, and the transform that suits both.

use super::Inputs;
use super::geometry::{Centred, Geometry, centre};
use super::single_beam::Recipe;
use super::stages::Beam;
use crate::model::text::rounded;
use crate::model::{Error, Result, Spectrum};
use crate::settings::{Apodization, PhaseMethod, Settings};

#[derive(Debug, Clone)]
pub struct Plan {
    pub sample: Vec<Centred>,
    pub background: Vec<Centred>,
    pub recipe: Recipe,
}

impl Plan {
    /// There is none if neither is an interferogram.
    pub(super) fn new(inputs: &Inputs, settings: &Settings, notes: &mut Vec<String>) -> Result<Option<Self>> {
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
        let recipe = Self::recipe(leading.step, &sample, &background, settings, notes)?;
        if matches!(settings.apodization, Apodization::Solved(..)) {
            notes.push(format!("the window is {}", recipe.window));
        }
        Ok(Some(Self { sample, background, recipe }))
    }

    fn recipe(
        step: f64,
        sample: &[Centred],
        background: &[Centred],
        settings: &Settings,
        notes: &mut Vec<String>,
    ) -> Result<Recipe> {
        if settings.phase == PhaseMethod::Stored && sample.iter().any(|sweep| sweep.partner(background).is_none()) {
            return Err(Error::Setting("phase stored needs a background interferogram with the sample's directions of sweep; name one with --background".into()));
        }
        let (first, second) = if sample.is_empty() { (background, sample) } else { (sample, background) };
        Recipe::new(Geometry::plan(step, first, second, settings, notes)?, settings)
    }

    /// The figure of merit of the phase method in use: see [`Recipe::residual`].
    pub fn residual(&self) -> f64 {
        self.recipe.residual(&self.sample[0], &self.background)
    }

    /// Every method's figure, best first, and then why the others cannot be used.
    pub fn ranking(&self, settings: &Settings) -> Vec<(PhaseMethod, Result<f64>)> {
        let tried = |&(_, phase): &(&str, PhaseMethod)| {
            let settings = Settings { phase, ..settings.clone() };
            let recipe =
                Self::recipe(self.recipe.geometry.step, &self.sample, &self.background, &settings, &mut Vec::new());
            let same = |recipe: Recipe| {
                if recipe.geometry.phase == phase {
                    Ok(recipe)
                } else {
                    Err(Error::Data("it needs a centre burst".into()))
                }
            };
            (phase, recipe.and_then(same).map(|recipe| recipe.residual(&self.sample[0], &self.background)))
        };
        let mut all: Vec<_> = PhaseMethod::NAMES.iter().map(tried).collect();
        all.sort_by(|a, b| a.1.as_ref().unwrap_or(&f64::MAX).total_cmp(b.1.as_ref().unwrap_or(&f64::MAX)));
        all
    }

    pub fn lit_phase(&self) -> Spectrum {
        self.recipe.lit_phase(&self.sample[0])
    }
}
