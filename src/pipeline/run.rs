//! Taking a measurement through the transform and every stage.

use super::job::{Inputs, Job};
use super::processed::ProcessedSpectrum;
use super::stage::CachedStage;
use super::stages::{self, SingleBeams};
use crate::model::{Quantity, Result};
use crate::settings::Settings;

/// The stages with their last results, so that a change redoes only what comes after it.
#[derive(Debug)]
pub struct Pipeline {
    single_beams: SingleBeams,
    stages: Vec<Box<dyn CachedStage>>,
}

impl Default for Pipeline {
    fn default() -> Self {
        Self { single_beams: SingleBeams::default(), stages: stages::in_order() }
    }
}

impl Pipeline {
    pub fn run(&mut self, inputs: &Inputs, settings: &Settings) -> Result<ProcessedSpectrum> {
        let job = Job::new(inputs, settings)?;
        let mut result = self.single_beams.run(&job)?;
        let stays_interferogram = job.quantity == Quantity::Interferogram && inputs.sample.interferogram().is_some();
        if !stays_interferogram {
            for stage in &mut self.stages {
                result = stage.run(result, &job)?;
            }
        }
        Ok(ProcessedSpectrum::clone(&result))
    }
}
