//! Finding from the data how strongly the removal of a slit must be held in check: the λ of H*/(|H|² + λP).

use super::noise_band::{NoiseBand, relative_noise_power};
use super::pieces::{Piece, roughness_penalty};
use crate::dsp::numerics::fft::Complex;
use crate::dsp::numerics::statistics::{index_of_min, median};
use crate::dsp::spectrum::noise::noise_in_quiet_stretches;

/// The strengths that are tried start at 10 to this power.
const WEAKEST_EXPONENT: f64 = -16.0;
/// They go on for so many powers of ten.
const DECADES: usize = 28;
const STRENGTHS_PER_DECADE: usize = 8;
/// Plain cross-validation now and then finds far too little regularization; this much prevents it.
const TRACE_INFLATION: f64 = 1.2;
/// Lines that the slit did not in truth blur would explode at its null. With λP at least this, the gain
/// there stays under 5.
const MIN_PENALTY_AT_NULL: f64 = 0.01;
/// Where the window leaves less than this share of the noise's power, the data are passed over.
const MIN_NOISE_POWER: f64 = 2.5e-3;

/// Bins whose |H|²/P is below this share the first pool.
const MIN_POOLED_RATIO: f64 = 1e-24;
/// Those above this share the last.
const MAX_POOLED_RATIO: f64 = 1e24;
/// A float without so many of its last bits keeps its exponent and three bits more: eight steps to an octave.
const DROPPED_BITS: u32 = 49;

/// The noise between the lines is credited with so many times its power, to be generous.
const NOISE_ALLOWANCE: f64 = 4.0;
/// The noise band's mean power is taken at so many frequencies.
const BAND_SAMPLES: u32 = 64;
/// The noise is measured between points at least so far apart.
const MIN_NOISE_LAG: usize = 4;
/// The slit's null shows in the data if there is so many times the power beside it.
const NULL_CONTRAST: f64 = 30.0;
/// Bins hold noise while they have more than this share of the power at the null.
const NOISE_CUTOFF: f64 = 0.05;

/// The λ that generalized cross-validation prefers. That takes unresolved lines, as of water vapour,
/// for noise and would smooth them away; so λ is at most what the noise between the lines calls for.
pub fn choose_strength(values: &[f64], pieces: &[Piece], band: Option<NoiseBand>) -> f64 {
    let pools = pool_bins(pieces, band);
    let strength_at = |step: usize| 10f64.powf(step as f64 / STRENGTHS_PER_DECADE as f64 + WEAKEST_EXPONENT);
    let trials: Vec<Trial> =
        (0..=STRENGTHS_PER_DECADE * DECADES).map(|step| Trial::of(strength_at(step), &pools)).collect();
    let cross_validated = trials[index_of_min(trials.iter().map(Trial::cross_validation_score))].strength;

    let middle_piece = &pieces[pieces.len() / 2];
    let Some(noise_power) = noise_power_between_lines(values, middle_piece, band) else {
        return cross_validated;
    };
    let for_that_noise = trials[index_of_min(trials.iter().map(|trial| trial.risk(noise_power)))].strength;
    let weakest_safe = MIN_PENALTY_AT_NULL / roughness_penalty(middle_piece.slit.first_null().min(0.5));
    cross_validated.min(for_that_noise.max(weakest_safe))
}

/// Bins of nearly the same |H|²/P. A frequency matters only through that, so they are treated as one.
#[derive(Clone, Copy, Default)]
struct Pool {
    /// |H|²/P of one of them.
    ratio: f64,
    /// How many they are, each counted by its weight.
    count: f64,
    /// The sum of their powers, weighted likewise, as if the noise were white.
    power: f64,
}

fn pool_index(ratio: f64) -> usize {
    let leading_bits = |value: f64| value.to_bits() >> DROPPED_BITS;
    (leading_bits(ratio.clamp(MIN_POOLED_RATIO, MAX_POOLED_RATIO)) - leading_bits(MIN_POOLED_RATIO)) as usize
}

fn pool_bins(pieces: &[Piece], band: Option<NoiseBand>) -> Vec<Pool> {
    let mut pools = vec![Pool::default(); pool_index(MAX_POOLED_RATIO) + 1];
    for piece in pieces {
        let size = piece.transform_size();
        let weight = piece.bin_weight();
        let bin_count = if band.is_some() { piece.bins.len() } else { count_bins_with_noise(piece) };
        for k in 1..bin_count {
            let noise_power = relative_noise_power(band, k as f64 / size);
            if noise_power > MIN_NOISE_POWER {
                let ratio = piece.transfer[k].norm_sqr() / piece.penalty[k];
                let pool = &mut pools[pool_index(ratio)];
                pool.ratio = ratio;
                pool.count += weight;
                pool.power += weight * piece.bins[k].norm_sqr() / (noise_power * size);
            }
        }
    }
    pools.retain(|pool| pool.count > 0.0);
    pools
}

/// How well the data are accounted for at one strength.
struct Trial {
    /// λ
    strength: f64,
    /// The power of the data less the result blurred again.
    misfit: f64,
    /// Those that are left to that difference.
    degrees_of_freedom: f64,
}

impl Trial {
    fn of(strength: f64, pools: &[Pool]) -> Self {
        let mut misfit = 0.0;
        let mut degrees_of_freedom = 0.0;
        for pool in pools {
            let share_dropped = strength / (pool.ratio + strength);
            misfit += share_dropped * share_dropped * pool.power;
            degrees_of_freedom += pool.count * (1.0 - TRACE_INFLATION * (1.0 - share_dropped));
        }
        Self { strength, misfit, degrees_of_freedom }
    }

    /// Lower is better.
    fn cross_validation_score(&self) -> f64 {
        let freedom = self.degrees_of_freedom;
        if freedom > 0.0 { self.misfit / (freedom * freedom) } else { f64::INFINITY }
    }

    /// The expected error, but for a constant, if the noise is known to have this power.
    fn risk(&self, noise_power: f64) -> f64 {
        self.misfit - 2.0 * noise_power * self.degrees_of_freedom
    }
}

/// A generous figure for the noise's power at one frequency, from the quieter stretches of `values`.
fn noise_power_between_lines(values: &[f64], piece: &Piece, band: Option<NoiseBand>) -> Option<f64> {
    let highest_frequency = match band {
        Some(band) => band.limit,
        None => (count_bins_with_noise(piece) as f64 / piece.transform_size()).min(0.5),
    };
    let band_samples = f64::from(BAND_SAMPLES);
    let power_at = |i: u32| relative_noise_power(band, highest_frequency * f64::from(i) / band_samples);
    let sum_of_powers: f64 = (0..BAND_SAMPLES).map(power_at).sum();
    let share_of_white_noise = 2.0 * highest_frequency * sum_of_powers / band_samples;

    let lag = ((1.0 / highest_frequency).ceil() as usize).max(MIN_NOISE_LAG);
    let rms = noise_in_quiet_stretches(values, lag)?;
    Some(NOISE_ALLOWANCE * rms * rms / share_of_white_noise)
}

/// How many bins, from the first, hold noise. Zero-filled or smoothed data have none above some point,
/// and would pass for noiseless. Whatever lies at the slit's null is noise, so that sets the scale.
fn count_bins_with_noise(piece: &Piece) -> usize {
    let bins = &piece.bins;
    let null = piece.slit.first_null() * piece.transform_size();
    // So many bins on each side count as being at the null.
    let reach = ((null / 40.0) as usize).max(3);
    let null_is_near_an_end = null + 2.0 * reach as f64 >= bins.len() as f64 || null < reach as f64;
    if null_is_near_an_end {
        return bins.len();
    }

    let past_null = null as usize + 2 * reach;
    let power_beside_null = median_power(&bins[past_null..(past_null + 2 * reach).min(bins.len())]);
    let nearest_bin = null.round() as usize;
    let power_right_at_null = median_power(&bins[nearest_bin - 1..=nearest_bin + 1]);
    if power_beside_null > NULL_CONTRAST * power_right_at_null {
        // The null itself shows, so what lies beside it is signal.
        return bins.len();
    }

    let noise_power = median_power(&bins[null as usize - reach..=null as usize + reach]);
    let run_len = 8 * reach;
    let mut runs = bins[past_null..].chunks(run_len);
    let last_noisy_run = runs.rposition(|run| median_power(run) > NOISE_CUTOFF * noise_power);
    let noisy_runs = last_noisy_run.map_or(0, |last| last + 1);
    (past_null + noisy_runs * run_len).min(bins.len())
}

fn median_power(bins: &[Complex]) -> f64 {
    let mut powers: Vec<f64> = bins.iter().map(Complex::norm_sqr).collect();
    median(&mut powers)
}
