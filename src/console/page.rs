//! Which views there are, and what each needs the engine to compute.

use crate::dsp::bands::fit::Shape;
use crate::snapshot::Topic;

/// The view that is open. Each is drawn by the file of its name in `view/`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Plots,
    LineShape,
    Phase,
    Alignment,
    Noise,
    Peaks,
    Scans,
    Bytes,
    Help,
}

impl Page {
    /// What the view needs beside the spectrum. `fit_shape` is the shape that peaks are fitted with, if any.
    pub fn topic(self, fit_shape: Option<Shape>) -> Option<Topic> {
        match self {
            Self::LineShape => Some(Topic::LineShape),
            Self::Phase => Some(Topic::Phase),
            Self::Alignment => Some(Topic::Alignment),
            Self::Noise => Some(Topic::Noise),
            Self::Peaks => fit_shape.map(Topic::Fit),
            Self::Plots | Self::Scans | Self::Bytes | Self::Help => None,
        }
    }
}

/// A plot that has a zoom and a cursor of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pane {
    Interferogram,
    Spectrum,
    /// The curve that the engine has computed for the view's topic, such as the phase or the 100% line.
    Detail,
}
