//! How much the strength of good scans differs, to judge by their gains alone.

use crate::dsp::numerics::statistics::{median, quantile};

/// The closest half has at most so many scans, so that a jump in the very middle of a full pool is not spanned.
const LARGEST_HALF: usize = 8;
/// A gain may differ from a neighbour's by so many times the spread of the closest half.
const SPREADS: f64 = 6.0;
/// But by no more than so many times the median step from scan to scan.
const STEPS: f64 = 8.0;
/// No source flickers by more than this share.
const MAX_FLICKER: f64 = 0.2;
/// Few scans show little of the flicker, so a gain may differ by this share over their number, within [`DOUBT`].
const DOUBT_OF_ONE: f64 = 0.1;
const DOUBT: [f64; 2] = [0.01, 0.025];
/// That benefit ends where two gains would be as close as theirs once in so many times.
const ODDS_OF_CHANCE: f64 = 400.0;
/// However many they are, it reaches to so many spreads.
const SPREADS_IN_DOUBT: f64 = 12.0;
/// And it covers any gain that moves the mean by less than this share.
const HARMLESS_SHIFT: f64 = 6e-4;

#[derive(Debug, Clone, Copy)]
pub struct Flicker {
    /// The middle of the half of the gains that lie closest together.
    pub usual_gain: f64,
    /// The range of that half.
    pub spread: f64,
    /// By how much a good scan's gain may differ from its neighbour's.
    pub tolerance: f64,
}

impl Flicker {
    /// The `gains` are in order of time, and there is at least one.
    pub fn of(gains: &[f64]) -> Self {
        let mut sorted = gains.to_vec();
        sorted.sort_by(f64::total_cmp);
        let half = (gains.len() / 2 + 1).min(LARGEST_HALF);
        let range_of = |run: &[f64]| run[half - 1] - run[0];
        let closest = sorted.windows(half).min_by(|one, other| range_of(one).total_cmp(&range_of(other)));
        let closest = closest.unwrap_or(&sorted);
        let usual_gain = closest[half / 2];
        let spread = range_of(closest);

        let count = gains.len() as f64;
        let mut in_doubt = (DOUBT_OF_ONE / count).clamp(DOUBT[0], DOUBT[1]) * usual_gain.abs();
        if gains.len() > 2 {
            let spreads = ODDS_OF_CHANCE.powf(1.0 / (half - 1) as f64).max(SPREADS_IN_DOUBT);
            in_doubt = in_doubt.min((spreads * spread).max(HARMLESS_SHIFT * count * usual_gain.abs()));
        }
        let shown = largest_step(gains, usual_gain).min(SPREADS * spread);
        Self { usual_gain, spread, tolerance: shown.max(in_doubt) }
    }
}

/// The most that the steps from scan to scan allow. Large ones are no flicker, so they count only if nearly all are large.
fn largest_step(gains: &[f64], usual_gain: f64) -> f64 {
    let mut steps: Vec<f64> = gains.array_windows().map(|[one, next]| (next - one).abs()).collect();
    if steps.is_empty() {
        return 0.0;
    }
    let of_steady_change = STEPS * quantile(&mut steps, 0.25);
    (STEPS * median(&mut steps)).min(of_steady_change.max(MAX_FLICKER * usual_gain.abs()))
}
