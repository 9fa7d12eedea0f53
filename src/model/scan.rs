//! One sweep of the mirror, and the instrument that made it.

use std::sync::Arc;

use super::{Interval, Length};

/// Fewer samples than this make no scan.
pub const MIN_SCAN_POINTS: usize = 16;

/// The most samples in one scan.
pub const MAX_SCAN_POINTS: usize = 1 << 25;

/// Which way the mirror moved. The two have different phases, so they are never mixed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Direction {
    #[default]
    Forward,
    Backward,
}

impl Direction {
    pub fn backward_if(backward: bool) -> Self {
        if backward { Self::Backward } else { Self::Forward }
    }
}

/// What was sampled beside the detector.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Channels {
    pub reference: bool,
    pub position: bool,
}

impl Channels {
    /// Values in one sample: the signal, then the reference, then the position.
    pub fn count(self) -> usize {
        1 + usize::from(self.reference) + usize::from(self.position)
    }
}

/// The raw samples of one sweep of the mirror. Clones share the samples.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Scan {
    /// Counted from 1 within its file or run.
    pub(crate) number: u64,
    pub(crate) direction: Direction,
    pub(crate) signal: Arc<Vec<f64>>,
    /// The reference laser's fringes, on a rig that samples by time.
    pub(crate) reference: Option<Arc<Vec<f64>>>,
    /// The stage's position at each sample.
    pub(crate) position: Option<Arc<Vec<f64>>>,
    /// Where the instrument itself found zero path difference.
    pub(crate) zpd: Option<usize>,
    /// The file that it came from, where several are co-added.
    pub(crate) source: Option<String>,
    /// The samples past `scan-length` that were dropped from its frame, or from the one before.
    pub(crate) dropped: u32,
    /// Why the samples cannot be trusted.
    pub(crate) fault: Option<String>,
}

impl Scan {
    /// A forward scan of detector samples at even steps of path difference.
    pub fn new(signal: Vec<f64>) -> Self {
        Self { number: 1, signal: Arc::new(signal), ..Self::default() }
    }

    /// The detector's samples, as they were taken.
    pub fn signal(&self) -> &[f64] {
        &self.signal
    }

    /// Why the scan cannot be trusted, if it was cut short or damaged on its way.
    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    /// Whether its source has told its sweeps apart already.
    pub(crate) fn is_one_sweep(&self) -> bool {
        self.direction == Direction::Backward || self.zpd.is_some() || self.position.is_some()
    }

    /// The memory that its samples take.
    pub(crate) fn bytes(&self) -> usize {
        let channels = Channels { reference: self.reference.is_some(), position: self.position.is_some() };
        size_of::<Self>() + 8 * channels.count() * self.signal.len()
    }
}

/// What an instrument says of itself.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Instrument {
    pub name: String,
    pub simulated: bool,
    /// Path difference between samples.
    pub step: Option<Length>,
    /// Wavelength of the laser in the reference channel.
    pub laser: Option<Length>,
    /// The lowest and highest value that the converter can give.
    pub converter: Option<Interval>,
    /// Amplifier gain that the samples still carry.
    pub gain: Option<f64>,
    /// Whether a lost sample would have been noticed, so that scans may differ a little in length.
    pub gapless: bool,
    /// Whether it can move the sample out of the beam itself.
    pub shuttle: bool,
}

impl Instrument {
    /// Whether the samples of both are the same path apart.
    pub fn has_step_of(&self, other: &Self) -> bool {
        self.step == other.step && self.laser == other.laser
    }
}
