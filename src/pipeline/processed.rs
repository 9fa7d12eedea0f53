//! What each stage hands to the next, and the last one to the caller.

use std::sync::Arc;

use super::convert::{in_quantity, in_unit};
use super::transform::{Transform, TransformPlan};
use crate::dsp::deconvolution::narrow::Narrowing;
use crate::model::{Note, Spectrum};

/// What removing the slit did.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SlitRemoved {
    /// The strength of the regularization, as given or as found.
    pub strength: f64,
    /// RMS noise after, over that before.
    pub noise_gain: f64,
}

/// A spectrum, and how it came about.
#[derive(Debug, Clone)]
pub struct ProcessedSpectrum {
    pub spectrum: Arc<Spectrum>,
    /// What the user should know of it.
    pub notes: Vec<Note>,
    /// How the sample was transformed, if it was an interferogram.
    pub plan: Option<Arc<TransformPlan>>,
    /// The sample's own light within the range, if it was transformed or divided here.
    pub sample_beam: Option<Arc<Spectrum>>,
    pub slit_removed: Option<SlitRemoved>,
    /// What the self-deconvolution did. Its smoothing is in the unit of the line shape's width.
    pub narrowing: Option<Narrowing>,
    /// The background's spectrum, until the sample has been divided by it.
    pub(super) background: Option<Arc<Spectrum>>,
    /// The spectrum as the first treatment found it.
    untreated: Option<Arc<Spectrum>>,
}

impl ProcessedSpectrum {
    pub(super) fn new(spectrum: Arc<Spectrum>, notes: Vec<Note>) -> Self {
        Self {
            spectrum,
            notes,
            plan: None,
            sample_beam: None,
            slit_removed: None,
            narrowing: None,
            background: None,
            untreated: None,
        }
    }

    /// Puts the result of a treatment in the spectrum's place.
    pub(super) fn set_treated(&mut self, treated: Spectrum) {
        let before = std::mem::replace(&mut self.spectrum, Arc::new(treated));
        self.untreated.get_or_insert(before);
    }

    /// The spectrum as it was measured, before any treatment, in the result's quantity and unit.
    pub fn untreated(&self) -> Arc<Spectrum> {
        let untreated = self.untreated.as_ref().unwrap_or(&self.spectrum);
        in_unit(&in_quantity(untreated, self.spectrum.quantity), self.spectrum.unit)
    }

    pub fn transform(&self) -> Option<&Transform> {
        self.plan.as_ref().map(|plan| &plan.transform)
    }

    /// The sample's own light, if the spectrum is that over a background's.
    pub fn beam_before_division(&self) -> Option<&Spectrum> {
        self.sample_beam.as_deref().filter(|_| self.spectrum.quantity.is_ratio())
    }
}
