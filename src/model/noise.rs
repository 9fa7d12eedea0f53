//! How noisy the points of a spectrum are, where that is known from the detector.

use std::sync::Arc;

/// The RMS noise of a spectrum, in the unit of its values.
#[derive(Debug, Clone, Default)]
pub enum Noise {
    /// Nothing is known of it, as of a spectrum that was read from a file, or whose values have been changed.
    #[default]
    Unknown,
    /// The detector's noise in a single beam, which is the same at every point.
    Detector(f64),
    /// The noise of a transmittance, which is the detector's over the background's light.
    OfRatio {
        /// The noise where the background is 1.
        in_beam: f64,
        /// The background's light at each point of the spectrum.
        background: Arc<Vec<f64>>,
    },
}

impl Noise {
    /// The RMS noise at a point, if it is known.
    pub fn at(&self, index: usize) -> Option<f64> {
        match self {
            Self::Unknown => None,
            Self::Detector(rms) => Some(*rms),
            Self::OfRatio { in_beam, background } => Some(in_beam / background[index]),
        }
    }

    /// The noise of a spectrum whose points `select` has picked out or reordered.
    pub(super) fn of_selected_points(&self, select: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        match self {
            Self::OfRatio { in_beam, background } => {
                Self::OfRatio { in_beam: *in_beam, background: Arc::new(select(background)) }
            }
            same_everywhere => same_everywhere.clone(),
        }
    }
}
