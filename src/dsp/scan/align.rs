//! Bringing scans to one origin, to a fraction of a sample.

use std::f64::consts::TAU;

use crate::dsp::numerics::curves::smooth_step;
use crate::dsp::numerics::fft::{self, Complex};

/// Samples on each side of the burst that are compared.
pub const REACH: usize = 128;
const SIZE: usize = 4 * REACH;

/// The transform of the samples within `reach` of `centre`, with the outer half faded.
pub fn core(samples: &[f64], centre: usize, reach: usize) -> Vec<Complex> {
    let stretch = &samples[centre - reach..=centre + reach];
    let weight = |i: usize| smooth_step(2.0 - 2.0 * i.abs_diff(reach) as f64 / (reach + 1) as f64);
    let total: f64 = (0..stretch.len()).map(weight).sum();
    let level = stretch.iter().enumerate().map(|(i, y)| y * weight(i)).sum::<f64>() / total;
    let mut period = vec![0.0; SIZE];
    for (i, y) in stretch.iter().enumerate() {
        period[(SIZE + i - reach) % SIZE] = (y - level) * weight(i);
    }
    fft::forward(&mut period)
}

/// The lag, within `limit` samples, at which the correlation whose transform is `cross` is
/// highest, and its value there: `Σₖ Re(cross[k]·e^(iωₖ·lag))`.
pub fn best_lag(cross: &[Complex], limit: usize) -> (f64, f64) {
    const FINE: usize = 4;
    let size = 2 * (cross.len() - 1);
    let mut padded = cross.to_vec();
    padded.resize(FINE * size / 2 + 1, Complex::ZERO);
    let fine = fft::inverse(padded);
    let at = |i: isize| fine[i.rem_euclid(fine.len() as isize) as usize];
    let span = (FINE * limit.min(size / 2 - 1)) as isize;
    let mut crests: Vec<isize> = (-span..=span).filter(|&i| at(i) >= at(i - 1) && at(i) >= at(i + 1)).collect();
    crests.sort_by(|a, b| at(*b).total_cmp(&at(*a)));
    // A narrow band has fringes of nearly equal height, which the grid alone cannot rank.
    let highest = crests.first().map_or(0.0, |&i| at(i));
    let rivals = crests.iter().take(9).filter(|&&i| at(i) >= 0.9 * highest);
    let climbed = rivals.map(|&i| climb(cross, i as f64 / FINE as f64));
    climbed.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0.0, 0.0))
}

/// Newton's method on the correlation, from a lag near its crest.
fn climb(cross: &[Complex], mut lag: f64) -> (f64, f64) {
    let unit = TAU / (2 * (cross.len() - 1)) as f64;
    let mut value = 0.0;
    for _ in 0..4 {
        let (turn, mut phasor) = (Complex::cis(unit * lag), Complex::ONE);
        let (mut slope, mut curvature) = (0.0, 0.0);
        value = 0.0;
        for (k, bin) in cross.iter().enumerate() {
            let (term, omega) = (bin * phasor, unit * k as f64);
            value += term.re;
            slope -= omega * term.im;
            curvature += omega * omega * term.re;
            phasor *= turn;
        }
        if curvature > 0.0 {
            lag += (slope / curvature).clamp(-0.25, 0.25);
        }
    }
    (lag, value)
}

/// How two scans compare around their bursts.
#[derive(Debug, Clone, Copy)]
pub struct Match {
    /// The scan's sample at `i + lag` is the model's at `i`.
    pub lag: f64,
    /// Sum of squares of the model there.
    pub energy: f64,
    /// Sum of squares of the difference once they are aligned.
    pub misfit: f64,
    pub samples: usize,
}

/// The samples of a scan, and where its burst is.
#[derive(Debug, Clone, Copy)]
pub struct ScanWithBurst<'a> {
    pub samples: &'a [f64],
    /// The index of the burst's largest sample.
    pub burst: usize,
}

/// Compares a scan with a model.
pub fn compare(model: ScanWithBurst, scan: ScanWithBurst) -> Match {
    let room = |scan: ScanWithBurst| scan.burst.min(scan.samples.len() - 1 - scan.burst);
    let about = |peak: usize| {
        let reach = REACH.min(room(model)).min(room(ScanWithBurst { burst: peak, ..scan }));
        let (ours, theirs) = (core(model.samples, model.burst, reach), core(scan.samples, peak, reach));
        let cross: Vec<Complex> = theirs.iter().zip(&ours).map(|(a, b)| a * b.conj()).collect();
        let (lag, overlap) = best_lag(&cross, reach / 2);
        let squares = |bins: &[Complex]| bins.iter().map(Complex::norm_sqr).sum::<f64>();
        let (energy, per_sample) = (squares(&ours), 2.0 / SIZE as f64);
        Match {
            lag: peak as f64 - model.burst as f64 + lag,
            energy: energy * per_sample,
            misfit: (energy + squares(&theirs) - 2.0 * overlap) * per_sample,
            samples: 2 * reach + 1,
        }
    };
    // The largest samples may lie on different fringes; then the fades differ, and bias the lag.
    let first = about(scan.burst);
    let counterpart = ((model.burst as f64 + first.lag).round().max(0.0) as usize).min(scan.samples.len() - 1);
    if counterpart == scan.burst { first } else { about(counterpart) }
}

/// The band-limited signal through `samples`, read at `i + fraction` for every i.
pub fn shifted(samples: &[f64], fraction: f64) -> Vec<f64> {
    let size = fft::quick_size(samples.len() + 64);
    let mut bins = fft::forward(&mut fft::mirrored(samples, size));
    let angle = TAU * fraction / size as f64;
    let turn = Complex::cis(angle);
    for (start, run) in bins.chunks_mut(256).enumerate() {
        let mut phasor = Complex::cis(angle * (256 * start) as f64);
        for bin in run {
            *bin *= phasor;
            phasor *= turn;
        }
    }
    let mut moved = fft::inverse(bins);
    moved.truncate(samples.len());
    moved
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::numerics::statistics::index_of_max;
    use crate::dsp::testing::Bench;

    #[test]
    fn the_lag_is_found_to_a_thousandth_of_a_sample_for_broad_and_narrow_bands() {
        let narrow = Bench { band: |x| (-((x - 6700.0) / 200.0).powi(2)).exp(), ..Bench::default() };
        for bench in [Bench::default(), narrow] {
            let model = Bench { offset: 0.0, ..bench }.scan(400, 400);
            for lag in [-5.6, -0.5, 0.01, 1.3, 2.45, 6.0] {
                let scan = Bench { offset: lag, ..bench }.scan(400, 400);
                let found = compare(
                    ScanWithBurst { samples: &model, burst: 400 },
                    ScanWithBurst { samples: &scan, burst: index_of_max(scan.iter().map(|y| y.abs())) },
                );
                assert!((found.lag - lag).abs() < 1e-3, "{lag}: {found:?}");
                assert!(found.misfit < 1e-5 * found.energy);
            }
        }
    }

    #[test]
    fn a_shifted_scan_equals_one_sampled_at_the_shifted_places() {
        let at = |offset| Bench { offset, ..Bench::default() }.scan(1500, 1500);
        let (moved, truth) = (shifted(&at(0.37), 0.37), at(0.0));
        assert!((20..2980).all(|i| (moved[i] - truth[i]).abs() < 1e-6 * truth[1500]));
    }
}
