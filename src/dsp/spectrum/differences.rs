//! What one short stretch of a spectrum shows of its noise.

use std::ops::Range;

use crate::dsp::numerics::statistics::{median, quantile};

/// The sum of the squares of the weights of a fourth difference.
const FOURTH_DIFFERENCE_VARIANCE: f64 = 70.0;
/// The fewest differences that have a useful median.
const MIN_DIFFERENCES: usize = 8;
/// The median magnitude of Gaussian noise, over its RMS.
pub const MEDIAN_OVER_RMS: f64 = 0.6745;
/// Differences beyond so many times the RMS that their median suggests are left out.
const TRIM: f64 = 3.0;
/// The RMS of a few dozen values of Gaussian noise that were trimmed so, over the true one.
const TRIMMED_OVER_RMS: f64 = 0.95;
/// A difference below this share of the values, or of the largest difference, is zero but for the arithmetic.
const ARITHMETIC: f64 = 1e-13;
const NEXT_TO_NOTHING: f64 = 1e-5;
/// Of the differences of rounding errors, a sixth are zero. Of those of noise, none is.
const ZEROS_OF_ROUNDING: f64 = 0.05;
/// Lines reach more than so many times as far above the middle as anything reaches below it.
const LINES_ASYMMETRY: f64 = 2.2;
/// The 5% and 25% quantiles of Gaussian noise lie so many times its RMS apart.
const LOW_TAIL_OVER_RMS: f64 = 0.97;

/// The fourth difference of `value_at` about `index`, scaled so that of white noise it has the noise's RMS.
pub fn fourth_difference(value_at: impl Fn(usize) -> f64, index: usize, lag: usize) -> f64 {
    let near = value_at(index - lag) + value_at(index + lag);
    let far = value_at(index - 2 * lag) + value_at(index + 2 * lag);
    (6.0 * value_at(index) - 4.0 * near + far) / FOURTH_DIFFERENCE_VARIANCE.sqrt()
}

/// The indices in `stretch` that a difference is taken about. Closer ones than half a lag would add nothing.
fn centres(len: usize, stretch: Range<usize>, lag: usize) -> impl Iterator<Item = usize> {
    (stretch.start.max(2 * lag)..stretch.end.min(len.saturating_sub(2 * lag))).step_by(lag.div_ceil(2))
}

/// The RMS of the fourth differences in `stretch`, less those of a few narrow lines.
/// It is NaN if there are too few, and 0 if the values are constant or follow a plain curve.
pub fn difference_level(values: &[f64], stretch: Range<usize>, lag: usize) -> f64 {
    let mut count = 0;
    let mut magnitudes = Vec::with_capacity(stretch.len());
    for index in centres(values.len(), stretch, lag) {
        let magnitude = fourth_difference(|i| values[i], index, lag).abs();
        count += usize::from(magnitude.is_finite());
        if magnitude > ARITHMETIC * values[index].abs() {
            magnitudes.push(magnitude);
        }
    }
    if count < MIN_DIFFERENCES {
        return f64::NAN;
    }
    if 2 * magnitudes.len() < count {
        return 0.0;
    }
    let limit = TRIM * median(&mut magnitudes) / MEDIAN_OVER_RMS;
    magnitudes.retain(|magnitude| *magnitude <= limit);
    let sum_of_squares: f64 = magnitudes.iter().map(|magnitude| magnitude * magnitude).sum();
    (sum_of_squares / magnitudes.len() as f64).sqrt() / TRIMMED_OVER_RMS
}

/// Whether the differences in `stretch` show only that a file has rounded the values, or their logarithms.
/// It takes some seventy to tell.
pub fn is_rounding(values: &[f64], stretch: Range<usize>, lag: usize) -> bool {
    let has_zeros = |stored: fn(f64) -> f64| {
        let magnitude_at = |index: usize| fourth_difference(|i| stored(values[i]), index, lag).abs();
        let magnitudes: Vec<f64> =
            centres(values.len(), stretch.clone(), lag).map(magnitude_at).filter(|it| it.is_finite()).collect();
        let largest = magnitudes.iter().copied().fold(0.0, f64::max);
        let zeros = magnitudes.iter().filter(|magnitude| **magnitude <= NEXT_TO_NOTHING * largest).count();
        zeros as f64 > ZEROS_OF_ROUNDING * magnitudes.len() as f64
    };
    has_zeros(|value| value) || has_zeros(|value| value.abs().ln())
}

/// How the values of a stretch lie about their trend. Noise reaches as far down as up, and lines only reach up.
#[derive(Debug, Clone, Copy)]
pub struct Asymmetry {
    /// The median of the values.
    pub middle: f64,
    pub lowest: f64,
    /// How far they reach above the trend, over how far they reach below it.
    pub ratio: f64,
    /// The RMS noise that would spread the lowest quarter of them as far as they are spread.
    pub noise_of_lowest: f64,
}

impl Asymmetry {
    /// From every `stride`-th point of `stretch`, if enough of those have light.
    pub fn of(values: &[f64], stretch: Range<usize>, stride: usize) -> Option<Self> {
        let mut points: Vec<f64> = stretch.step_by(stride).map(|i| values[i]).filter(|y| y.is_finite()).collect();
        if points.len() < MIN_DIFFERENCES {
            return None;
        }
        let half = points.len() / 2;
        let low_of = |half: &[f64]| quantile(&mut half.to_vec(), 0.3);
        let slope = (low_of(&points[half..]) - low_of(&points[..half])) / half as f64;
        for (index, value) in points.iter_mut().enumerate() {
            *value -= slope * (index as f64 - half as f64);
        }
        points.sort_by(f64::total_cmp);
        let at_share = |share: f64| points[(share * (points.len() - 1) as f64).round() as usize];
        let middle = at_share(0.5);
        Some(Self {
            middle,
            lowest: at_share(0.0),
            ratio: (at_share(1.0) - middle) / (middle - at_share(0.0)),
            noise_of_lowest: (at_share(0.25) - at_share(0.05)) / LOW_TAIL_OVER_RMS,
        })
    }

    pub fn shows_lines(&self) -> bool {
        self.ratio > LINES_ASYMMETRY
    }
}
