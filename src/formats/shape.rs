//! What numbers look like. It is the weakest evidence of what they are, and is asked only where a file has no other.

use crate::dsp::numerics::statistics::{median, quantile};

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
    /// Weak bands on a sloping baseline leave the median near the middle. Bands that point up put it lower.
    const MIN_HEIGHT_OF_MEDIAN: f64 = 0.4;
    /// The range is cut into so many parts, whose tops must reach these shares of the baseline.
    const PARTS: usize = 10;
    const MIN_SHARE_OF_BASELINE: f64 = 0.6;
    const MIN_SHARE_AT_LOWER_END: f64 = 0.3;
    const MIN_SHARE_AT_HIGHER_END: f64 = 0.8;
    /// A broad band may fill so many parts, and keep them below [`MIN_SHARE_OF_BASELINE`].
    const MAX_LOW_PARTS: usize = 2;

    let Some(levels) = Levels::of(y).filter(|_| y.len() >= 2 * PARTS) else { return false };
    let top_of =
        |part: usize| y[part * y.len() / PARTS..(part + 1) * y.len() / PARTS].iter().copied().fold(0.0, f64::max);
    let shares: Vec<f64> = (0..PARTS).map(|part| top_of(part) / levels.high).collect();
    let (lower_end, higher_end) = (shares[0].min(shares[PARTS - 1]), shares[0].max(shares[PARTS - 1]));
    let low_parts = shares.iter().filter(|share| **share < MIN_SHARE_OF_BASELINE).count();
    let runs_through =
        low_parts <= MAX_LOW_PARTS && lower_end > MIN_SHARE_AT_LOWER_END && higher_end > MIN_SHARE_AT_HIGHER_END;
    BASELINE.contains(&levels.high)
        && levels.low > LOWEST
        && levels.height_of_median() > MIN_HEIGHT_OF_MEDIAN
        && runs_through
}
