//! A scan that is ready to be compared with others and co-added.

use std::sync::Arc;

use super::flaw::Flaw;
use crate::dsp::scan::burst::{Excursion, find_burst};
use crate::dsp::scan::drift::Drift;
use crate::dsp::scan::survey::Survey;
use crate::model::{Direction, Interval, Note};

/// What the converter gave, before the scan was corrected or resampled.
#[derive(Debug, Clone, Copy, Default)]
pub struct Readings {
    /// The lowest and the highest.
    pub extremes: Interval,
    /// Between the values that it can give.
    pub step: f64,
    /// Whether the lowest and the highest are numbers such as 32767, where the converter's range is not known.
    pub is_at_usual_limit: [bool; 2],
    /// Whether they were signed values that came as unsigned.
    pub was_wrapped: bool,
}

/// A scan at even steps of path difference, with its burst found.
#[derive(Debug, Clone)]
pub struct PreparedScan {
    pub direction: Direction,
    pub samples: Arc<Vec<f64>>,
    pub survey: Arc<Survey>,
    pub burst: Excursion,
    /// ZPD as the user or the instrument gave it.
    pub given_zpd: Option<usize>,
    /// The worst that was found.
    pub flaw: Option<Flaw>,
    /// Centimetres between samples, if the scan was resampled.
    pub resampled_step: Option<f64>,
    pub readings: Readings,
    /// The index of the first spike that was repaired.
    pub first_spike: Option<usize>,
    /// What was repaired or left off.
    pub notes: Vec<Note>,
}

impl PreparedScan {
    /// Its samples.
    pub fn len(&self) -> usize {
        self.samples.len()
    }

    pub fn drift(&self) -> Drift {
        Drift::of(&self.survey, self.len())
    }

    /// The same scan with other samples, whose burst is found anew.
    pub fn with_samples(&self, samples: Vec<f64>) -> Self {
        let survey = Survey::of(&samples);
        let burst = find_burst(&samples, &survey);
        Self { samples: Arc::new(samples), survey: Arc::new(survey), burst, ..self.clone() }
    }

    /// A record of two sweeps as its forward and its backward one. A sample in the very middle is in neither.
    pub fn parted(&self) -> [Self; 2] {
        let half = self.len() / 2;
        let sweep_from = |first: usize, direction: Direction| {
            let given_zpd = self.given_zpd.and_then(|zpd| zpd.checked_sub(first)).filter(|zpd| *zpd < half);
            Self { direction, given_zpd, ..self.with_samples(self.samples[first..first + half].to_vec()) }
        };
        [sweep_from(0, Direction::Forward), sweep_from(self.len() - half, Direction::Backward)]
    }
}
