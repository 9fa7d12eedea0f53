//! Self-deconvolution: narrowing lines of a known shape. Every operator is a Fourier filter that is
//! 1 at zero frequency, so area is kept. Widths are in points, and t is in cycles a point.

use std::f64::consts::{LN_2, TAU};

use errorfunctions::RealErrorFunctions;

use super::deconvolve::NoiseBand;
use super::slit::LocalSlit;
use crate::dsp::numerics::fft;
use crate::dsp::numerics::statistics::index_of_max;
use crate::dsp::numerics::statistics::median;

/// FWHM × L of the window (1 − u²)², which Kauppinen's method apodizes with.
const KAUPPINEN_WIDTH: f64 = 0.952;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Operator {
    /// Fang and Wang's series of even derivatives, up to the power 2N.
    Derivative(u32),
    /// For a Lorentzian, the whole series up to the power N, odd terms too.
    Full(u32),
    /// Kauppinen's: divide by the line shape, and apodize to this narrowing.
    Fourier(f64),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Narrowing {
    /// How many times narrower an ideal line has become.
    pub factor: f64,
    pub noise_gain: f64,
    /// The smoother's width: it halves the detail whose period is twice this.
    pub smoothing: f64,
    /// RMS of the noise in the result, and that over the result's height.
    pub noise: f64,
    pub ripple: f64,
    /// The noise's share of the result's energy.
    pub noise_share: f64,
}

impl Operator {
    fn gain(self, line: LocalSlit, t: f64) -> f64 {
        let series =
            |terms: u32, ratio: &dyn Fn(f64) -> f64| (1..=terms).rev().fold(1.0, |sum, k| 1.0 + sum * ratio(k.into()));
        let y = TAU * t * line.width();
        match (self, line) {
            (Self::Fourier(narrowing), _) => {
                let u = t * line.width() / (KAUPPINEN_WIDTH * narrowing);
                if u < 1.0 { (1.0 - u * u).powi(2) / line.transfer(t).re } else { 0.0 }
            }
            (Self::Derivative(order) | Self::Full(order), LocalSlit::Gaussian(_)) => {
                series(order, &|k| y * y / (16.0 * LN_2) / k)
            }
            (Self::Derivative(order), _) => series(order, &|k| y * y / 4.0 / (2.0 * k * (2.0 * k - 1.0))),
            (Self::Full(order), _) => series(order, &|k| y / 2.0 / k),
        }
    }
}

/// It falls faster than any series rises.
fn smoother(width: f64, t: f64) -> f64 {
    (-LN_2 * (2.0 * width * t).powi(8)).exp()
}

/// The part of `values` that is filtered: less the line through its ends, and faded there without any
/// kink, which a high derivative would fill the result with.
fn faded(values: &[f64], width: f64) -> Vec<f64> {
    let last = values.len() - 1;
    let fade = (12.0 * width).min(last as f64 / 4.0);
    let end = |part: &[f64]| part.iter().sum::<f64>() / part.len() as f64;
    let count = (fade as usize / 4).max(1);
    let (left, right) = (end(&values[..count]), end(&values[last + 1 - count..]));
    let weight = |distance: usize| {
        if distance as f64 > 2.0 * fade {
            1.0
        } else {
            0.5 * RealErrorFunctions::erfc(5.0 - 10.0 * distance as f64 / fade)
        }
    };
    values
        .iter()
        .enumerate()
        .map(|(i, y)| (y - left - (right - left) * i as f64 / last as f64) * weight(i) * weight(last - i))
        .collect()
}

/// The data's power in classes of frequency, parted into signal and noise.
struct Powers {
    /// Frequency, signal and noise.
    classes: Vec<(f64, f64, f64)>,
    /// Above this frequency there is only the rounding of the arithmetic.
    rounding: f64,
}

impl Powers {
    /// Signal ends where the power reaches the floor, or stands far above what lines of this shape can
    /// give; the second tells noise that zero filling or smoothing has left without a floor.
    fn of(bins: &[fft::Complex], line: LocalSlit, band: Option<NoiseBand>) -> Self {
        let size = 2.0 * (bins.len() - 1) as f64;
        let run = ((size / line.width() / 24.0) as usize).clamp(1, bins.len().div_ceil(16));
        let class = |(i, part): (usize, &[fft::Complex])| {
            ((i * run + run / 2) as f64 / size, part.iter().map(|bin| bin.norm_sqr()).sum::<f64>() / part.len() as f64)
        };
        let seen: Vec<(f64, f64)> = bins.chunks(run).enumerate().map(class).collect();
        let colour = |t: f64| NoiseBand::power(band, t);
        let mut white: Vec<f64> =
            seen.iter().filter(|(t, _)| colour(*t) > 0.01).map(|(t, power)| power / colour(*t)).collect();
        let half = white.len() / 2;
        let floor = if white.is_empty() { 0.0 } else { median(&mut white[half..]) };
        let model = |t: f64| line.transfer(t).norm_sqr();
        let strongest = seen
            .iter()
            .filter(|(t, _)| model(*t) > 0.01 && model(*t) < 0.7)
            .map(|(t, power)| power / model(*t))
            .fold(0.0, f64::max);
        let is_noise = |&(t, power): &(f64, f64)| {
            power < 4.0 * floor * colour(t)
                || model(t) <= 0.01 && power > 6.0 * strongest * model(t)
                || colour(t) == 0.0
        };
        let end = (1..seen.len()).find(|i| seen[*i..].iter().take(8).all(is_noise)).unwrap_or(seen.len());
        let level = seen[end..].iter().take(8).map(|class| class.1).sum::<f64>() / 8.0;
        let parted = |(i, &(t, power)): (usize, &(f64, f64))| {
            if i < end { (t, (power - level).max(0.0), level.min(power)) } else { (t, 0.0, power) }
        };
        let least = 1e-28 * seen.iter().map(|class| class.1).fold(0.0, f64::max);
        let rounding = seen
            .iter()
            .rposition(|class| class.1 > least)
            .and_then(|last| seen.get(last + 1))
            .map_or(1.0, |class| class.0);
        Self { classes: seen.iter().enumerate().map(parted).filter(|class| class.0 < rounding).collect(), rounding }
    }

    /// The smoothing with which the result is nearest to what noiseless data would give.
    fn best_smoothing(&self, gain: impl Fn(f64) -> f64, width: f64) -> f64 {
        let stride = self.classes.len().div_ceil(4096).max(1);
        let near = self.classes.iter().enumerate().filter(|(i, _)| *i < 512 || i % stride == 0);
        let classes: Vec<_> = near
            .map(|(i, class)| (*class, gain(class.0).powi(2) * if i < 512 { 1.0 } else { stride as f64 }))
            .collect();
        let error = |smoothing: f64| {
            let each = |&((t, signal, noise), weight): &((f64, f64, f64), f64)| {
                let kept = smoother(smoothing, t);
                weight * ((1.0 - kept).powi(2) * signal + kept * kept * noise)
            };
            classes.iter().map(each).sum::<f64>()
        };
        // Any more would leave the lines wider than they were.
        let candidate = |step: usize| 0.7 * width * 0.95f64.powi(step as i32);
        candidate(index_of_max((0..110).map(|step| -error(candidate(step)))))
    }
}

/// How many times narrower `line` is after `filter`.
fn factor(line: LocalSlit, filter: impl Fn(f64) -> f64) -> f64 {
    const SIZE: usize = 1 << 14;
    const FINE: f64 = 256.0;
    let bin = |k: usize| {
        Some(k as f64 * FINE / SIZE as f64 / line.width())
            .filter(|t| *t <= 0.5)
            .map_or(0.0.into(), |t| line.transfer(t) * filter(t))
    };
    let mut shape = fft::inverse((0..=SIZE / 2).map(bin).collect());
    shape.rotate_right(SIZE / 2);
    crate::dsp::bands::peaks::width_at(&shape, SIZE / 2, shape[SIZE / 2] / 2.0).map_or(1.0, |width| FINE / width)
}

/// Values whose lines have been narrowed.
pub struct Narrowed {
    pub values: Vec<f64>,
    /// What that did.
    pub narrowing: Narrowing,
}

/// Narrows the lines of evenly spaced `values`. Without a `smoothing` it is found from the noise,
/// except by Kauppinen's method, whose window does that work.
pub fn narrow(
    values: &[f64],
    line: LocalSlit,
    operator: Operator,
    smoothing: Option<f64>,
    band: Option<NoiseBand>,
) -> Narrowed {
    let inner = faded(values, line.width());
    let size = fft::quick_size(values.len() + (16.0 * line.width()) as usize);
    let mut period = inner.clone();
    period.resize(size, 0.0);
    let mut bins = fft::forward(&mut period);
    let powers = Powers::of(&bins, line, band);
    let automatic = || {
        if matches!(operator, Operator::Fourier(_)) {
            0.0
        } else {
            powers.best_smoothing(|t| operator.gain(line, t), line.width())
        }
    };
    let smoothing = smoothing.unwrap_or_else(automatic);
    let filter = |t: f64| {
        if t < powers.rounding && smoothing * t < 1.2 { operator.gain(line, t) * smoother(smoothing, t) } else { 0.0 }
    };
    let (mut before, mut after) = (0.0, 0.0);
    for (k, bin) in bins.iter_mut().enumerate() {
        let t = k as f64 / size as f64;
        let (gain, noise) = (filter(t), NoiseBand::power(band, t));
        (before, after) = (before + noise, after + noise * gain * gain);
        *bin *= gain;
    }
    let sharp = fft::inverse(bins);
    let class_width = powers.classes.get(1).map_or(0.5, |second| second.0 - powers.classes[0].0);
    let noise_energy =
        2.0 * class_width * powers.classes.iter().map(|(t, _, noise)| noise * filter(*t).powi(2)).sum::<f64>();
    let height = sharp.iter().fold(1e-300, |height: f64, value| height.max(value.abs()));
    let noise = (noise_energy / values.len() as f64).sqrt();
    let noise_share = noise_energy / sharp.iter().map(|value| value * value).sum::<f64>().max(1e-300);
    // What has spread past the ends is put back, so that the area within the range is kept too.
    let spread = sharp[values.len()..].iter().sum::<f64>() / values.len() as f64;
    let result =
        values.iter().zip(inner).zip(sharp).map(|((value, inner), sharp)| value - inner + sharp + spread).collect();
    Narrowed {
        values: result,
        narrowing: Narrowing {
            factor: factor(line, filter),
            noise_gain: (after / before).sqrt(),
            smoothing,
            noise,
            ripple: noise / height,
            noise_share,
        },
    }
}
