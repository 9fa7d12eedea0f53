//! Means, medians, maxima, and fits of straight lines and parabolas.

use std::ops::Range;

use super::curves::Vertex;

/// The sum of `values` over their number.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The highest of `values` less the lowest. NaN is neither.
pub fn peak_to_peak(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

/// The sums of some values up to each, which give the mean of any run of them at once.
pub struct RunningSums {
    sums: Vec<f64>,
}

impl RunningSums {
    pub fn of(values: &[f64]) -> Self {
        let mut sums = vec![0.0; values.len() + 1];
        let mut sum = 0.0;
        for (up_to_here, value) in sums[1..].iter_mut().zip(values) {
            sum += value;
            *up_to_here = sum;
        }
        Self { sums }
    }

    pub fn mean(&self, run: Range<usize>) -> f64 {
        (self.sums[run.end] - self.sums[run.start]) / run.len() as f64
    }
}

/// Reorders `values`, which must not be empty.
pub fn median(values: &mut [f64]) -> f64 {
    quantile(values, 0.5)
}

/// The value that `share` of `values` lie below. Reorders them.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    let rank = ((values.len() as f64 * share) as usize).min(values.len() - 1);
    let (_below, value, _above) = values.select_nth_unstable_by(rank, f64::total_cmp);
    *value
}

/// The RMS of the noise in the bins of a complex spectrum, from their `amplitudes`, if a tenth or more are dark.
pub fn noise_from_darkest(amplitudes: &mut [f64]) -> f64 {
    // By Rayleigh's distribution, a tenth of the amplitudes of pure noise are under this share of its RMS.
    const LOWEST_TENTH: f64 = 0.325;
    quantile(amplitudes, 0.1) / LOWEST_TENTH
}

/// The first of the largest values; NaN is never the largest.
pub fn index_of_max(values: impl Iterator<Item = f64>) -> usize {
    let mut index_of_largest = 0;
    let mut largest = f64::NEG_INFINITY;
    for (index, value) in values.enumerate() {
        if value > largest {
            index_of_largest = index;
            largest = value;
        }
    }
    index_of_largest
}

/// The first of the smallest values; NaN is never the smallest.
pub fn index_of_min(values: impl Iterator<Item = f64>) -> usize {
    index_of_max(values.map(|value| -value))
}

/// A point to fit, and how much it counts.
#[derive(Debug, Clone, Copy)]
pub struct WeightedPoint {
    pub x: f64,
    pub y: f64,
    pub weight: f64,
}

impl WeightedPoint {
    /// A point of weight 1.
    pub fn plain(x: f64, y: f64) -> Self {
        Self { x, y, weight: 1.0 }
    }
}

/// y = intercept + slope·x
#[derive(Debug, Clone, Copy, Default)]
pub struct StraightLine {
    pub intercept: f64,
    pub slope: f64,
}

/// The line that fits `points` best by weighted least squares; y = 0 if they have no weight.
pub fn fit_line(points: impl Iterator<Item = WeightedPoint> + Clone) -> StraightLine {
    let (mut total_weight, mut sum_x, mut sum_y) = (0.0, 0.0, 0.0);
    for WeightedPoint { x, y, weight } in points.clone() {
        total_weight += weight;
        sum_x += weight * x;
        sum_y += weight * y;
    }
    if total_weight <= 0.0 {
        return StraightLine::default();
    }
    let mean_x = sum_x / total_weight;
    let mean_y = sum_y / total_weight;
    let (mut sum_xx, mut sum_xy) = (0.0, 0.0);
    for WeightedPoint { x, y, weight } in points {
        sum_xx += weight * (x - mean_x).powi(2);
        sum_xy += weight * (x - mean_x) * (y - mean_y);
    }
    let slope = if sum_xx > 0.0 { sum_xy / sum_xx } else { 0.0 };
    StraightLine { intercept: mean_y - slope * mean_x, slope }
}

/// The top of the parabola that fits an odd number of evenly spaced `values` best, if it has one among them.
/// Its offset is from the middle value.
pub fn fit_parabola(values: &[f64]) -> Option<Vertex> {
    let reach = (values.len() / 2) as f64;
    let offsets = || (0..values.len()).map(|index| index as f64 - reach);
    // Over these offsets 1, x and x² less its mean are orthogonal, so each is fitted on its own.
    let mean_square = reach * (reach + 1.0) / 3.0;
    let coefficient_of = |term: &dyn Fn(f64) -> f64| {
        let overlap: f64 = offsets().zip(values).map(|(x, value)| term(x) * value).sum();
        overlap / offsets().map(|x| term(x).powi(2)).sum::<f64>()
    };
    let slope = coefficient_of(&|x| x);
    let curvature = coefficient_of(&|x| x * x - mean_square);
    let offset = -slope / (2.0 * curvature);
    let value = mean(values) - curvature * mean_square + slope * offset / 2.0;
    (curvature < 0.0 && offset.abs() <= reach).then_some(Vertex { offset, value })
}

/// The median of those of `values` that are not NaN, if there are any.
pub fn median_of_known(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut known: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
    (!known.is_empty()).then(|| median(&mut known))
}

/// How powers of noise scatter. Their cube roots are close to Gaussian, however few samples each is the
/// mean of (Wilson and Hilferty), so one rule serves white noise and coloured.
#[derive(Debug, Clone, Copy)]
pub struct CubeRootScatter {
    pub median: f64,
    /// The standard deviation of the cube root of a power over the median.
    spread: f64,
}

impl CubeRootScatter {
    /// The quartiles of a Gaussian lie so many standard deviations apart.
    const INTERQUARTILE_RANGE: f64 = 1.349;

    /// Of `powers` that each hold at most `independent_samples`. There is none if most are zero or NaN.
    pub fn of(powers: impl IntoIterator<Item = f64>, independent_samples: f64) -> Option<Self> {
        let mut powers: Vec<f64> = powers.into_iter().filter(|power| !power.is_nan()).collect();
        let median = (!powers.is_empty()).then(|| median(&mut powers)).filter(|median| *median > 0.0)?;
        let [lower, upper] = [0.25, 0.75].map(|share| (quantile(&mut powers, share) / median).cbrt());
        let measured = (upper - lower) / Self::INTERQUARTILE_RANGE;
        Some(Self { median, spread: measured.max(Self::of_white_noise(independent_samples).spread) })
    }

    /// With the spread as large as it may be, if it was measured on only so many independent powers.
    pub fn at_most(self, independent_powers: f64) -> Self {
        Self { spread: self.spread * (1.0 + 2.0 / independent_powers.sqrt()), ..self }
    }

    /// Of the mean squares of so many Gaussian samples.
    pub fn of_white_noise(samples: f64) -> Self {
        Self { median: 1.0, spread: (2.0 / (9.0 * samples)).sqrt() }
    }

    /// The standard deviations by which `power` exceeds the median.
    pub fn deviations(&self, power: f64) -> f64 {
        ((power / self.median).cbrt() - 1.0) / self.spread
    }

    /// The power that lies so many standard deviations above the median, over the median.
    pub fn ratio_at(&self, deviations: f64) -> f64 {
        (1.0 + deviations * self.spread).powi(3)
    }
}
