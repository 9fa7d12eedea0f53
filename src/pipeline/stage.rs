//! What a stage is, and the cache that each one gets.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::cache::Cache;
use super::job::Job;
use super::processed::ProcessedSpectrum;
use crate::model::Result;

/// One step from the single beam to the finished spectrum.
///
/// The type's fields are the settings that the stage reads. `apply` sees no others, so its result can be
/// kept for as long as those and its input stay the same.
pub trait Stage: PartialEq + Sized + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    /// Whether it acts on a phase too. Only the stages that change the axis do.
    const ACTS_ON_PHASE: bool = false;

    /// The stage with its settings, or `None` if it is off.
    fn for_job(job: &Job) -> Result<Option<Self>>;

    /// Changes the spectrum, and adds what the user should know to the notes.
    fn apply(&self, result: &mut ProcessedSpectrum) -> Result<()>;
}

/// A stage of any type, with its last result. The bounds keep `Dataset` usable across threads and panics.
pub trait CachedStage: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Gives the same allocation as last time if nothing has changed, so the later stages can tell.
    fn run(&mut self, input: Arc<ProcessedSpectrum>, job: &Job) -> Result<Arc<ProcessedSpectrum>>;
}

/// An entry for the list of stages.
pub fn stage<S: Stage>() -> Box<dyn CachedStage> {
    Box::new(Cache::<Application<S>, ProcessedSpectrum>::default())
}

/// All that a stage's result depends on.
#[derive(Debug)]
struct Application<S> {
    stage: S,
    input: Arc<ProcessedSpectrum>,
}

impl<S: Stage> PartialEq for Application<S> {
    fn eq(&self, other: &Self) -> bool {
        self.stage == other.stage && Arc::ptr_eq(&self.input, &other.input)
    }
}

impl<S: Stage> CachedStage for Cache<Application<S>, ProcessedSpectrum> {
    fn run(&mut self, input: Arc<ProcessedSpectrum>, job: &Job) -> Result<Arc<ProcessedSpectrum>> {
        if !job.quantity.has_bands() && !S::ACTS_ON_PHASE {
            return Ok(input);
        }
        let Some(stage) = S::for_job(job)? else { return Ok(input) };
        self.get(Application { stage, input }, |Application { stage, input }| {
            let mut result = ProcessedSpectrum::clone(input);
            stage.apply(&mut result)?;
            Ok(result)
        })
    }
}
