//! One band, parted from its base and its neighbours.

use std::ops::Range;

use super::outline::Outline;

/// A band's limits lie so many times its FWHM from its top, unless something comes between.
pub const LIMITS_IN_WIDTHS: f64 = 2.5;

/// How a band was parted from what it stands on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Separation {
    /// By line shapes that account for it and for its neighbours.
    ByShapes,
    /// By straight lines.
    ByValleys,
}

#[derive(Debug, Clone)]
pub struct Band {
    /// The points from one limit to the other.
    pub points: Range<usize>,
    /// At each of those, the base that it shares with its neighbours.
    pub base: Vec<f64>,
    /// At each, how far the spectrum lies above that base.
    pub above_base: Vec<f64>,
    /// At each, the share of that which is this band's.
    pub share: Vec<f64>,
    /// At each, what has been left out of that as noise, where shapes account for all the rest. Else it is empty.
    pub noise_left_out: Vec<f64>,
    /// Of its share.
    pub outline: Outline,
    pub separation: Separation,
}
