//! What each stage hands to the next, and the last one to the caller.

use std::ops::Range;
use std::sync::Arc;

use super::convert::in_unit;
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
    /// The whole spectrum, before any treatment or cut.
    pub as_measured: Arc<Spectrum>,
}

impl ProcessedSpectrum {
    pub(super) fn new(spectrum: Arc<Spectrum>, notes: Vec<Note>) -> Self {
        Self {
            as_measured: Arc::clone(&spectrum),
            spectrum,
            notes,
            plan: None,
            sample_beam: None,
            slit_removed: None,
            narrowing: None,
            background: None,
        }
    }

    /// The indices that the result's points have in the spectrum as it was measured.
    pub fn points_as_measured(&self) -> Range<usize> {
        let Spectrum { axis, unit, .. } = &*self.spectrum;
        let index_of = |x: f64| self.as_measured.axis.nearest(unit.convert(x, self.as_measured.unit));
        let first = index_of(axis.first()).min(index_of(axis.last()));
        first..first + axis.len()
    }

    /// The spectrum as it was measured, at the result's points and in its unit.
    pub fn untreated(&self) -> Arc<Spectrum> {
        in_unit(&Arc::new(self.as_measured.slice(self.points_as_measured())), self.spectrum.unit)
    }

    /// RMS noise after the deconvolutions over that before, if there were any.
    pub fn noise_gain(&self) -> Option<f64> {
        let gains =
            [self.slit_removed.map(|slit| slit.noise_gain), self.narrowing.map(|narrowing| narrowing.noise_gain)];
        gains.into_iter().flatten().reduce(|gain, next| gain * next)
    }

    pub fn transform(&self) -> Option<&Transform> {
        self.plan.as_ref().map(|plan| &plan.transform)
    }

    /// The sample's own light, if the spectrum is that over a background's.
    pub fn beam_before_division(&self) -> Option<&Spectrum> {
        self.sample_beam.as_deref().filter(|_| self.spectrum.quantity.is_ratio())
    }
}
