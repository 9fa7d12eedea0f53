//! How much a good scan differs from the one before it, and so how much any may.
//!
//! Noise is much the same in every stretch and band. Where the signal is large, good scans differ by more, since
//! the mirror's speed wavers and the sample may be changing. That part comes from few samples and varies a good
//! deal, so it gets a wider margin.

use super::template::{AlignedScan, Template};
use crate::dsp::numerics::statistics::{CubeRootScatter, median_of_known, quantile};
use crate::dsp::scan::power_profile::PowerProfile;

/// A stretch or band may have so many times the power of the noise.
const NOISE_MARGIN: f64 = 3.2;
/// Where the noise is so coloured that this is under so many standard deviations, it may have more.
const NOISE_DEVIATIONS: f64 = 6.5;
/// The margin on the power by which good scans differ beyond their noise: eight times its RMS.
const EXCESS_MARGIN: f64 = 64.0;
/// Power up to so many times the noise's is not counted as beyond it.
const CHANCE_EXCESS: f64 = 1.5;
/// The scan as a whole may differ by so many times the usual power. If only it is noisy, that is twice the usual RMS.
const OVERALL_MARGIN: f64 = 2.4;
/// Scans may always differ by this share of the signal at that place.
const SIGNAL_TOLERANCE: f64 = 0.003;
/// Few scans show little of how much good ones differ, so they may by this share over the number of pairs.
const TOLERANCE_OF_ONE_PAIR: f64 = 0.02;
/// A scan that was shifted by a fraction of a sample is this inexact in its outermost stretch.
const TOLERANCE_AT_ENDS: f64 = 0.3;
/// The noise is never taken to be under this share of the burst, which is too little to move a spectrum.
const LEAST_NOISE: f64 = 1e-6;
/// The noise in a band is the median of so many on each side.
const NEIGHBOURING_BANDS: usize = 3;

/// The difference of two scans that were brought to one strength, scaled to hold the noise of one.
pub fn difference(scan: &AlignedScan, earlier: &AlignedScan) -> Vec<f64> {
    let strength = if scan.gain * earlier.gain > 0.0 { (scan.gain / earlier.gain).clamp(0.5, 2.0) } else { 1.0 };
    let scale = 1.0 / strength.hypot(1.0);
    let pairs = scan.samples.iter().zip(earlier.samples.iter());
    let mut difference: Vec<f64> = pairs.map(|(ours, theirs)| scale * (ours - strength * theirs)).collect();
    let shared = scan.shared_with(earlier);
    difference[..shared.start].fill(0.0);
    difference[shared.end..].fill(0.0);
    difference
}

/// The profile of [`difference`].
pub fn step_between(scan: &AlignedScan, earlier: &AlignedScan, template: &Template) -> PowerProfile {
    template.division.profile(&difference(scan, earlier), &scan.shared_with(earlier))
}

/// One figure for how much two scans differ, which a fault in one stretch or one band raises as well as one in all.
pub fn distance(step: &PowerProfile) -> f64 {
    const WEIGHT_OF_WORST: f64 = 0.15;
    let known = || step.stretches.iter().copied().filter(|power| !power.is_nan());
    let worst = known().chain(step.bands.iter().skip(1).copied()).fold(0.0, f64::max);
    known().sum::<f64>() / known().count().max(1) as f64 + WEIGHT_OF_WORST * worst
}

/// The least variance that the noise is taken to have. A converter that is coarser than the noise gives stretches
/// without any, and others where a step is crossed.
pub fn least_variance(template: &Template, converter_step: f64) -> f64 {
    (LEAST_NOISE * template.burst.amplitude).max(converter_step / 3.0).powi(2)
}

/// The powers of one stretch or one band.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    pub noise: f64,
    /// The most that noise alone gives.
    pub noise_limit: f64,
    /// Of the difference between good scans. It is at least the noise.
    pub usual: f64,
    /// The most that a good scan differs by.
    pub limit: f64,
    pub signal: f64,
}

impl Cell {
    fn new(usual: f64, noise: f64, margin: f64, signal: f64, tolerance: f64) -> Self {
        let usual = usual.max(noise);
        let noise_limit = margin * noise;
        let cell = Self { noise, noise_limit, usual, signal, limit: noise_limit };
        Self { limit: noise_limit + EXCESS_MARGIN * cell.excess() + tolerance.powi(2) * signal, ..cell }
    }

    /// The power by which good scans differ beyond their noise.
    pub fn excess(&self) -> f64 {
        (self.usual - CHANCE_EXCESS * self.noise).max(0.0)
    }
}

#[derive(Debug)]
pub struct Scatter {
    pub stretches: Vec<Cell>,
    pub bands: Vec<Cell>,
    /// Of one scan.
    pub noise_variance: f64,
    /// The same in each band, as measured.
    pub noise_spectrum: Vec<f64>,
    /// The [`distance`] between good scans.
    pub usual_distance: f64,
    /// Whether the scans differ by more than the least that is assumed.
    pub has_noise: bool,
    /// The most that the median stretch of a good scan differs by, over the usual.
    overall_limit: f64,
}

impl Scatter {
    /// From the `steps` between scans that are taken to be good. There is at least one.
    pub fn of(steps: &[&PowerProfile], template: &Template, least_variance: f64) -> Self {
        let tolerance = SIGNAL_TOLERANCE.max(TOLERANCE_OF_ONE_PAIR / steps.len() as f64);
        let division = &template.division;

        let usual = lower_medians(steps, |step| &step.stretches);
        let measured_variance = median_of_known(usual.iter().copied()).unwrap_or(0.0);
        let noise_variance = measured_variance.max(least_variance);
        let noise = vec![noise_variance; usual.len()];
        let scatter = scatter_of_noise(steps, |step| &step.stretches, &usual, &noise, division.stretch_len as f64);
        let margin = NOISE_MARGIN.max(scatter.ratio_at(NOISE_DEVIATIONS));
        let stretch = |index: usize| {
            let from_end = index.min(usual.len() - 1 - index) as f64;
            let signal = template.signal.stretches[index];
            // The tails of the burst of a band that reaches the Nyquist limit, which the profile is blind to.
            let tails = template.burst.amplitude
                / (3 * division.stretch(index).start.abs_diff(template.burst.index) + 96) as f64;
            let inexactness = TOLERANCE_AT_ENDS / (1.0 + from_end).powi(3);
            let cell = Cell::new(usual[index], noise_variance, margin, signal, tolerance);
            Cell { limit: cell.limit + inexactness.powi(2) * signal.max(tails * tails), ..cell }
        };
        let stretches: Vec<Cell> = (0..usual.len()).map(stretch).collect();
        let overall_limit = OVERALL_MARGIN * scatter.ratio_at(3.0 / (usual.len() as f64).sqrt());

        let usual = lower_medians(steps, |step| &step.bands);
        let noise_in = |band: usize| {
            let neighbours =
                usual.iter().take(band + NEIGHBOURING_BANDS + 1).skip(band.saturating_sub(NEIGHBOURING_BANDS));
            median_of_known(neighbours.copied()).unwrap_or(0.0).max(least_variance)
        };
        let noise_spectrum: Vec<f64> = (0..usual.len()).map(noise_in).collect();
        // A band with far less noise than the rest would otherwise be held to a standard that gains nothing.
        let noise: Vec<f64> = noise_spectrum.iter().map(|noise| noise.max(noise_variance / 2.0)).collect();
        let scatter = scatter_of_noise(steps, |step| &step.bands, &usual, &noise, division.bins_per_band as f64);
        let margin = NOISE_MARGIN.max(scatter.ratio_at(NOISE_DEVIATIONS + 1.0));
        let band =
            |index: usize| Cell::new(usual[index], noise[index], margin, template.signal.bands[index], tolerance);
        let bands: Vec<Cell> = (0..usual.len()).map(band).collect();

        let has_noise = measured_variance > least_variance;
        let usual_of = |cells: &[Cell]| cells.iter().map(|cell| cell.usual).collect();
        let usual_distance = distance(&PowerProfile { stretches: usual_of(&stretches), bands: usual_of(&bands) });
        Self { stretches, bands, noise_variance, noise_spectrum, usual_distance, has_noise, overall_limit }
    }

    /// The variance that scans may differ by in a typical stretch, though they have no noise.
    pub fn inexactness(&self) -> f64 {
        SIGNAL_TOLERANCE.powi(2) * median_of_known(self.stretches.iter().map(|cell| cell.signal)).unwrap_or(0.0)
    }

    /// The power of the median stretch of `step`, over the usual.
    pub fn overall_ratio(&self, step: &PowerProfile) -> f64 {
        let ratio = |(power, cell): (&f64, &Cell)| power / (cell.usual + SIGNAL_TOLERANCE.powi(2) * cell.signal);
        median_of_known(step.stretches.iter().zip(&self.stretches).map(ratio)).unwrap_or(f64::INFINITY)
    }

    pub fn is_too_noisy(&self, step: &PowerProfile) -> bool {
        self.overall_ratio(step) > self.overall_limit
    }

    /// Whether two scans that differ by `step` can both be good.
    pub fn allows(&self, step: &PowerProfile) -> bool {
        let is_within =
            |powers: &[f64], cells: &[Cell]| !powers.iter().zip(cells).any(|(power, cell)| *power > cell.limit);
        is_within(&step.stretches, &self.stretches) && is_within(&step.bands, &self.bands) && !self.is_too_noisy(step)
    }
}

type Cells = fn(&PowerProfile) -> &Vec<f64>;

/// The median of each cell over `steps`. Of two in the middle it is the lower, since a fault only adds.
fn lower_medians(steps: &[&PowerProfile], cells_of: Cells) -> Vec<f64> {
    let mut known = Vec::with_capacity(steps.len());
    let median_at = |index: usize| {
        known.clear();
        known.extend(steps.iter().map(|step| cells_of(step)[index]).filter(|power| !power.is_nan()));
        if known.is_empty() { f64::NAN } else { quantile(&mut known, 0.499) }
    };
    (0..cells_of(steps[0]).len()).map(median_at).collect()
}

/// How the cells that hold only noise scatter about it.
fn scatter_of_noise(
    steps: &[&PowerProfile],
    cells_of: Cells,
    usual: &[f64],
    noise: &[f64],
    samples: f64,
) -> CubeRootScatter {
    const ENOUGH_CELLS: usize = 256;
    let stride = (usual.len() / ENOUGH_CELLS).max(1);
    let quiet_cells = (0..usual.len()).step_by(stride).filter(|index| usual[*index] < NOISE_MARGIN * noise[*index]);
    let ratios = quiet_cells.flat_map(|index| steps.iter().map(move |step| cells_of(step)[index] / noise[index]));
    // Scans that are all but the same tell nothing of the noise's colour.
    CubeRootScatter::of(ratios, samples)
        .filter(|scatter| scatter.median > 0.5)
        .unwrap_or(CubeRootScatter::of_white_noise(samples))
}
