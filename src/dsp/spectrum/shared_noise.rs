//! How far neighbouring points of a spectrum share their noise, found from its values alone.
//!
//! Zero filling, a window and smoothing all make neighbours alike, so that their differences understate the
//! noise. Differences between points farther and farther apart grow until they show all of it, and then stop
//! growing. Those of a smooth band go on growing.

use std::f64::consts::PI;
use std::ops::Range;

use super::dense_lines::{DenseLines, dense_lines};
use super::differences::{Asymmetry, difference_level, is_rounding};
use crate::dsp::numerics::curves::bisect;
use crate::dsp::numerics::statistics::{median_of_known, peak_to_peak, quantile};

/// The distances that are tried, in points.
const LAGS: [usize; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
/// A lag is judged on stretches of so many lags.
const LAGS_PER_STRETCH: usize = 24;
/// Of a long spectrum so many stretches are enough.
const MAX_STRETCHES: usize = 128;
/// Differences show most of the noise if at twice the lag they are less than so many times as large. Those of smooth
/// bands are 16 times as large.
const NOISE_GROWTH: f64 = 2.5;
/// Below this growth they show all of it, and those at half the lag tell more of its correlation.
const NO_GROWTH: f64 = 1.5;
/// A stretch holds bands if its growth is over so many times that which a quarter of the stretches stay under.
const HOLDS_BANDS: f64 = 1.9;
/// A lag is taken if this share of the stretches look like noise at it.
const CLEAR_SHARE: f64 = 0.3;
/// Among many bands this share must do, unless a lag of up to twice as much is clear.
const LEAST_SHARE: f64 = 0.1;
/// From this lag on, a crowd of bands can look like noise too. That does no harm if it is under this share of the range
/// of the values.
const BAND_LAG: usize = 6;
const FAINT: f64 = 0.003;
/// Else nearly all stretches must look so, or their median must be within this factor of the quietest tenth.
const PLAIN_SHARE: f64 = 0.75;
const STEADY: f64 = 1.5;
/// Stretches overlap, so that so many start within one.
const OVERLAP: usize = 4;
/// It takes so many of them to believe in any correlation.
const MIN_STRETCHES: usize = 4;
/// Values that reach up by more than so many times their differences are made one-sided by the wing of a band, not by lines.
const WING_OVER_ROUGHNESS: f64 = 40.0;
/// The scatter of one stretch's growth, if the noise is white.
const GROWTH_SCATTER: f64 = 0.3;
/// The noise of a boxcar is shared by 0.64 times the points that a Gaussian correlation would give, and that of a
/// soft window by as many. This factor between the two keeps a standard error within 13% for both.
const TYPICAL_OVER_GAUSSIAN: f64 = 0.78;

/// The correlation of a spectrum's noise, and how to measure its size in spite of that.
#[derive(Debug, Clone, Copy)]
pub struct SharedNoise {
    /// Points so far apart share little.
    pub independent_lag: usize,
    /// Differences are best taken at this lag, at which bands show least.
    pub measuring_lag: usize,
    /// The RMS noise over what those differences show.
    pub rms_over_differences: f64,
    /// What differences show at twice the measuring lag, over that.
    pub growth: f64,
    /// The sum of the correlations of a point with all points: a long mean has the noise of one point in so many.
    pub points: f64,
}

impl SharedNoise {
    /// That of noise of which each point has its own.
    pub const NONE: Self =
        Self { independent_lag: 1, measuring_lag: 1, rms_over_differences: 1.0, growth: 1.0, points: 1.0 };

    /// From `values` whose bands point up. Points without light are NaN.
    pub fn of(values: &[f64]) -> Self {
        let dense_lines = dense_lines(values);
        let mut first_likely: Option<Trial> = None;
        for lag in LAGS.into_iter().filter(|lag| LAGS_PER_STRETCH * lag <= values.len()) {
            if first_likely.as_ref().is_some_and(|likely| lag > 2 * likely.lag) {
                break;
            }
            let trial = Trial::at(lag, values, &dense_lines);
            if lag >= BAND_LAG && trial.may_be_bands(values) {
                continue;
            }
            if trial.share_of_noise >= CLEAR_SHARE {
                return trial.shared_noise(values);
            }
            if trial.share_of_noise >= LEAST_SHARE {
                first_likely.get_or_insert(trial);
            }
        }
        first_likely.map_or(Self::NONE, |trial| trial.shared_noise(values))
    }

    /// The RMS noise in `stretch` of `values`, which is too high if there are narrow bands. NaN if it is too short.
    pub fn level(&self, values: &[f64], stretch: Range<usize>) -> f64 {
        self.rms_over_differences * difference_level(values, stretch, self.measuring_lag)
    }
}

/// What the differences at one lag show.
struct Trial {
    lag: usize,
    /// The share of the stretches that look like noise at that lag.
    share_of_noise: f64,
    /// The stretches that hold no bands to speak of.
    quiet: Vec<Range<usize>>,
}

impl Trial {
    fn at(lag: usize, values: &[f64], dense_lines: &[DenseLines]) -> Self {
        let len = LAGS_PER_STRETCH * lag;
        let stride = (len / OVERLAP).max(values.len() / MAX_STRETCHES);
        let mut judged = 0;
        let mut growths = Vec::new();
        let mut stretches = Vec::new();
        for start in (0..=values.len() - len).step_by(stride) {
            let stretch = start..start + len;
            let level = difference_level(values, stretch.clone(), lag);
            let growth = difference_level(values, stretch.clone(), 2 * lag) / level;
            judged += usize::from(!level.is_nan());
            let shows_lines = |shape: Asymmetry| {
                shape.shows_lines() && shape.ratio * (shape.middle - shape.lowest) < WING_OVER_ROUGHNESS * level
            };
            let has_lines = Asymmetry::of(values, stretch.clone(), lag).is_some_and(shows_lines)
                || dense_lines.iter().any(|lines| lines.overlap(&stretch) && lines.are_rough_at(lag));
            if growth < HOLDS_BANDS * NOISE_GROWTH
                && !has_lines
                && !is_rounding(values, start.saturating_sub(len)..start + 2 * len, lag)
            {
                growths.push(growth);
                stretches.push(stretch);
            }
        }
        let noisy = growths.iter().filter(|growth| **growth < NOISE_GROWTH).count();
        if noisy == 0 || lag > 1 && noisy < MIN_STRETCHES {
            return Self { lag, share_of_noise: 0.0, quiet: Vec::new() };
        }
        let most_growth = HOLDS_BANDS * quantile(&mut growths.clone(), 0.25);
        let quiet = stretches.into_iter().zip(growths).filter(|(_, growth)| *growth <= most_growth);
        Self { lag, share_of_noise: noisy as f64 / judged as f64, quiet: quiet.map(|(stretch, _)| stretch).collect() }
    }

    /// Whether its quiet stretches are too rough, and too unlike each other, to be taken for noise on trust.
    fn may_be_bands(&self, values: &[f64]) -> bool {
        let level_of = |stretch: &Range<usize>| difference_level(values, stretch.clone(), 2 * self.lag);
        let mut levels: Vec<f64> = self.quiet.iter().map(level_of).collect();
        if levels.is_empty() {
            return false;
        }
        let range = peak_to_peak(values.iter().copied());
        let [low, usual] = [0.1, 0.5].map(|share| quantile(&mut levels, share));
        let is_plain = self.share_of_noise > PLAIN_SHARE || self.share_of_noise > CLEAR_SHARE && usual < STEADY * low;
        usual > FAINT * range && !is_plain
    }

    fn shared_noise(&self, values: &[f64]) -> SharedNoise {
        let growth = |from: usize, to: usize| {
            let growth_of = |stretch: &Range<usize>| {
                difference_level(values, stretch.clone(), to) / difference_level(values, stretch.clone(), from)
            };
            median_of_known(self.quiet.iter().map(growth_of)).unwrap_or(1.0).max(1.0)
        };
        let far_lag = 2 * self.lag;
        let measuring_lag = if growth(self.lag, far_lag) < NO_GROWTH { self.lag.div_ceil(2) } else { self.lag };
        let whole_growth = growth(measuring_lag, far_lag);
        let span = self.quiet.last().map_or(0, |last| last.end) - self.quiet[0].start;
        let independent = self.quiet.len().min(span / self.quiet[0].len());
        let chance_growth = 1.03 + 2.0 * GROWTH_SCATTER / (independent as f64).sqrt();
        if self.lag == 1 && whole_growth < chance_growth {
            return SharedNoise::NONE;
        }
        // The w for which differences of noise with a correlation of exp(−(lag/w)²) would grow by as much.
        let shown_at = |lag: usize, width: f64| share_shown(lag as f64 / width).sqrt();
        let is_too_narrow = |width: f64| shown_at(far_lag, width) / shown_at(measuring_lag, width) < whole_growth;
        let width = bisect(0.1, far_lag as f64, 30, is_too_narrow);
        SharedNoise {
            independent_lag: (width.round() as usize).max(1),
            measuring_lag,
            rms_over_differences: whole_growth / shown_at(far_lag, width),
            growth: growth(measuring_lag, 2 * measuring_lag),
            points: (TYPICAL_OVER_GAUSSIAN * PI.sqrt() * width).max(1.0),
        }
    }
}

/// The share of the variance that fourth differences at `lag` show, of noise whose correlation is exp(−lag²).
fn share_shown(lag: f64) -> f64 {
    // The weights 1, −4, 6, −4, 1 correlated with themselves, on both sides.
    const WEIGHTS: [f64; 5] = [70.0, -112.0, 56.0, -16.0, 2.0];
    let terms = WEIGHTS.iter().enumerate().map(|(steps, weight)| weight * (-(steps as f64 * lag).powi(2)).exp());
    terms.sum::<f64>() / WEIGHTS[0]
}
