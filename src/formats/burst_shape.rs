//! Telling a centre burst from what a spectrum may have in its place: a band, a derivative, or an unapodized line.

use crate::dsp::numerics::statistics::{index_of_max, median_of_known};

/// What surrounds the crest is so many samples on each side, or a part in so many of the record if that is more.
const MIN_REACH: usize = 48;
const PARTS_PER_REACH: usize = 25;
/// A swing counts if it reaches this share of the crest, and so many times the median distance from the level.
const MIN_SWING: f64 = 0.02;
const MIN_SWING_OVER_NOISE: f64 = 4.0;
/// It always counts from this share on, since a lamp's fringes are no higher than their median.
const PLAIN_SWING: f64 = 0.3;
/// A second derivative has only three.
const MIN_SWINGS: usize = 4;
/// The highest swing to the other side reaches this share of the crest. A band does not swing back.
const MIN_SWING_BACK: f64 = 0.15;
/// The swings leave at most this share of their areas uncancelled. Those beside an unapodized line leave more.
const MAX_IMBALANCE: f64 = 0.25;
/// A swing back of this share is more than such a line has, so a drifting level may then spoil the balance.
const FULL_SWING_BACK: f64 = 0.5;
/// Away from a burst, nothing reaches this share of it. A derivative spectrum has its other bands there.
const MAX_FAR_SWING: f64 = 0.1;

/// How a record looks about its largest excursion.
struct Crest {
    /// Whether it goes to both sides of its level several times there.
    swings: bool,
    /// Whether it is quiet everywhere else.
    is_alone: bool,
}

impl Crest {
    fn of(y: &[f64]) -> Option<Self> {
        let level = median_of_known(y.iter().copied())?;
        let deviations: Vec<f64> = y.iter().map(|value| value - level).filter(|value| !value.is_nan()).collect();
        let crest = index_of_max(deviations.iter().map(|value| value.abs()));
        // In these, the crest is 1.
        let shares: Vec<f64> = deviations.iter().map(|value| value / deviations.get(crest).unwrap_or(&1.0)).collect();
        let noise = median_of_known(shares.iter().map(|share| share.abs()))?;

        let reach = MIN_REACH.max(shares.len() / PARTS_PER_REACH);
        let (before, from_near) = shares.split_at(crest.saturating_sub(reach));
        let (near, after) = from_near.split_at((crest + reach).min(shares.len()) - before.len());
        let least_swing = (MIN_SWING_OVER_NOISE * noise).clamp(MIN_SWING, PLAIN_SWING);
        let beyond_noise: Vec<f64> = near.iter().copied().filter(|share| share.abs() > least_swing).collect();
        let swing_count = beyond_noise.chunk_by(|left, right| left * right > 0.0).count();
        let swing_back = -near.iter().copied().fold(0.0, f64::min);
        let imbalance = near.iter().sum::<f64>().abs() / near.iter().map(|share| share.abs()).sum::<f64>();

        let cancels = imbalance < MAX_IMBALANCE || swing_back > FULL_SWING_BACK;
        Some(Self {
            swings: swing_count >= MIN_SWINGS && swing_back > MIN_SWING_BACK && cancels,
            is_alone: noise < MAX_FAR_SWING && before.iter().chain(after).all(|share| share.abs() < MAX_FAR_SWING),
        })
    }
}

/// Whether `y` swings about its level as fringes do. Noise and the derivatives of spectra may do so too.
pub fn has_fringes(y: &[f64]) -> bool {
    Crest::of(y).is_some_and(|crest| crest.swings)
}

/// Whether `y` has a centre burst, or one in each half, as two sweeps end to end have.
pub fn has_burst(y: &[f64]) -> bool {
    let has_one = |sweep: &[f64]| Crest::of(sweep).is_some_and(|crest| crest.swings && crest.is_alone);
    let (first_half, second_half) = y.split_at(y.len() / 2);
    has_one(y) || has_one(first_half) && has_one(second_half)
}
