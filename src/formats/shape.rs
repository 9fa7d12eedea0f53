//! What numbers look like. It is the weakest evidence of what they are, and is asked only where a file has no other.

use crate::dsp::numerics::statistics::{index_of_max, median, median_of_known, quantile};

/// So many steps are enough to tell an axis.
const MAX_STEPS_EXAMINED: usize = 100_000;
/// An axis may step back, or change its step, once in so many rows, as it does where the next scan begins.
const ROWS_PER_ODD_STEP: usize = 16;
/// Fewer numbers than this may rise smoothly by chance.
const MIN_SMOOTH_POINTS: usize = 8;

fn first_steps(numbers: &[f64]) -> Vec<f64> {
    let steps = numbers.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| !step.is_nan());
    steps.take(MAX_STEPS_EXAMINED).collect()
}

/// The median difference between neighbours, if nearly all have its sign, so that `numbers` can be an axis.
pub fn axis_step(numbers: &[f64]) -> Option<f64> {
    let mut steps = first_steps(numbers);
    if steps.is_empty() {
        return None;
    }
    let median_step = median(&mut steps);
    let steps_back = steps.iter().filter(|step| **step * median_step <= 0.0).count();
    (median_step != 0.0 && steps_back <= steps.len() / ROWS_PER_ODD_STEP).then_some(median_step)
}

/// Whether `numbers` are an axis beyond doubt: nearly every step is like the one before it, and none is a leap.
pub fn is_smooth_axis(numbers: &[f64]) -> bool {
    /// A step of rounded numbers is within this factor of the next.
    const MAX_STEP_RATIO: f64 = 2.1;

    if numbers.len() < MIN_SMOOTH_POINTS || axis_step(numbers).is_none() {
        return false;
    }
    let steps = first_steps(numbers);
    let is_odd: Vec<bool> =
        steps.windows(2).map(|pair| !(1.0 / MAX_STEP_RATIO..MAX_STEP_RATIO).contains(&(pair[1] / pair[0]))).collect();
    is_odd.first() == Some(&false) && is_odd.iter().filter(|is_odd| **is_odd).count() <= steps.len() / ROWS_PER_ODD_STEP
}

/// Whether `numbers` count from 0 or 1.
pub fn counts_rows(numbers: &[f64]) -> bool {
    axis_step(numbers) == Some(1.0) && matches!(numbers[0], 0.0 | 1.0)
}

/// Whether `x` covers a range such as spectrometers give in cm⁻¹ or nm, and no clock or stage usually does.
pub fn is_usual_spectral_range(x: &[f64]) -> bool {
    /// Its high end lies in this range.
    const HIGH_END: std::ops::Range<f64> = 100.0..100_000.0;
    /// It covers at least this share of the way from zero to that end.
    const MIN_COVERAGE: f64 = 0.05;

    let Some(step) = axis_step(x) else { return false };
    let low = x.iter().copied().fold(f64::INFINITY, f64::min);
    let high = x.iter().copied().fold(0.0, f64::max);
    HIGH_END.contains(&high) && low > 2.0 * step.abs() && high - low > MIN_COVERAGE * high
}

/// The values on one side of the median, between two crossings of it.
struct Lobe {
    height: f64,
    /// With its sign.
    area: f64,
}

/// Whether `y` has a centre burst: several swings to both sides of a quiet level, which cancel. A band does not swing
/// back, a derivative has fewer swings, and those beside an unapodized line do not cancel it.
pub fn rings(y: &[f64]) -> bool {
    /// A swing belongs to the burst if it reaches this share of the highest.
    const MIN_SWING: f64 = 0.02;
    const MIN_SWINGS: usize = 5;
    /// The highest stands so many times above the median distance from the level.
    const MIN_CONTRAST: f64 = 15.0;
    /// The swings leave at most this share of their areas uncancelled.
    const MAX_IMBALANCE: f64 = 0.25;
    /// The highest on the other side reaches this share of the highest of all.
    const MIN_SYMMETRY: f64 = 0.15;

    let Some(level) = median_of_known(y.iter().copied()) else { return false };
    let deviations: Vec<f64> = y.iter().map(|value| value - level).filter(|value| !value.is_nan()).collect();
    let usual = median_of_known(deviations.iter().map(|value| value.abs())).unwrap_or(0.0);
    let peak = deviations.iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
    // A sample that falls near a crossing makes no swing of its own.
    let least = MIN_SWING * peak;
    let crest = index_of_max(deviations.iter().map(|value| value.abs()));
    let reach = |samples: &mut dyn Iterator<Item = &f64>| burst_reach(samples, least.max(4.0 * usual));
    let start = crest - reach(&mut deviations[..crest].iter().rev());
    let end = crest + reach(&mut deviations[crest..].iter());
    let burst: Vec<f64> = deviations[start..end].iter().copied().filter(|value| value.abs() > least).collect();
    let lobe_of = |run: &[f64]| Lobe {
        height: run.iter().fold(0.0, |height, value| value.abs().max(height)),
        area: run.iter().sum(),
    };
    let lobes: Vec<Lobe> = burst.chunk_by(|left, right| left * right > 0.0).map(lobe_of).collect();

    let imbalance =
        lobes.iter().map(|lobe| lobe.area).sum::<f64>().abs() / lobes.iter().map(|lobe| lobe.area.abs()).sum::<f64>();
    let swings_back = lobes.iter().any(|lobe| lobe.area * deviations[crest] < 0.0 && lobe.height > MIN_SYMMETRY * peak);
    peak > MIN_CONTRAST * usual && lobes.len() >= MIN_SWINGS && imbalance < MAX_IMBALANCE && swings_back
}

/// How many of `samples`, which lead away from a crest, come before they stay within `quiet` of zero.
fn burst_reach(samples: &mut dyn Iterator<Item = &f64>, quiet: f64) -> usize {
    /// They have stayed there once that has lasted so many samples more than the burst itself.
    const PATIENCE: usize = 4;

    let mut reach = 0;
    for (index, sample) in samples.enumerate() {
        if sample.abs() > quiet {
            reach = index + 1;
        } else if index > 2 * reach + PATIENCE {
            break;
        }
    }
    reach
}

/// How the values of a trace are spread.
#[derive(Debug, Clone, Copy)]
pub struct Levels {
    /// All but the lowest and the highest hundredth lie between these two.
    pub low: f64,
    pub high: f64,
    pub median: f64,
}

impl Levels {
    /// `None` if all of `y` is NaN.
    pub fn of(y: &[f64]) -> Option<Self> {
        let mut known: Vec<f64> = y.iter().copied().filter(|value| !value.is_nan()).collect();
        (!known.is_empty()).then(|| Self {
            low: quantile(&mut known, 0.01),
            high: quantile(&mut known, 0.99),
            median: median(&mut known),
        })
    }

    /// Where the median lies, from 0 at the low level to 1 at the high one. It is NaN for a flat trace.
    fn height_of_median(self) -> f64 {
        (self.median - self.low) / (self.high - self.low)
    }

    /// Whether bands hang down from a baseline.
    pub fn has_dips(self) -> bool {
        self.height_of_median() > 0.55
    }

    /// Whether bands go to one side of a baseline, where fringes and noise go to both alike.
    pub fn is_one_sided(self) -> bool {
        (self.height_of_median() - 0.5).abs() > 0.2
    }
}

/// Whether `y` looks like percent transmittance: bands that hang from a baseline near 100, which runs through the
/// whole range. A single beam of that size falls away toward its ends.
pub fn looks_like_percent_transmittance(y: &[f64]) -> bool {
    const BASELINE: std::ops::Range<f64> = 55.0..115.0;
    const LOWEST: f64 = -5.0;
    /// The range is cut into so many parts. The first and the last must reach the given share of the baseline, and so
    /// must all others but two, which a broad band may fill.
    const PARTS: usize = 10;
    const MIN_SHARE_OF_BASELINE: f64 = 0.6;
    const MIN_SHARE_AT_AN_END: f64 = 0.3;

    let Some(levels) = Levels::of(y).filter(|_| y.len() >= 2 * PARTS) else { return false };
    let top_of =
        |part: usize| y[part * y.len() / PARTS..(part + 1) * y.len() / PARTS].iter().copied().fold(0.0, f64::max);
    let shares: Vec<f64> = (0..PARTS).map(|part| top_of(part) / levels.high).collect();
    let (lower_end, higher_end) = (shares[0].min(shares[PARTS - 1]), shares[0].max(shares[PARTS - 1]));
    let low_parts = shares.iter().filter(|share| **share < MIN_SHARE_OF_BASELINE).count();
    let runs_through = low_parts <= 2 && lower_end > MIN_SHARE_AT_AN_END && higher_end > 0.8;
    BASELINE.contains(&levels.high) && levels.low > LOWEST && levels.has_dips() && runs_through
}
