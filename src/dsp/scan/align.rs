//! Bringing scans to one origin, to a fraction of a sample.

use std::f64::consts::TAU;

use crate::dsp::numerics::correlation::highest_correlation;
use crate::dsp::numerics::curves::smooth_step;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::mirror::mirror_padded;

/// Samples on each side of the burst that are compared.
const REACH: usize = 128;
/// Twice what is compared, so that the correlation does not wrap around.
const TRANSFORM_SIZE: usize = 4 * REACH;
/// A scan that is shifted gets at least so many samples between its end and its start.
const SHIFT_PADDING: usize = 64;
/// A phasor is turned by multiplication over so many bins, and then computed afresh, before rounding adds up.
const BINS_PER_PHASOR: usize = 256;

/// The samples of a scan, and where its burst is.
#[derive(Debug, Clone, Copy)]
pub struct ScanWithBurst<'a> {
    pub samples: &'a [f64],
    /// The index of the burst's largest sample.
    pub burst: usize,
}

impl ScanWithBurst<'_> {
    /// Samples on the side of the burst that has fewer.
    fn short_side(self) -> usize {
        self.burst.min(self.samples.len() - 1 - self.burst)
    }

    /// The transform of the samples within `reach` of the burst, less their level, with the outer half faded.
    fn burst_spectrum(self, reach: usize) -> Vec<Complex> {
        let stretch = &self.samples[self.burst - reach..=self.burst + reach];
        let weight = |i: usize| smooth_step(2.0 - 2.0 * i.abs_diff(reach) as f64 / (reach + 1) as f64);
        let total_weight: f64 = (0..stretch.len()).map(weight).sum();
        let weighted_sum: f64 = stretch.iter().enumerate().map(|(i, sample)| sample * weight(i)).sum();
        let level = weighted_sum / total_weight;
        let mut period = vec![0.0; TRANSFORM_SIZE];
        for (i, sample) in stretch.iter().enumerate() {
            period[(TRANSFORM_SIZE + i - reach) % TRANSFORM_SIZE] = (sample - level) * weight(i);
        }
        fft::forward(&mut period)
    }
}

/// How a scan compares with a reference around their bursts.
#[derive(Debug, Clone, Copy)]
pub struct Alignment {
    /// The scan's sample at `i + lag` is the reference's at `i`.
    pub lag: f64,
    /// Sum of squares of the reference there.
    pub energy: f64,
    /// Sum of squares of the difference once they are aligned.
    pub misfit: f64,
    /// How many samples were compared.
    pub samples: usize,
}

/// Compares a scan with a reference.
pub fn compare(reference: ScanWithBurst, scan: ScanWithBurst) -> Alignment {
    let first_try = compare_around_bursts(reference, scan);
    // The largest samples may lie on different fringes; then the fades differ, and bias the lag.
    let counterpart = (reference.burst as f64 + first_try.lag).round().max(0.0) as usize;
    let counterpart = counterpart.min(scan.samples.len() - 1);
    if counterpart == scan.burst {
        first_try
    } else {
        compare_around_bursts(reference, ScanWithBurst { burst: counterpart, ..scan })
    }
}

fn compare_around_bursts(reference: ScanWithBurst, scan: ScanWithBurst) -> Alignment {
    let reach = REACH.min(reference.short_side()).min(scan.short_side());
    let reference_bins = reference.burst_spectrum(reach);
    let scan_bins = scan.burst_spectrum(reach);
    let cross_spectrum: Vec<Complex> =
        scan_bins.iter().zip(&reference_bins).map(|(scan, reference)| scan * reference.conj()).collect();
    let crest = highest_correlation(&cross_spectrum, reach / 2);

    let reference_power = total_power(&reference_bins);
    let power_of_difference = reference_power + total_power(&scan_bins) - 2.0 * crest.height;
    // Parseval's theorem, for bins that hold only the positive frequencies.
    let to_sum_of_squares = 2.0 / TRANSFORM_SIZE as f64;
    Alignment {
        lag: scan.burst as f64 - reference.burst as f64 + crest.lag,
        energy: reference_power * to_sum_of_squares,
        misfit: power_of_difference * to_sum_of_squares,
        samples: 2 * reach + 1,
    }
}

fn total_power(bins: &[Complex]) -> f64 {
    bins.iter().map(Complex::norm_sqr).sum()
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
            let reference = ScanWithBurst { samples: &on_time, burst: 400 };
            for lag in [-5.6, -0.5, 0.01, 1.3, 2.45, 6.0] {
                let late = Bench { offset: lag, ..bench }.scan(400, 400);
                let burst = index_of_max(late.iter().map(|sample| sample.abs()));
                let found = compare(reference, ScanWithBurst { samples: &late, burst });
                assert!((found.lag - lag).abs() < 1e-3, "{lag}: {found:?}");
                assert!(found.misfit < 1e-5 * found.energy);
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
