//! Telling whether the scans of a group change from first to last, in strength or in spectrum.

use super::running_sum::RunningSum;
use super::scatter::{Cell, Scatter};
use super::template::{Landmark, Template};
use crate::dsp::numerics::curves::smooth_step;
use crate::dsp::numerics::statistics::median_of_known;
use crate::dsp::scan::excerpt::Excerpt;

/// A change of strength by less than this share moves an absorbance by about 0.001, and is not told.
const LEAST_CHANGE_OF_STRENGTH: f64 = 0.003;
/// Nor is a change of the spectrum whose RMS is under this share of the spectrum's.
const LEAST_CHANGE_OF_SPECTRUM: f64 = 0.001;
/// Two scans cannot tell a change from a flicker, so theirs must be this large. With more scans it falls to the above.
const LEAST_CHANGE_OF_TWO: f64 = 0.02;
/// A change of strength by this share is told even where flicker might have made it.
const LARGE_CHANGE: f64 = 0.015;
/// The standard deviations by which a change exceeds the noise.
const SIGNIFICANCE: f64 = 4.5;
/// The power by which a change of the spectrum exceeds what the steps between scans would give by chance.
const POWER_OVER_CHANCE: f64 = 25.0;
/// A change that is spread over the whole path lifts the median stretch so many times above the noise.
const SPREAD_CHANGE: f64 = 2.0;
/// So many samples at each end count less and less.
const FADED_SAMPLES: f64 = 96.0;
/// A band that grows is looked for within so many samples of the burst: a wide one, and narrower ones.
const BAND_REACHES: [usize; 3] = [96, 384, 1536];
/// Noise alone makes a band stand out as far in this share of the searches.
const CHANCE_OF_FALSE_BAND: f64 = 5e-4;
/// One step may understate a band's noise by so many times the estimate. More steps do so less.
const DOUBT_OF_BAND_NOISE: f64 = 2.0;
/// A band can change only where there is light: this share of the peak's power.
const POWER_WITH_LIGHT: f64 = 1e-3;
/// A strength whose RMS scatter is over this share wanders too much for its mean to be trusted.
const MAX_WANDER: f64 = 0.03;

/// Sizes are shares of the mean signal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Change {
    /// From the first scan to the last.
    Strength(f64),
    /// The RMS of what changes besides the strength.
    Spectrum(f64),
    /// The RMS by which the strength goes up and down.
    Wander(f64),
}

impl Change {
    /// Whether it goes one way.
    pub fn is_steady(self) -> bool {
        !matches!(self, Self::Wander(_))
    }
}

/// The gains of a group's scans, as sums.
#[derive(Debug, Clone, Copy, Default)]
pub struct GainHistory {
    count: f64,
    sum: f64,
    sum_of_squares: f64,
    /// Of each gain times the number of those before it.
    timed_sum: f64,
    first: f64,
    last: f64,
    /// Of the differences of each from the one before.
    sum_of_squared_steps: f64,
}

impl GainHistory {
    pub fn add(&mut self, gain: f64) {
        if self.count == 0.0 {
            self.first = gain;
        } else {
            self.sum_of_squared_steps += (gain - self.last).powi(2);
        }
        self.last = gain;
        self.sum += gain;
        self.sum_of_squares += gain * gain;
        self.timed_sum += self.count * gain;
        self.count += 1.0;
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.count
    }

    /// `noise` is the standard deviation that the detector's noise gives a gain.
    fn change(&self, noise: f64, leverage: f64) -> Option<Change> {
        let steps = self.count - 1.0;
        let slope = (self.timed_sum - steps / 2.0 * self.sum) / leverage;
        let change = slope * steps / self.mean();
        // Steps that are all the same are the trend itself, and only their scatter is flicker.
        let mean_step = (self.last - self.first) / steps;
        let flicker = ((self.sum_of_squared_steps / steps - mean_step.powi(2)).max(0.0) / 2.0).sqrt();
        // Few steps may scatter little by chance.
        let doubt = 1.0 + 8.0 / steps;
        let exceeds = |deviation: f64| slope.abs() * leverage.sqrt() > SIGNIFICANCE * deviation;
        let is_trend = exceeds(doubt * flicker) && change.abs() > least(LEAST_CHANGE_OF_STRENGTH, steps);
        if exceeds(noise) && (is_trend || change.abs() > LARGE_CHANGE && exceeds(flicker / 2.0)) {
            return Some(Change::Strength(change));
        }
        let variance = (self.sum_of_squares - self.sum * self.mean()) / steps;
        let wander = variance.max(0.0).sqrt();
        (wander > MAX_WANDER * self.mean().abs() && wander > SIGNIFICANCE * noise)
            .then(|| Change::Wander(wander / self.mean().abs()))
    }
}

/// The least change that is told, after so many `steps`.
fn least(of_many_scans: f64, steps: f64) -> f64 {
    of_many_scans.max(LEAST_CHANGE_OF_TWO / (steps * steps))
}

pub fn find(sums: &RunningSum, gains: &GainHistory, template: &Template, scatter: &Scatter) -> Option<Change> {
    if sums.count < 2 || template.landmark == Landmark::Nothing {
        return None;
    }
    // Noise that is confined to the band of the light moves a gain more than its variance says.
    let band_noise = scatter.bands.iter().map(|band| band.noise).skip(1).fold(scatter.noise_variance, f64::max);
    let of_strength = gains.change(template.gain_error(band_noise), sums.leverage());
    let of_spectrum = change_of_spectrum(sums, template, scatter);
    match (of_strength, of_spectrum) {
        (Some(Change::Strength(strength)), Some(spectrum)) if strength.abs() > spectrum => of_strength,
        _ => of_spectrum.map(Change::Spectrum).or(of_strength),
    }
}

fn change_of_spectrum(sums: &RunningSum, template: &Template, scatter: &Scatter) -> Option<f64> {
    let mean = sums.mean();
    let mut trend = sums.slope();
    let of_strength = template.gain_of(&trend) / template.gain_of(&mean);
    let leverage = sums.leverage();
    let steps = (sums.count - 1) as f64;
    // Scaled so, it holds the noise of one scan.
    for index in sums.shared.clone() {
        // The ends of scans that were shifted are inexact.
        let from_end = (index - sums.shared.start).min(sums.shared.end - index) as f64;
        let fade = smooth_step(from_end / FADED_SAMPLES.min(mean.len() as f64 / 16.0));
        trend[index] = fade * leverage.sqrt() * (trend[index] - of_strength * mean[index]);
    }
    let profile = template.division.profile(&trend, &sums.shared);

    let ratios = profile.stretches.iter().zip(&scatter.stretches).map(|(power, cell)| power / cell.noise);
    let is_spread = profile.stretches.len() >= 24 && median_of_known(ratios)? > SPREAD_CHANGE;
    // With a change that is the same at every step, the trend has 2·leverage times the power of a step.
    let needed_over_steps = POWER_OVER_CHANCE.min(1.4 * leverage);
    let stands_out = |powers: &[f64], cells: &[Cell]| {
        let (mut of_trend, mut of_steps) = (0.0, 0.0);
        for (power, cell) in
            powers.iter().zip(cells).filter(|(power, cell)| **power > cell.noise_limit || is_spread && **power > 0.0)
        {
            of_trend += power - cell.noise;
            of_steps += cell.usual - cell.noise;
        }
        of_trend > needed_over_steps * of_steps
    };
    let (stretches, cells) = (&profile.stretches, &scatter.stretches);
    let energy_of_steps = cells.iter().map(Cell::excess).sum::<f64>() * template.division.stretch_len as f64;
    let of_one_band = energy_of_one_band(&trend, &mean, template, scatter, steps)
        .filter(|energy| *energy > needed_over_steps * energy_of_steps);
    if of_one_band.is_none() && !stands_out(stretches, cells) && !stands_out(&profile.bands, &scatter.bands) {
        return None;
    }

    let beyond_noise = |powers: &[f64], cells: &[Cell]| {
        let known = powers.iter().zip(cells).filter(|(power, _)| !power.is_nan());
        let everywhere: f64 = known.clone().map(|(power, cell)| power - cell.noise).sum();
        let where_certain: f64 =
            known.filter(|(power, cell)| **power > cell.noise_limit).map(|(power, cell)| power - cell.noise).sum();
        everywhere.max(where_certain) / powers.len().max(1) as f64
    };
    let power = beyond_noise(stretches, cells).max(beyond_noise(&profile.bands, &scatter.bands));
    let power = power.max(of_one_band.unwrap_or(0.0) / mean.len() as f64);
    let signal = mean.iter().map(|sample| sample * sample).sum::<f64>() / mean.len() as f64;
    let size = steps * (power / leverage / signal).sqrt();
    (size > least(LEAST_CHANGE_OF_SPECTRUM, steps)).then_some(size)
}

/// The energy of the one band of `trend` that stands out most, if any does. Spread over the stretches of the
/// path it would be lost in their noise.
fn energy_of_one_band(trend: &[f64], mean: &[f64], template: &Template, scatter: &Scatter, steps: f64) -> Option<f64> {
    let light = Excerpt::around(mean, template.burst.index, BAND_REACHES[0].max(template.burst.width)).powers();
    let brightest = light.iter().copied().fold(0.0, f64::max);
    let dark_level = (POWER_WITH_LIGHT * brightest).max(2.0 * scatter.noise_variance / (steps + 1.0));
    let energy_within = |reach: usize| {
        let excerpt = Excerpt::around(trend, template.burst.index, reach);
        let powers = excerpt.powers();
        let noise_at = |index: usize| {
            let band = index * scatter.noise_spectrum.len() / powers.len();
            let in_band = scatter.noise_spectrum.get(band).copied().unwrap_or(scatter.noise_variance);
            // A band's noise comes from few bins and may be low by chance, so it is raised toward the whole scan's.
            let most_plausible = in_band * (1.0 + DOUBT_OF_BAND_NOISE / steps);
            scatter.noise_variance.max(in_band).min(most_plausible)
        };
        // The lowest frequencies are drift, and the highest inexact.
        let inner = powers.len() / 200 + 4..powers.len() - 4;
        let searched: Vec<usize> =
            inner.filter(|index| light[index * light.len() / powers.len()] > dark_level).collect();
        // The power of noise falls off exponentially, and few steps may understate it.
        let contrast = (searched.len() as f64 / CHANCE_OF_FALSE_BAND).ln() * (1.0 + 0.3 / steps);
        let standing_out = searched.into_iter().filter(|index| powers[*index] > contrast * noise_at(*index));
        let power: f64 = standing_out.map(|index| powers[index]).sum();
        power * excerpt.effective_len() / powers.len() as f64
    };
    let largest = BAND_REACHES.map(energy_within).into_iter().fold(0.0, f64::max);
    (template.landmark == Landmark::Burst && largest > 0.0).then_some(largest)
}
