//! What the screen shows beside the spectrum, and how it asks for that.

use std::sync::Arc;

use super::curve::Curve;
use crate::analysis::{PeakTable, SignalLevel};
use crate::dsp::bands::fit::Shape;
use crate::dsp::fourier::line_shape::LineShape;
use crate::model::{Result, Spectrum};
use crate::pipeline::PhaseRank;

/// What a view needs computed. Only that of the open view is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    LineShape,
    Phase,
    Alignment,
    Noise,
    Fit(Shape),
}

impl Topic {
    /// Whether it is about the last scans, and so changes with each even if the spectrum does not.
    pub fn is_of_single_scans(self) -> bool {
        matches!(self, Self::Alignment | Self::Noise)
    }
}

/// What to compare the spectrum with.
#[derive(Debug, Clone)]
pub enum CompareWith {
    Pinned(Arc<Spectrum>),
    /// The result that the vendor's program stored.
    Vendor,
}

/// What the console asks for beside the spectrum.
#[derive(Debug, Clone, Default)]
pub struct ViewRequest {
    pub topic: Option<Topic>,
    /// Whether the table of peaks is open, and not only their labels.
    pub lists_peaks: bool,
    pub compare_with: Option<CompareWith>,
    /// Whether to give the spectrum less the one that it is compared with.
    pub subtracts: bool,
}

/// The answer to a [`Topic`].
#[derive(Debug, Clone)]
pub enum Detail {
    LineShape {
        /// Against path difference in centimetres.
        window: Arc<Curve>,
        /// Against the distance from the line's centre in cm⁻¹.
        instrument_function: Arc<Curve>,
    },
    Phase {
        ranking: Vec<PhaseRank>,
        /// Where there is light.
        phase: Arc<Curve>,
    },
    Alignment {
        level: SignalLevel,
        burst: Arc<Curve>,
    },
    Noise {
        /// Of the 100% line, as a fraction.
        rms: f64,
        line: Arc<Curve>,
    },
    Fit(PeakTable),
}

impl Detail {
    /// The curve of the view's lower plot, which the cursor and the zoom act on.
    pub fn main_curve(&self) -> Option<&Arc<Curve>> {
        match self {
            Self::LineShape { instrument_function, .. } => Some(instrument_function),
            Self::Phase { phase, .. } => Some(phase),
            Self::Alignment { burst, .. } => Some(burst),
            Self::Noise { line, .. } => Some(line),
            Self::Fit(_) => None,
        }
    }
}

/// A second trace, in the spectrum's own unit and quantity.
#[derive(Debug, Clone)]
pub struct Overlay {
    pub curve: Arc<Curve>,
    /// The name of its block, if it is the vendor's.
    pub name: String,
}

#[derive(Debug, Clone, Default)]
pub struct Readouts {
    pub peak_table: PeakTable,
    pub signal_to_noise: Option<f64>,
    /// The line that the window gives.
    pub line_shape: Option<LineShape>,
    /// What the spectrum is compared with.
    pub overlay: Option<Overlay>,
    /// The spectrum less that.
    pub difference: Option<Arc<Curve>>,
    /// The topic that was asked for.
    pub topic: Option<Topic>,
    /// Its answer, or why there is none.
    pub detail: Option<Result<Detail>>,
}
