//! The light that was measured, and its noise at each point.
//!
//! The noise is found from the values, whatever they came from, so that a spectrum and its own file give one table.

use std::f64::consts::LN_10;
use std::ops::Range;
use std::sync::Arc;

use crate::dsp::numerics::statistics::median_of_known;
use crate::dsp::spectrum::differences::fourth_difference;
use crate::dsp::spectrum::noise_profile::noise_profile;
use crate::dsp::spectrum::photon_noise::PhotonNoise;
use crate::dsp::spectrum::ratio;
use crate::dsp::spectrum::shared_noise::SharedNoise;
use crate::model::{Noise, Spectrum};
use crate::pipeline::{ProcessedSpectrum, before_logarithm, points_within_padding};

/// A range with fewer points may hold nothing but bands, so its noise is measured on so many around it.
const LEAST_POINTS: usize = 1000;
/// A transmittance under so many times its noise tells nothing of the absorbance.
const OPAQUE_BELOW: f64 = 5.0;
/// Two measures of the same noise can differ by this factor.
const CHANCE_DIFFERENCE: f64 = 1.4;
/// A gap is the middle of an opaque band if the light beside it is below this share of that a little farther off.
const FALLS_INTO_GAP: f64 = 0.25;
/// That is looked for over so many points that do not share their noise.
const POINTS_BESIDE_GAP: usize = 8;
/// Whether noise belongs to the light or to the absorbance shows where under this share of the usual light is left.
const DARK_SHARE: f64 = 0.75;
/// It belongs to the absorbance if the logarithm of the odds for that is above this.
const CLEAR_EVIDENCE: f64 = 4.0;

pub struct MeasuredLight {
    /// The transmittance or single beam over the range at least, less any padding. A ratio is NaN where it is not above zero.
    pub spectrum: Arc<Spectrum>,
    /// The RMS noise of each value.
    pub noise: Vec<f64>,
    pub shared_noise: SharedNoise,
    /// Whether the noise is even in absorbance, as that of a computed spectrum can be, and not in the light.
    pub has_noise_of_absorbance: bool,
    /// What is known of the noise from the interferograms, if anything.
    of_detector: Noise,
    /// What the lines of a single beam add to it, if anything.
    of_photons: Option<PhotonNoise>,
    /// Whether each point is a gap for want of light through the sample.
    is_black: Vec<bool>,
}

impl MeasuredLight {
    pub fn of(result: &ProcessedSpectrum) -> Self {
        let measured = &result.as_measured;
        let points = widened(result.points_as_measured(), points_within_padding(measured));
        let mut spectrum = before_logarithm(&Arc::new(measured.slice(points)));
        let of_detector = spectrum.noise.clone();
        let is_ratio = spectrum.quantity.is_ratio();
        if is_ratio {
            let positive = spectrum.values().iter().map(|light| if *light > 0.0 { *light } else { f64::NAN });
            spectrum = Arc::new(spectrum.with_values(positive.collect()));
        }
        let light = spectrum.values();
        let bands_up: Vec<f64> = light.iter().map(|light| if is_ratio { -light } else { *light }).collect();
        let mut shared_noise = SharedNoise::of(&bands_up);
        let mut noise = noise_profile(&bands_up, &shared_noise);

        let mut is_black = vec![false; light.len()];
        for gap in spectrum.runs_without_light().iter().filter(|_| is_ratio) {
            is_black[gap.clone()].fill(is_in_opaque_band(gap, light, &noise, &shared_noise));
        }

        let may_be_computed = is_ratio && !is_black.contains(&true);
        let has_noise_of_absorbance = may_be_computed && is_too_smooth_in_the_dark(light, &noise, &shared_noise);
        if has_noise_of_absorbance {
            let absorbance: Vec<f64> = light.iter().map(|light| ratio::absorbance(*light)).collect();
            shared_noise = SharedNoise::of(&absorbance);
            let in_absorbance = noise_profile(&absorbance, &shared_noise);
            noise = in_absorbance.iter().zip(light).map(|(noise, light)| LN_10 * noise * light.max(0.0)).collect();
        }
        let of_photons = if is_ratio { None } else { PhotonNoise::of(light, &noise, &shared_noise) };
        Self { spectrum, noise, shared_noise, has_noise_of_absorbance, of_detector, of_photons, is_black }
    }

    /// With the noise that the interferograms have shown, if they have. That takes no time to find.
    pub fn with_detectors_noise(result: &ProcessedSpectrum) -> Option<Self> {
        let spectrum = Arc::clone(&result.as_measured);
        let noise: Vec<f64> = (0..spectrum.axis.len()).map(|index| spectrum.noise.at(index)).collect::<Option<_>>()?;
        let points = spectrum.instrument_function.points_per_resolution() as f64;
        Some(Self {
            is_black: vec![false; noise.len()],
            shared_noise: SharedNoise { points, ..SharedNoise::NONE },
            has_noise_of_absorbance: false,
            of_detector: Noise::Unknown,
            of_photons: None,
            spectrum,
            noise,
        })
    }

    /// The light at a point, which is 0 in the middle of an opaque band, and NaN where nothing is known.
    pub fn at(&self, index: usize) -> f64 {
        if self.is_black[index] { 0.0 } else { self.spectrum.values()[index] }
    }

    /// The noise that a point is known to have over that of the profile, if that is plainly more. A profile cannot show
    /// a dark spot of the background that is only a few points wide, nor the photons of a narrow line.
    pub fn unseen_noise_factor(&self, index: usize) -> f64 {
        let of_photons = self.of_photons.map_or(0.0, |photons| photons.at(self.at(index)));
        let mut of_detector = self.of_detector.at(index).unwrap_or(0.0);
        if self.spectrum.quantity.is_ratio() {
            // Half of a ratio's variance is the background's, and goes with the square of the transmittance.
            of_detector *= 1f64.midpoint(self.at(index).min(1.0).powi(2)).sqrt();
        }
        let factor = of_detector.max(of_photons) / self.noise[index];
        if factor.is_finite() && factor > CHANCE_DIFFERENCE { factor } else { 1.0 }
    }

    /// Whether the sample lets through too little at a point for its absorbance to be known.
    pub fn is_opaque(&self, index: usize) -> bool {
        self.spectrum.quantity.is_ratio() && self.at(index) <= OPAQUE_BELOW * self.noise[index]
    }
}

/// Those of `points` that are among the `data`, with as many on each side as it takes to measure noise.
fn widened(points: Range<usize>, data: Range<usize>) -> Range<usize> {
    let [start, end] = [points.start, points.end].map(|point| point.clamp(data.start, data.end));
    let wanted = (end - start).max(LEAST_POINTS).min(data.len());
    let start = start.saturating_sub((wanted - (end - start)) / 2).clamp(data.start, data.end - wanted);
    start..start + wanted
}

fn is_in_opaque_band(gap: &Range<usize>, light: &[f64], noise: &[f64], shared: &SharedNoise) -> bool {
    if gap.start == 0 || gap.end == light.len() {
        return false;
    }
    let reach = POINTS_BESIDE_GAP * shared.independent_lag;
    let is_dark = |beside: usize, farther: Range<usize>| {
        let brightest = light[farther].iter().copied().fold(0.0, f64::max);
        light[beside] < OPAQUE_BELOW * noise[beside] || light[beside] < FALLS_INTO_GAP * brightest
    };
    is_dark(gap.start - 1, gap.start.saturating_sub(reach)..gap.start)
        && is_dark(gap.end, gap.end..(gap.end + reach).min(light.len()))
}

/// Whether the strong bands of a transmittance are far smoother than its `noise` would leave them.
fn is_too_smooth_in_the_dark(light: &[f64], noise: &[f64], shared: &SharedNoise) -> bool {
    let lag = shared.measuring_lag;
    let Some(usual_light) = median_of_known(light.iter().copied()) else { return false };
    // Student's distribution, so that no one point decides.
    let log_likelihood = |difference: f64, rms: f64| -rms.ln() - 2.5 * (1.0 + (difference / rms).powi(2) / 4.0).ln();
    let evidence_at = |index: usize| {
        // Through the logarithm, the flanks of a strong band are smooth.
        let difference = shared.rms_over_differences * light[index] * fourth_difference(|i| light[i].ln(), index, lag);
        let rms = noise[index];
        log_likelihood(difference, rms * light[index] / usual_light) - log_likelihood(difference, rms)
    };
    let centres = (2 * lag..light.len().saturating_sub(2 * lag)).step_by(shared.independent_lag);
    let dark = centres.filter(|index| light[*index] < DARK_SHARE * usual_light);
    dark.map(evidence_at).filter(|evidence| evidence.is_finite()).sum::<f64>() > CLEAR_EVIDENCE
}
