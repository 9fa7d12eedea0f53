//! Removing a slit function: a division of Fourier transforms, held in check where the slit
//! lets little through.
//!
//! With H the slit's transform and P = (2 sin πt)⁴ that of the squared second difference, the data
//! are multiplied by H*/(|H|² + λP). A slit whose width changes along the axis is removed piece by
//! piece, at widths 3% apart, and the pieces are blended.

use std::f64::consts::PI;
use std::ops::Range;

use super::slit::LocalSlit;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::statistics::median;
use crate::dsp::numerics::statistics::{WeightedPoint, fit_line};
use crate::model::{InstrumentFunction, Taper};

/// Plain cross-validation now and then finds far too little regularization; this much prevents it.
const TRACE_INFLATION: f64 = 1.2;

/// The noise of a transformed interferogram: shaped by the window, and absent beyond L.
#[derive(Debug, Clone, Copy)]
pub struct NoiseBand<'a> {
    /// L, in cycles a point of the spectrum.
    pub limit: f64,
    pub taper: &'a Taper,
}

impl<'a> NoiseBand<'a> {
    /// That of a spectrum with this instrument function, if its window is known.
    pub fn of(instrument_function: &'a InstrumentFunction) -> Option<Self> {
        let window = instrument_function.window.as_ref()?;
        Some(Self { limit: window.reach as f64 / window.transform_size as f64, taper: &window.taper })
    }

    /// The noise's relative power at `t` cycles a point.
    pub fn power(band: Option<Self>, t: f64) -> f64 {
        band.map_or(1.0, |band| if t < band.limit { band.taper.at(t / band.limit).powi(2) } else { 0.0 })
    }
}

#[derive(Debug, Clone)]
pub struct Deconvolved {
    pub values: Vec<f64>,
    /// The λ that was used.
    pub strength: f64,
    /// RMS noise after, over that before.
    pub noise_gain: f64,
}

/// A stretch that is treated as having one slit width.
struct Piece<'a> {
    slit: LocalSlit<'a>,
    /// Where its share of the result starts to rise, is whole, and has fallen to nothing.
    knots: [usize; 3],
    span: Range<usize>,
    /// What was taken out to level the ends, since mirroring a slope makes a kink.
    end_slopes: Vec<f64>,
    bins: Vec<Complex>,
    transfer: Vec<Complex>,
    penalty: Vec<f64>,
}

fn end_slopes(values: &[f64], width: f64) -> Vec<f64> {
    let len = values.len();
    let count = (width as usize / 2).max(3).min(len);
    let slope = |run: &[f64]| fit_line(run.iter().enumerate().map(|(i, y)| WeightedPoint::plain(i as f64, *y))).slope;
    let (left, right) = (slope(&values[..count]), -slope(&values[len - count..]));
    let fade = (3.0 * width).max(6.0).min(len as f64 / 6.0);
    let mut part = vec![0.0; len];
    for i in 0..len.min((6.0 * fade) as usize) {
        let shape = (i as f64 + 0.5) * (-((i as f64 + 0.5) / fade).powi(2)).exp();
        part[i] += left * shape;
        part[len - 1 - i] += right * shape;
    }
    part
}

impl<'a> Piece<'a> {
    fn new(values: &[f64], slit: LocalSlit<'a>, knots: [usize; 3]) -> Self {
        let margin = (32.0 * slit.width()).max(64.0).min(values.len() as f64) as usize;
        let span = knots[0].saturating_sub(margin)..(knots[2] + 1 + margin).min(values.len());
        let end_slopes = end_slopes(&values[span.clone()], slit.width());
        let level: Vec<f64> = values[span.clone()].iter().zip(&end_slopes).map(|(y, part)| y - part).collect();
        let exact_mirror = level.len() == values.len() && level.len() <= 4096;
        let size =
            if exact_mirror { 2 * level.len() } else { fft::quick_size(level.len() + level.len().min(8 * margin)) };
        let bins = fft::forward(&mut fft::mirrored(&level, size));
        let frequencies = || (0..bins.len()).map(|k| k as f64 / size as f64);
        let transfer = frequencies().map(|t| slit.transfer(t)).collect();
        let penalty = frequencies().map(|t| (2.0 * (PI * t).sin()).powi(4)).collect();
        Self { slit, knots, span, end_slopes, bins, transfer, penalty }
    }

    fn size(&self) -> f64 {
        2.0 * (self.bins.len() - 1) as f64
    }

    /// How much each of its frequencies counts among those of all pieces.
    fn share(&self) -> f64 {
        (self.knots[2] - self.knots[0]) as f64 / self.size()
    }

    /// How many frequencies hold noise. Zero-filled or smoothed data have none above some point,
    /// and would pass for noiseless. Whatever lies at the slit's null is noise, so that sets the scale.
    fn noisy_bins(&self) -> usize {
        let null = self.slit.first_null() * self.size();
        let run = ((null / 40.0) as usize).max(3);
        if null + 2.0 * run as f64 >= self.bins.len() as f64 || null < run as f64 {
            return self.bins.len();
        }
        let power = |bins: &[Complex]| median(&mut bins.iter().map(Complex::norm_sqr).collect::<Vec<_>>());
        let at_null = power(&self.bins[null as usize - run..=null as usize + run]);
        let start = null as usize + 2 * run;
        if power(&self.bins[start..(start + 2 * run).min(self.bins.len())])
            > 30.0 * power(&self.bins[null.round() as usize - 1..][..3])
        {
            // The null itself shows, so what lies beside it is signal.
            return self.bins.len();
        }
        let runs = self.bins[start..].chunks(8 * run).rposition(|bins| power(bins) > 0.05 * at_null);
        (start + runs.map_or(0, |last| (last + 1) * 8 * run)).min(self.bins.len())
    }
}

/// A generous figure for the noise's power at one frequency, from the quieter stretches of `values`.
fn quiet_noise(values: &[f64], piece: &Piece, band: Option<NoiseBand>) -> Option<f64> {
    let limit = band.map_or_else(|| (piece.noisy_bins() as f64 / piece.size()).min(0.5), |band| band.limit);
    let filled = 2.0 * limit * (0..64).map(|i| NoiseBand::power(band, limit * f64::from(i) / 64.0)).sum::<f64>() / 64.0;
    crate::dsp::spectrum::ratio::noise_level(values, ((1.0 / limit).ceil() as usize).max(4))
        .map(|level| 4.0 * level * level / filled)
}

/// The λ that generalized cross-validation prefers. That takes unresolved lines, as of water vapour,
/// for noise and would smooth them away; so λ is at most what the noise between the lines calls for.
fn cross_validate(values: &[f64], pieces: &[Piece], band: Option<NoiseBand>) -> f64 {
    // A frequency matters only through |H|²/P, so frequencies are pooled by that, eight to an octave.
    const SHIFT: u32 = 49;
    let (least, most) = (1e-24f64, 1e24f64);
    let class = |ratio: f64| ((ratio.clamp(least, most).to_bits() >> SHIFT) - (least.to_bits() >> SHIFT)) as usize;
    let mut classes = vec![(0.0, 0.0, 0.0); class(most) + 1];
    for piece in pieces {
        let noisy = if band.is_some() { piece.bins.len() } else { piece.noisy_bins() };
        for k in 1..noisy {
            let colour = NoiseBand::power(band, k as f64 / piece.size());
            if colour > 2.5e-3 {
                let ratio = piece.transfer[k].norm_sqr() / piece.penalty[k];
                let (typical, count, power) = &mut classes[class(ratio)];
                *typical = ratio;
                *count += piece.share();
                *power += piece.share() * piece.bins[k].norm_sqr() / (colour * piece.size());
            }
        }
    }
    classes.retain(|class| class.1 > 0.0);
    let sums = |strength: f64| {
        classes.iter().fold((0.0, 0.0), |(misfit, freedom), (ratio, count, power)| {
            let dropped = strength / (ratio + strength);
            (misfit + dropped * dropped * power, freedom + count * (1.0 - TRACE_INFLATION * (1.0 - dropped)))
        })
    };
    let strength = |step: usize| 10f64.powf(step as f64 / 8.0 - 16.0);
    let all: Vec<(f64, f64)> = (0..=8 * 28).map(|step| sums(strength(step))).collect();
    let best = |score: &dyn Fn(f64, f64) -> f64| {
        crate::dsp::numerics::statistics::index_of_max(all.iter().map(|(misfit, freedom)| -score(*misfit, *freedom)))
    };
    let validated = best(&|misfit, freedom| if freedom > 0.0 { misfit / (freedom * freedom) } else { f64::INFINITY });
    let by_noise = quiet_noise(values, &pieces[pieces.len() / 2], band)
        .map(|noise| best(&|misfit, freedom| misfit - 2.0 * noise * freedom));
    // Lines that the slit did not in truth blur would explode at its null, so the gain there stays under 5.
    let null = pieces[pieces.len() / 2].slit.first_null().min(0.5);
    let least = 0.01 / (2.0 * (PI * null).sin()).powi(4);
    strength(validated).min(by_noise.map_or(f64::INFINITY, |step| strength(step).max(least)))
}

/// The points between which the slit's width changes by 3%. Far below a point it does not matter.
fn knots(len: usize, width_at: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut knots = vec![0];
    let mut here = 0;
    while here < len - 1 {
        let alike = |i: usize| (width_at(i).max(0.3) / width_at(here).max(0.3)).ln().abs() <= 0.03;
        let (mut near, mut far) = (here + 1, len);
        while far - near > 1 {
            let middle = near.midpoint(far);
            if alike(middle) { near = middle } else { far = middle }
        }
        here = near;
        knots.push(here);
    }
    knots
}

fn pieces<'a>(values: &[f64], slit_at: impl Fn(usize) -> LocalSlit<'a>) -> Vec<Piece<'a>> {
    let last = values.len() - 1;
    if slit_at(0).width() == slit_at(last).width() {
        return vec![Piece::new(values, slit_at(0), [0, 0, last])];
    }
    let knots = knots(values.len(), |i| slit_at(i).width());
    let around = |i: usize| [knots[i.saturating_sub(1)], knots[i], knots[(i + 1).min(knots.len() - 1)]];
    (0..knots.len()).map(|i| Piece::new(values, slit_at(knots[i]), around(i))).collect()
}

/// The strength that [`deconvolve`] would find for these values.
pub fn best_strength<'a>(values: &[f64], slit_at: impl Fn(usize) -> LocalSlit<'a>, band: Option<NoiseBand>) -> f64 {
    cross_validate(values, &pieces(values, slit_at), band)
}

/// Removes the slit from evenly spaced `values`, at least three. `slit_at` gives it at an index.
///
/// A `strength` of 0 is the exact inverse, which explodes with noise; `None` finds the strength.
pub fn deconvolve<'a>(
    values: &[f64],
    slit_at: impl Fn(usize) -> LocalSlit<'a>,
    strength: Option<f64>,
    band: Option<NoiseBand>,
) -> Deconvolved {
    let pieces = pieces(values, slit_at);
    let strength = strength.unwrap_or_else(|| cross_validate(values, &pieces, band));
    let alone = pieces.len() == 1;
    let mut result = vec![0.0; values.len()];
    let (mut noise_before, mut noise_after) = (0.0, 0.0);
    for mut piece in pieces {
        let (share, size) = (piece.share(), piece.size());
        for (k, bin) in piece.bins.iter_mut().enumerate() {
            let divisor = piece.transfer[k].norm_sqr() + strength * piece.penalty[k];
            let gain = if divisor > 1e-24 { piece.transfer[k].conj() / divisor } else { Complex::ZERO };
            let noise = share * NoiseBand::power(band, k as f64 / size);
            noise_before += noise;
            noise_after += noise * gain.norm_sqr();
            *bin *= gain;
        }
        let sharp = fft::inverse(piece.bins);
        let [start, middle, end] = piece.knots;
        for (i, total) in result.iter_mut().enumerate().take(end + 1).skip(start) {
            let distance =
                i.abs_diff(middle) as f64 / (if i < middle { middle - start } else { end - middle }).max(1) as f64;
            let local = i - piece.span.start;
            *total += if alone { 1.0 } else { 1.0 - distance } * (sharp[local] + piece.end_slopes[local]);
        }
    }
    Deconvolved { values: result, strength, noise_gain: (noise_after / noise_before).sqrt() }
}
