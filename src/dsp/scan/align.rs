//! Bringing scans to one origin, to a fraction of a sample.

use std::f64::consts::TAU;

use super::excerpt::Excerpt;
use crate::dsp::numerics::correlation::{correlation_at, highest_correlation};
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::mirror::mirror_padded;

/// A lag is believed if it fits better than a simpler one by so many times the variance of the noise.
const LAG_SIGNIFICANCE: f64 = 16.0;
/// A scan that is shifted gets at least so many samples between its end and its start.
const SHIFT_PADDING: usize = 64;
/// A phasor is turned by multiplication over so many bins, and then computed afresh, before rounding adds up.
const BINS_PER_PHASOR: usize = 256;

/// The burst that scans are aligned on.
#[derive(Debug, Clone, Copy)]
pub struct Reference<'a> {
    pub samples: &'a [f64],
    pub burst: usize,
    /// Samples on each side of it that are compared. Lags of up to half as many are found.
    pub reach: usize,
}

/// How a scan lies against a reference.
#[derive(Debug, Clone, Copy)]
pub struct Alignment {
    /// The scan's sample at `i + lag` is the reference's at `i`.
    pub lag: f64,
    /// The correlation coefficient of the two, once they are aligned.
    pub likeness: f64,
}

impl Reference<'_> {
    /// Aligns a scan whose burst is near the sample `guess`, and whose noise is at most `max_noise` RMS.
    ///
    /// A lag that the noise could account for is given as none, or as whole samples. Otherwise weak scans
    /// would be aligned on their noise.
    pub fn align(&self, samples: &[f64], guess: usize, max_noise: f64) -> Alignment {
        let guess = guess.min(samples.len() - 1);
        let first_try = self.align_around(samples, guess, max_noise);
        // The excerpts fade toward their ends, which biases the lag unless both are cut at the same fringe.
        let counterpart = ((self.burst as f64 + first_try.lag).round() as usize).min(samples.len() - 1);
        if counterpart == guess { first_try } else { self.align_around(samples, counterpart, max_noise) }
    }

    fn align_around(&self, samples: &[f64], centre: usize, max_noise: f64) -> Alignment {
        let short_side = |samples: &[f64], index: usize| index.min(samples.len() - 1 - index);
        // With ZPD at the very start of the record, the one side that there is must do.
        let reach = self.reach.min(short_side(self.samples, self.burst)).min(short_side(samples, centre)).max(8);
        let ours = Excerpt::around(self.samples, self.burst, reach);
        let theirs = Excerpt::around(samples, centre, reach);
        let cross_spectrum = theirs.cross_spectrum(&ours);
        let crest = highest_correlation(&cross_spectrum, reach / 2);

        let explained = |height: f64| height.max(0.0).powi(2) / ours.energy();
        let misfit = (theirs.energy() - explained(crest.height)).max(0.0);
        let variance = (misfit / reach as f64).min(max_noise.powi(2));
        let fits_as_well = |lag: &f64| {
            let loss = explained(crest.height) - explained(correlation_at(&cross_spectrum, *lag));
            lag.abs() <= reach as f64 && loss <= LAG_SIGNIFICANCE * variance
        };
        let offset = centre as f64 - self.burst as f64;
        let lag = [-offset, crest.lag.round()].into_iter().find(fits_as_well).unwrap_or(crest.lag);
        Alignment { lag: offset + lag, likeness: crest.height / (ours.energy() * theirs.energy()).sqrt().max(1e-300) }
    }
}

/// The band-limited signal through `samples`, read at `i + fraction` for every i.
pub fn shifted(samples: &[f64], fraction: f64) -> Vec<f64> {
    let size = fft::quick_size(samples.len() + SHIFT_PADDING);
    let mut bins = fft::forward(&mut mirror_padded(samples, size));
    let angle_per_bin = TAU * fraction / size as f64;
    let turn_per_bin = Complex::cis(angle_per_bin);
    for (run_index, run) in bins.chunks_mut(BINS_PER_PHASOR).enumerate() {
        let mut phasor = Complex::cis(angle_per_bin * (BINS_PER_PHASOR * run_index) as f64);
        for bin in run {
            *bin *= phasor;
            phasor *= turn_per_bin;
        }
    }
    let mut shifted = fft::inverse(bins);
    shifted.truncate(samples.len());
    shifted
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::numerics::statistics::index_of_max;
    use crate::dsp::testing::Bench;

    #[test]
    fn the_lag_is_found_to_a_thousandth_of_a_sample_for_broad_and_narrow_bands() {
        let narrow_band = |wavenumber: f64| (-((wavenumber - 6700.0) / 200.0).powi(2)).exp();
        for bench in [Bench::default(), Bench { band: narrow_band, ..Bench::default() }] {
            let on_time = Bench { offset: 0.0, ..bench }.scan(400, 400);
            let reference = Reference { samples: &on_time, burst: 400, reach: 128 };
            for lag in [-5.6, -0.5, 0.01, 1.3, 2.45, 6.0] {
                let late = Bench { offset: lag, ..bench }.scan(400, 400);
                let burst = index_of_max(late.iter().map(|sample| sample.abs()));
                let found = reference.align(&late, burst, 1e-9);
                assert!((found.lag - lag).abs() < 1e-3, "{lag}: {found:?}");
                assert!(found.likeness > 0.99999);
            }
        }
    }

    #[test]
    fn a_shifted_scan_equals_one_sampled_at_the_shifted_places() {
        let scan_late_by = |offset| Bench { offset, ..Bench::default() }.scan(1500, 1500);
        let moved_back = shifted(&scan_late_by(0.37), 0.37);
        let on_time = scan_late_by(0.0);
        for i in 20..2980 {
            assert!((moved_back[i] - on_time[i]).abs() < 1e-6 * on_time[1500]);
        }
    }
}
