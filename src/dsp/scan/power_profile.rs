//! Where the power of a scan lies, or that of the difference of two: along the path, and across the spectrum.
//!
//! A knock shows in a few stretches of the path, and hum in one band of the spectrum, long before either
//! shows in the total.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::simd::vectorized;
use crate::dsp::numerics::statistics::{index_of_max, median_of_known};

const LONGEST_STRETCH: usize = 64;
const SHORTEST_STRETCH: usize = 8;
/// Stretches are shortened until a scan has so many.
const MIN_STRETCHES: usize = 24;
/// The spectrum is that of a piece of one wing, with a power of two of samples in this range.
const PIECE_LEN: Range<usize> = 128..4096;
/// So many bins at each end of the spectrum are left out.
const BLIND_BINS: usize = 4;
const BINS_PER_BAND: Range<usize> = 8..32;
/// Bands are narrowed until there are so many.
const MIN_BANDS: usize = 32;
/// A line has so many times the power of the [`LINE_SURROUNDINGS`] bins on each side.
const LINE_CONTRAST: f64 = 40.0;
const LINE_SURROUNDINGS: usize = 12;
/// Sums are made so many side by side, which the compiler can vectorize.
const LANES: usize = 8;

/// Mean squares. Those of white noise are its variance in every stretch and every band.
#[derive(Debug, Clone, Default)]
pub struct PowerProfile {
    /// NaN where there were no samples.
    pub stretches: Vec<f64>,
    /// Empty for a very short scan.
    pub bands: Vec<f64>,
}

/// How scans of one length are cut into stretches and bands.
#[derive(Debug, Clone)]
pub struct Division {
    len: usize,
    pub stretch_len: usize,
    /// The samples whose spectrum is taken.
    piece: Range<usize>,
    /// Hann's, scaled so that the power of white noise is its variance.
    window: Vec<f64>,
    pub bins_per_band: usize,
}

impl Division {
    /// For scans of `len` samples. The spectrum is taken clear of the `burst`, whose few large samples vary most.
    pub fn new(len: usize, burst: Range<usize>) -> Self {
        let after_burst = len.saturating_sub(burst.end);
        let room = after_burst.max(burst.start.min(len));
        let piece_len = if room < PIECE_LEN.start { 0 } else { (1 << room.ilog2()).min(PIECE_LEN.end) };
        let first = if after_burst == room { burst.end.min(len) } else { burst.start - piece_len };
        let scale = (2.0 / 3.0 / piece_len as f64).sqrt();
        Self {
            len,
            stretch_len: (len / MIN_STRETCHES).clamp(SHORTEST_STRETCH, LONGEST_STRETCH),
            piece: first..first + piece_len,
            window: (0..piece_len).map(|i| scale * (1.0 - (TAU * i as f64 / piece_len as f64).cos())).collect(),
            bins_per_band: (piece_len / 2 / MIN_BANDS).clamp(BINS_PER_BAND.start, BINS_PER_BAND.end),
        }
    }

    /// The samples of a stretch. The last takes in those that are left over.
    pub fn stretch(&self, index: usize) -> Range<usize> {
        let is_last = index + 1 == self.len / self.stretch_len;
        index * self.stretch_len..if is_last { self.len } else { (index + 1) * self.stretch_len }
    }

    /// The profile of the `known` part of `samples`. A level or a slow drift adds nothing to it. Nor does a wave
    /// at the very Nyquist limit, which no shift by a fraction of a sample gets right.
    pub fn profile(&self, samples: &[f64], known: &Range<usize>) -> PowerProfile {
        let mut means = Vec::with_capacity(self.len / self.stretch_len);
        let mut stretches = Vec::with_capacity(means.capacity());
        vectorized(
            #[inline(always)]
            || {
                for index in 0..self.len / self.stretch_len {
                    let Range { start, end } = self.stretch(index);
                    let stretch = samples.get(start.max(known.start)..end.min(known.end)).unwrap_or_default();
                    let count = if stretch.len() < SHORTEST_STRETCH { f64::NAN } else { stretch.len() as f64 };
                    let mean = sum_of(stretch, |sample, _| sample) / count;
                    let at_nyquist = sum_of(stretch, |sample, sign| sign * (sample - mean)) / count;
                    let squares = sum_of(stretch, |sample, sign| (sample - mean - sign * at_nyquist).powi(2));
                    stretches.push(squares / (count - 2.0));
                    means.push(mean);
                }
            },
        );
        // A step between two stretches shows only in their means.
        for (power, [before, own, after]) in stretches.iter_mut().skip(1).zip(means.array_windows()) {
            *power += ((before - 2.0 * own + after).powi(2) / 6.0).max(0.0);
        }
        let bands = self
            .spectrum(samples)
            .chunks_exact(self.bins_per_band)
            .map(|band| band.iter().sum::<f64>() / band.len() as f64)
            .collect();
        PowerProfile { stretches, bands }
    }

    /// The power in each bin, with those at both ends as zero.
    pub fn spectrum(&self, samples: &[f64]) -> Vec<f64> {
        if self.piece.is_empty() {
            return Vec::new();
        }
        let fill = |period: &mut [f64]| {
            for ((value, sample), weight) in period.iter_mut().zip(&samples[self.piece.clone()]).zip(&self.window) {
                *value = sample * weight;
            }
        };
        let mut powers: Vec<f64> =
            fft::forward_with(self.piece.len(), fill, |bins| bins[1..].iter().map(Complex::norm_sqr).collect());
        powers[..BLIND_BINS].fill(0.0);
        powers[self.piece.len() / 2 - BLIND_BINS..].fill(0.0);
        powers
    }

    /// The frequency of the strongest line, in cycles a sample, if it stands far above its surroundings.
    pub fn strongest_line(&self, samples: &[f64]) -> Option<f64> {
        let powers = self.spectrum(samples);
        let strongest = index_of_max(powers.iter().copied());
        let around =
            powers.iter().take(strongest + LINE_SURROUNDINGS).skip(strongest.saturating_sub(LINE_SURROUNDINGS));
        let beside = median_of_known(around.copied())?;
        (powers[strongest] > LINE_CONTRAST * beside).then(|| self.frequency_of(strongest))
    }

    /// The frequency of a bin of [`Self::spectrum`], in cycles a sample.
    pub fn frequency_of(&self, bin: usize) -> f64 {
        (bin + 1) as f64 / self.piece.len() as f64
    }
}

/// Whether a few narrow lines stand far above the rest of a scan's spectrum, as a laser's or a lamp's do.
pub fn has_lines(samples: &[f64]) -> bool {
    Division::new(samples.len(), 0..0).strongest_line(samples).is_some()
}

/// `term` is given each value, and 1 and −1 by turns.
#[inline(always)]
fn sum_of(values: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    const SIGNS: [f64; LANES] = [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0];
    let (groups, spare) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for group in groups {
        for lane in 0..LANES {
            sums[lane] += term(group[lane], SIGNS[lane]);
        }
    }
    sums.iter().sum::<f64>() + spare.iter().zip(SIGNS).map(|(value, sign)| term(*value, sign)).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::numerics::statistics::mean;
    use crate::dsp::testing::noise;

    #[test]
    fn white_noise_has_its_variance_everywhere_and_a_tone_is_in_its_own_band() {
        let division = Division::new(9000, 4000..4100);
        let sloping: Vec<f64> = noise(1, 9000).iter().enumerate().map(|(i, y)| 3.0 * y + 1e-3 * i as f64).collect();
        let profile = division.profile(&sloping, &(0..9000));
        assert!((mean(&profile.stretches) / 9.0 - 1.0).abs() < 0.06 && (mean(&profile.bands) / 9.0 - 1.0).abs() < 0.06);

        let tone: Vec<f64> = (0..9000).map(|i| (TAU * 0.123 * f64::from(i)).cos()).collect();
        let strongest = index_of_max(division.spectrum(&tone).into_iter());
        assert!((division.frequency_of(strongest) - 0.123).abs() < 2e-4);
    }
}
