//! Light where the detector sees none, which shows a curved response or a clipped crest.
//!
//! Both come from the few large samples of the burst, so a short stretch around it holds all that there is to see.

use std::cell::LazyCell;
use std::f64::consts::PI;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::survey::Survey;
use crate::dsp::fourier::window::BLACKMAN_HARRIS_3;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::statistics::noise_from_darkest;

/// What is left of the level reaches so many resolution elements.
const LEVEL_ELEMENTS: f64 = 4.5;
/// With fewer samples on a side of the burst, the band's edge cannot be told from 0 cm⁻¹.
const MIN_REACH: usize = 48;
/// A dark band has at least so many resolution elements.
const MIN_DARK_ELEMENTS: f64 = 4.0;
/// A curvature is real if undoing it lowers the light in the dark band so many times, in amplitude.
const MIN_FALL: f64 = 3.0;
/// Above the band it must fall further, since filters that follow the detector change it there.
const MIN_FALL_ABOVE_BAND: f64 = 12.0;
/// A band with more than this share of the peak's light could hide a curvature that matters.
const MAX_LIGHT_IN_DARK: f64 = 0.03;
/// Noise alone may fall so far, so the light must also have so many times its energy in one resolution element.
const MIN_LIGHT_OVER_NOISE: f64 = 60.0;
/// Noise never falls so many times.
const CERTAIN_FALL: f64 = 10.0;
/// The quadratic term at the burst is at most this share of the linear one. More would take away real light.
const MAX_BEND: f64 = 0.45;
/// Of the false light that a curvature would make in the dim parts of the spectrum, at most this share may be absent.
const MAX_ABSENT_SHARE: f64 = 0.15;
/// Moving one sample outward must lower the light near the Nyquist limit so many times, in amplitude.
const FALL_FOR_ONE_CREST: f64 = 3.0;
/// Several can mimic real light better.
const FALL_FOR_SEVERAL_CRESTS: f64 = 6.0;
/// More than so many make a flat top that is plain to see.
const MAX_CRESTS: usize = 8;
/// Clipping of less than this share of the spectrum's peak is not looked for.
const LEAST_CLIPPING: f64 = 2e-4;

/// The response y + b·y² that leaves no light below the detector's cut-off, with y counted from the level.
#[derive(Debug, Clone, Copy)]
pub struct Curvature {
    /// b
    pub quadratic: f64,
    /// The level under the burst.
    pub level: f64,
    /// How many times the light in the dark band falls.
    pub fall: f64,
    /// The most that undoing it moves the spectrum, over the spectrum's peak.
    pub effect: f64,
}

/// A sample at an extreme of the burst.
#[derive(Debug, Clone, Copy)]
struct Crest {
    /// Samples after the largest.
    offset: isize,
    /// 1 if it lies above the level, and −1 if below.
    sign: f64,
}

/// The spectrum of the burst, with its phase referred to the largest sample.
pub struct BurstSpectrum {
    bins: Vec<Complex>,
    /// Those of the squares of the samples.
    bins_of_squares: Vec<Complex>,
    bins_per_element: f64,
    /// Of the window.
    sum_of_squared_weights: f64,
    level: f64,
    /// The largest sample, less the level.
    crest: f64,
    /// The lowest samples, and the highest.
    crests: [Vec<Crest>; 2],
}

impl BurstSpectrum {
    /// Of up to `reach` samples on each side of `crest`, unless there are too few.
    pub fn of(samples: &[f64], crest: usize, reach: usize) -> Option<Self> {
        let reach = reach.min(crest).min(samples.len() - 1 - crest);
        if reach < MIN_REACH {
            return None;
        }
        let stretch = &samples[crest - reach..crest + reach];
        let window = window_of(reach);
        let total_weight: f64 = window.iter().sum();
        let level_of =
            |values: &[f64]| values.iter().zip(&window).map(|(y, weight)| y * weight).sum::<f64>() / total_weight;
        let size = (2 * reach).next_power_of_two();
        let transform = |values: &[f64]| {
            let level = level_of(values);
            let mut period: Vec<f64> = values.iter().zip(&window).map(|(y, weight)| (y - level) * weight).collect();
            period.resize(size, 0.0);
            period.rotate_left(reach);
            fft::forward(&mut period)
        };
        let level = level_of(stretch);
        let squares: Vec<f64> = stretch.iter().map(|sample| (sample - level).powi(2)).collect();
        Some(Self {
            bins: transform(stretch),
            bins_of_squares: transform(&squares),
            bins_per_element: size as f64 / (2 * reach) as f64,
            sum_of_squared_weights: window.iter().map(|weight| weight * weight).sum(),
            level,
            crest: samples[crest] - level,
            crests: crests_of(stretch, level, 1e-9 * (samples[crest] - level).abs()),
        })
    }

    /// The first bin that the level does not reach.
    fn first_bin(&self) -> usize {
        (LEVEL_ELEMENTS * self.bins_per_element).ceil() as usize
    }

    fn peak(&self, bins: &[Complex]) -> f64 {
        bins[self.first_bin()..].iter().map(Complex::norm_sqr).fold(0.0, f64::max).sqrt()
    }

    /// An upper bound on the mean power of the noise in a bin.
    fn noise_power(&self, wing_rms: f64) -> f64 {
        let mut amplitudes: Vec<f64> = self.bins.iter().map(|bin| bin.norm_sqr().sqrt()).collect();
        noise_from_darkest(&mut amplitudes).powi(2).min(wing_rms.powi(2) * self.sum_of_squared_weights)
    }

    /// Solves for b below the detector's cut-off. If the source has light down to 0 cm⁻¹, the dark above its band
    /// may serve instead. `wing_rms` is an upper bound on the noise of a sample.
    pub fn curvature(&self, wing_rms: f64) -> Option<Curvature> {
        let (first, end) = (self.first_bin(), self.bins.len() - 1);
        let noise_power = LazyCell::new(|| self.noise_power(wing_rms));
        let is_over_noise = |light: f64| light > MIN_LIGHT_OVER_NOISE * self.bins_per_element * *noise_power;
        let below = self.curvature_in(first..end / 2, is_over_noise);
        let least_fall = below.map_or(0.0, |found| 2.0 * found.fall).max(MIN_FALL_ABOVE_BAND);
        self.curvature_in((first..end).rev(), is_over_noise).filter(|found| found.fall > least_fall).or(below)
    }

    /// By least squares, over as many of the first `bins` as give the strongest evidence.
    fn curvature_in(
        &self,
        bins: impl Iterator<Item = usize>,
        is_over_noise: impl Fn(f64) -> bool,
    ) -> Option<Curvature> {
        let (mut light, mut cross, mut squares) = (0.0, 0.0, 0.0);
        let mut best = None;
        let mut best_evidence = 0.0;
        for (index, count) in bins.zip(1..) {
            let (bin, of_squares) = (self.bins[index], self.bins_of_squares[index]);
            light += bin.norm_sqr();
            cross += (bin * of_squares.conj()).re;
            squares += of_squares.norm_sqr();
            if cross * cross <= (1.0 - MIN_FALL.powi(-2)) * light * squares {
                continue;
            }
            let elements = f64::from(count) / self.bins_per_element;
            let power_fall = light / (light - cross * cross / squares).max(1e-12 * light);
            let is_real = elements >= MIN_DARK_ELEMENTS && (power_fall >= CERTAIN_FALL.powi(2) || is_over_noise(light));
            if is_real && elements * power_fall.ln() > best_evidence {
                best_evidence = elements * power_fall.ln();
                let quadratic = -cross / squares;
                best = Some(Curvature { quadratic, level: self.level, fall: power_fall.sqrt(), effect: 0.0 });
            }
        }
        let found =
            best.filter(|found| (found.quadratic * self.crest).abs() < MAX_BEND && !self.adds_light(found.quadratic))?;
        let effect = found.quadratic.abs() * self.peak(&self.bins_of_squares) / self.peak(&self.bins);
        Some(Curvature { effect, ..found })
    }

    /// Whether there is so little light near 0 cm⁻¹, or in the top half of the range, that a curvature would show.
    pub fn has_dark_band(&self) -> bool {
        let most_power = (MAX_LIGHT_IN_DARK * self.peak(&self.bins)).powi(2);
        let is_dark =
            |bins: &[Complex]| bins.iter().map(Complex::norm_sqr).sum::<f64>() < most_power * bins.len() as f64;
        let lowest = &self.bins[self.first_bin()..][..(MIN_DARK_ELEMENTS * self.bins_per_element) as usize];
        is_dark(lowest) || is_dark(&self.bins[self.bins.len() / 2..])
    }

    /// Whether undoing a curvature would put light where there is next to none, as it does if the dark band
    /// was only dim.
    fn adds_light(&self, quadratic: f64) -> bool {
        let mut in_dim_parts = 0.0;
        let mut absent = 0.0;
        for (bin, of_squares) in self.bins.iter().zip(&self.bins_of_squares).skip(self.first_bin()) {
            let false_light = (of_squares * quadratic).norm_sqr();
            if bin.norm_sqr() < 4.0 * false_light {
                in_dim_parts += false_light;
            }
            if 4.0 * bin.norm_sqr() < false_light {
                absent += false_light;
            }
        }
        absent > MAX_ABSENT_SHARE * in_dim_parts
    }

    /// Whether the samples at the burst's extremes fall short of what their neighbours call for. What is missing
    /// is a few spikes, whose light reaches up to the Nyquist limit, and goes if those samples are moved outward.
    pub fn has_clipped_crests(&self) -> bool {
        let last = self.bins.len() - 1;
        self.shows_clipped_crests(last - last / 5..last)
    }

    /// The same for a band that leaves only the very ends of the range dark. So few bins are weaker evidence.
    pub fn may_have_clipped_crests(&self) -> bool {
        let (first, last) = (self.first_bin(), self.bins.len() - 1);
        let width = (MIN_DARK_ELEMENTS * self.bins_per_element) as usize;
        self.shows_clipped_crests(first..first + width) || self.shows_clipped_crests(last - width..last)
    }

    fn shows_clipped_crests(&self, dark_bins: Range<usize>) -> bool {
        let last = self.bins.len() - 1;
        let light: f64 = self.bins[dark_bins.clone()].iter().map(Complex::norm_sqr).sum();
        if light < (LEAST_CLIPPING * self.peak(&self.bins)).powi(2) * dark_bins.len() as f64 {
            return false;
        }
        // The real and imaginary parts are rows of their own.
        let part = |row: usize, value: Complex| if row.is_multiple_of(2) { value.re } else { value.im };
        let bin_of = |row: usize| dark_bins.start + row / 2;
        let measured = DVector::from_fn(2 * dark_bins.len(), |row, _| part(row, self.bins[bin_of(row)]));
        let accounts_for_it = |crests: &[Crest]| {
            let spikes = DMatrix::from_fn(measured.len(), crests.len(), |row, column| {
                let Crest { offset, sign } = crests[column];
                part(row, Complex::from_polar(-sign, -PI * (bin_of(row) as isize * offset) as f64 / last as f64))
            });
            let Some(factors) = spikes.tr_mul(&spikes).cholesky() else { return false };
            let shortfalls = factors.solve(&spikes.tr_mul(&measured));
            let left = (&spikes * &shortfalls - &measured).norm_squared();
            let fall = if crests.len() == 1 { FALL_FOR_ONE_CREST } else { FALL_FOR_SEVERAL_CRESTS };
            fall * fall * left < light && shortfalls.min() > -0.1 * shortfalls.max()
        };
        let [lowest, highest] = &self.crests;
        let choices = [lowest.clone(), highest.clone(), [&lowest[..], &highest[..]].concat()];
        choices.iter().any(|crests| (1..=MAX_CRESTS).contains(&crests.len()) && accounts_for_it(crests))
    }
}

/// The samples that are lowest, to within `tolerance`, and those that are highest.
fn crests_of(stretch: &[f64], level: f64, tolerance: f64) -> [Vec<Crest>; 2] {
    let Survey { low, high, .. } = Survey::of(stretch);
    [low, high].map(|extreme| {
        let is_crest = (extreme - level).abs() > 0.5 * (high - level).max(level - low);
        if !is_crest {
            return Vec::new();
        }
        let at_extreme = (0..stretch.len()).filter(|index| (stretch[*index] - extreme).abs() <= tolerance);
        at_extreme
            .map(|index| Crest {
                offset: index as isize - stretch.len() as isize / 2,
                sign: (extreme - level).signum(),
            })
            .collect()
    })
}

/// From `reach` samples before the centre to one fewer after it.
fn window_of(reach: usize) -> Vec<f64> {
    let [constant, first, second] = BLACKMAN_HARRIS_3;
    let turn = Complex::cis(PI / reach as f64);
    let mut phasor = -Complex::ONE;
    let next_weight = |_| {
        let cosine = phasor.re;
        phasor *= turn;
        constant + first * cosine + second * (2.0 * cosine * cosine - 1.0)
    };
    (0..2 * reach).map(next_weight).collect()
}
