//! A scan on its way through the stages.

use std::cell::OnceCell;
use std::sync::Arc;

use super::flaw::Flaw;
use super::prepared::Readings;
use crate::dsp::scan::burst::{Excursion, find_burst};
use crate::dsp::scan::survey::Survey;
use crate::model::{Direction, Note, Scan};

pub struct WorkingScan {
    pub direction: Direction,
    /// The worst so far.
    pub flaw: Option<Flaw>,
    /// Centimetres between samples, once they have been resampled.
    pub resampled_step: Option<f64>,
    pub notes: Vec<Note>,
    pub first_spike: Option<usize>,
    pub readings: Readings,
    samples: Arc<Vec<f64>>,
    /// Both are found when first needed, and forgotten when the samples change.
    survey: OnceCell<Arc<Survey>>,
    burst: OnceCell<Excursion>,
}

impl WorkingScan {
    pub fn new(raw: &Scan) -> Self {
        Self {
            direction: raw.direction,
            flaw: None,
            resampled_step: None,
            notes: Vec::new(),
            first_spike: None,
            readings: Readings::default(),
            samples: Arc::clone(&raw.signal),
            survey: OnceCell::new(),
            burst: OnceCell::new(),
        }
    }

    pub fn samples(&self) -> &Arc<Vec<f64>> {
        &self.samples
    }

    pub fn set_samples(&mut self, samples: Vec<f64>) {
        self.samples = Arc::new(samples);
        self.survey.take();
        self.burst.take();
    }

    pub fn survey(&self) -> &Arc<Survey> {
        self.survey.get_or_init(|| Arc::new(Survey::of(&self.samples)))
    }

    pub fn burst(&self) -> &Excursion {
        self.burst.get_or_init(|| find_burst(&self.samples, self.survey()))
    }

    /// Whether every sample is small enough for the arithmetic that follows.
    pub fn is_within_bounds(&self) -> bool {
        self.survey().low > -1e100 && self.survey().high < 1e100
    }

    pub fn mark(&mut self, flaw: Flaw) {
        self.flaw = self.flaw.max(Some(flaw));
    }
}
