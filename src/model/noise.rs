//! How noisy the points of a spectrum are.

use std::sync::Arc;

/// The RMS noise of a spectrum, in the unit of its values.
#[derive(Debug, Clone, Default)]
pub enum Noise {
    /// Nothing is known of it, as of a spectrum that was read from a file.
    #[default]
    Unknown,
    /// The detector's noise in a single beam, which is the same at every point.
    Detector(f64),
    /// The noise of a ratio, which is the detector's over the background's light.
    OfRatio {
        /// The noise where the background is 1.
        in_beam: f64,
        /// The background's light at each point of the spectrum.
        background: Arc<Vec<f64>>,
    },
    /// One rough figure for all points, which a deconvolution read off the values. It is left as it is
    /// when the quantity changes.
    Estimated(f64),
}

impl Noise {
    /// The RMS noise at a point, if it is known.
    pub fn at(&self, index: usize) -> Option<f64> {
        match self {
            Self::Unknown => None,
            Self::Detector(rms) | Self::Estimated(rms) => Some(*rms),
            Self::OfRatio { in_beam, background } => Some(in_beam / background[index]),
        }
    }

    /// Whether it goes back to the detector's noise, as measured in the single beam.
    pub fn is_from_detector(&self) -> bool {
        matches!(self, Self::Detector(_) | Self::OfRatio { .. })
    }

    /// The noise after a step that multiplies it by `factor`.
    pub fn amplified(&self, factor: f64) -> Self {
        match self {
            Self::Unknown => Self::Unknown,
            Self::Detector(rms) => Self::Detector(rms * factor),
            Self::OfRatio { in_beam, background } => {
                Self::OfRatio { in_beam: in_beam * factor, background: Arc::clone(background) }
            }
            Self::Estimated(rms) => Self::Estimated(rms * factor),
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
