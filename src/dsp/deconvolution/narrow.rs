//! Self-deconvolution: narrowing lines of a known shape, and saying what that has cost in noise.

use errorfunctions::RealErrorFunctions;

use super::achieved::{ideal_narrowing, measured_narrowing};
use super::noise_band::{NoiseBand, relative_noise_power};
use super::operator::{Operator, smoother_gain};
use super::signal_and_noise::SignalAndNoise;
use super::slit::LocalSlit;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::statistics::mean;
use crate::dsp::spectrum::noise_profile::noise_profile;
use crate::dsp::spectrum::shared_noise::SharedNoise;

/// So many line widths at each end are faded out of what is filtered.
const FADE_IN_WIDTHS: f64 = 12.0;
/// So many line widths of zeros keep the two ends from wrapping around into each other.
const PADDING_IN_WIDTHS: f64 = 16.0;
/// From this smoothing × frequency on, the smoother is zero. The operator, which may overflow there, is not computed.
const SMOOTHER_CUTOFF: f64 = 1.2;
/// The noise is at most so many times what shows between the lines, if there are so many points.
const NOISE_MARGIN: f64 = 3.0;
const MIN_POINTS_FOR_NOISE: usize = 64;
/// This stands in for a divisor of zero.
const TINY: f64 = 1e-300;

/// What a self-deconvolution did.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Narrowing {
    /// How many times narrower the lines have become.
    pub factor: f64,
    /// RMS noise after, over that before.
    pub noise_gain: f64,
    /// The smoother's width: it halves the detail whose period is twice this.
    pub smoothing: f64,
    /// RMS of the noise in the result.
    pub noise: f64,
    /// That over the result's height.
    pub ripple: f64,
    /// The noise's share of the result's energy.
    pub noise_share: f64,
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
    let faded = faded_at_ends(values, line.width());
    let size = fft::quick_size(values.len() + (PADDING_IN_WIDTHS * line.width()) as usize);
    let mut period = faded.clone();
    period.resize(size, 0.0);
    let mut bins = fft::forward(&mut period);

    let powers = SignalAndNoise::of(&bins, line, band);
    let operator_gain = |frequency: f64| operator.gain(line, frequency);
    let smoothing = smoothing.unwrap_or_else(|| match operator {
        Operator::Fourier { .. } => 0.0,
        _ => powers.best_smoothing(operator_gain, line.width()),
    });
    let filter = |frequency: f64| {
        let passes = frequency < powers.rounding_from && smoothing * frequency < SMOOTHER_CUTOFF;
        if passes { operator_gain(frequency) * smoother_gain(smoothing, frequency) } else { 0.0 }
    };
    let noise_gain = apply_filter(&mut bins, filter, band);
    let filtered = fft::inverse(bins);

    // Lines that are narrow for the resolution have power up to its limit, which passes for noise among the frequencies.
    let most_noise = NOISE_MARGIN * noise_gain * noise_between_lines(values);
    let noise_energy = powers.noise_energy_after(filter).min(most_noise.powi(2) * values.len() as f64);
    let noise = (noise_energy / values.len() as f64).sqrt();
    let height = filtered.iter().map(|value| value.abs()).fold(TINY, f64::max);
    let energy: f64 = filtered.iter().map(|value| value * value).sum();
    let narrowing = Narrowing {
        factor: measured_narrowing(&faded, &filtered, line).unwrap_or_else(|| ideal_narrowing(line, band, filter)),
        noise_gain,
        smoothing,
        noise,
        ripple: noise / height,
        noise_share: noise_energy / energy.max(TINY),
    };
    Narrowed { values: with_part_replaced(values, &faded, &filtered), narrowing }
}

/// The RMS over all points of the noise that `values` show, or infinity if they are too few to tell.
fn noise_between_lines(values: &[f64]) -> f64 {
    if values.len() < MIN_POINTS_FOR_NOISE {
        return f64::INFINITY;
    }
    let variances: Vec<f64> = noise_profile(values, &SharedNoise::of(values)).iter().map(|rms| rms * rms).collect();
    mean(&variances).sqrt()
}

/// The part of `values` that is filtered: less the line through its ends, and faded there without any
/// kink, which a high derivative would fill the result with.
fn faded_at_ends(values: &[f64], line_width: f64) -> Vec<f64> {
    let last = values.len() - 1;
    let fade_len = (FADE_IN_WIDTHS * line_width).min(last as f64 / 4.0);
    let end_len = (fade_len as usize / 4).max(1);
    let start_level = mean(&values[..end_len]);
    let end_level = mean(&values[values.len() - end_len..]);
    // An error function, which is within 1e-12 of 0 at the end and of 1 where the fade is over.
    let weight_at = |from_end: usize| {
        let distance = from_end as f64;
        if distance > 2.0 * fade_len { 1.0 } else { 0.5 * RealErrorFunctions::erfc(5.0 - 10.0 * distance / fade_len) }
    };
    let faded_value = |i: usize| {
        let above_line = values[i] - start_level - (end_level - start_level) * i as f64 / last as f64;
        above_line * weight_at(i) * weight_at(last - i)
    };
    (0..values.len()).map(faded_value).collect()
}

/// Multiplies `bins` by `filter`, and gives the RMS noise after over that before.
fn apply_filter(bins: &mut [Complex], filter: impl Fn(f64) -> f64, band: Option<NoiseBand>) -> f64 {
    let size = fft::signal_len(bins);
    let mut noise_power_before = 0.0;
    let mut noise_power_after = 0.0;
    for (k, bin) in bins.iter_mut().enumerate() {
        let frequency = k as f64 / size as f64;
        let gain = filter(frequency);
        *bin *= gain;
        let noise_power = relative_noise_power(band, frequency);
        noise_power_before += noise_power;
        noise_power_after += noise_power * gain * gain;
    }
    (noise_power_after / noise_power_before).sqrt()
}

/// `values` with their `faded` part replaced by the `filtered` one, which goes on into the padding.
fn with_part_replaced(values: &[f64], faded: &[f64], filtered: &[f64]) -> Vec<f64> {
    // What has spread past the ends is put back, so that the area within the range is kept too.
    let spilled_per_point = filtered[values.len()..].iter().sum::<f64>() / values.len() as f64;
    let points = values.iter().zip(faded).zip(filtered);
    points.map(|((value, faded), filtered)| value - faded + filtered + spilled_per_point).collect()
}
