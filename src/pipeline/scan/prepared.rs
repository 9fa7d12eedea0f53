//! A scan that is ready to be compared with others and co-added.

use std::sync::Arc;

use crate::dsp::scan::burst::Excursion;
use crate::model::{Direction, Note};

/// What makes a scan worse than a clean one, from bad to worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    Spiked,
    Clipped,
    NoBurst,
}

impl Flaw {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Spiked => "spikes, too many or too wide to mend",
            Self::Clipped => "clipped at the converter's limit",
            Self::NoBurst => "no centre burst",
        }
    }
}

/// A scan at even steps of path difference, with its burst found.
#[derive(Debug, Clone)]
pub struct PreparedScan {
    pub direction: Direction,
    pub samples: Arc<Vec<f64>>,
    /// The mean of the samples.
    pub dc_level: f64,
    pub burst: Excursion,
    /// ZPD as the user or the instrument gave it.
    pub given_zpd: Option<usize>,
    /// The worst that was found.
    pub flaw: Option<Flaw>,
    /// Centimetres between samples, if the scan was resampled.
    pub resampled_step: Option<f64>,
    /// What was repaired or left off.
    pub notes: Vec<Note>,
}
