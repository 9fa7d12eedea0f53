//! Figures of the instrument's health, from single scans.

use std::sync::Arc;

use super::prepare::is_clipped;
use super::{Inputs, Outcome, Pipeline, Series};
use crate::dsp::burst::Survey;
use crate::dsp::fit_line;
use crate::dsp::ratio::noise_level;
use crate::model::{Axis, Error, Instrument, Quantity, Result, Scan, Spectrum, Unit};
use crate::settings::Settings;

/// How strong a scan's burst is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    pub amplitude: f64,
    /// The share of the converter's range, from its middle to an end, that the scan reaches.
    pub used: Option<f64>,
    pub clipped: bool,
}

/// The level of `scan`, and its raw samples around the burst.
pub fn level(scan: &Scan, instrument: &Instrument) -> Result<(Level, Spectrum)> {
    let (samples, survey) = (&scan.signal[..], Survey::of(&scan.signal));
    if samples.len() < 2 || !survey.mean.is_finite() {
        return Err(Error::Data("the last scan has no usable samples".into()));
    }
    let burst = survey.largest_excursion(samples);
    let used = instrument.converter.map(|(low, high)| {
        (survey.high - low.midpoint(high)).max(low.midpoint(high) - survey.low) / ((high - low) / 2.0)
    });
    let reach = burst.width.clamp(64, 2048);
    let near = burst.index.saturating_sub(reach)..(burst.index + reach + 1).min(samples.len());
    let axis = Axis::stepped(near.start as f64 - burst.index as f64, 1.0, near.len());
    let level =
        Level { amplitude: burst.amplitude, used, clipped: is_clipped(samples, &survey, &burst, instrument.converter) };
    Ok((
        level,
        Spectrum { axis, values: samples[near].into(), unit: Unit::Wavenumber, quantity: Quantity::Interferogram },
    ))
}

/// The last of `scans` over an earlier one, of its own direction if there is one: the 100% line. With it,
/// the RMS about a straight line where the beam has at least half its greatest strength.
pub fn hundred_percent(scans: &[Scan], settings: &Settings, instrument: &Instrument) -> Result<(Arc<Spectrum>, f64)> {
    let [earlier @ .., before, last] = scans else { return Err(Error::Data("the 100% line needs two scans".into())) };
    let before = earlier
        .last()
        .filter(|scan| before.direction != last.direction && scan.direction == last.direction)
        .unwrap_or(before);
    let settings = Arc::new(Settings {
        quantity: Some(Quantity::Transmittance),
        baseline: None,
        self_deconvolve: None,
        unit: Some(Unit::Wavenumber),
        range: None,
        ..settings.clone()
    });
    let beam =
        |scan: &Scan| Series::of_scans(std::slice::from_ref(scan), Arc::clone(&settings), instrument.clone()).beam();
    let outcome = Pipeline::default()
        .run(&Inputs { sample: beam(last)?, background: Some(beam(before)?), slit: None }, &settings)?;
    let (line, light) = (&outcome.spectrum.values, &outcome.beam.as_ref().unwrap_or(&outcome.spectrum).values);
    let half = light.iter().copied().fold(0.0, f64::max) / 2.0;
    let bright =
        (0..line.len()).filter(|i| light[*i] >= half && line[*i].is_finite()).map(|i| (i as f64, line[i], 1.0));
    let (intercept, slope) = fit_line(bright.clone());
    let squares: f64 = bright.clone().map(|(x, y, _)| (y - intercept - slope * x).powi(2)).sum();
    // The noise of the dim ends would hide that of the rest.
    let shown =
        line.iter().zip(light).map(|(ratio, light)| if *light >= 0.1 * half { 100.0 * ratio } else { f64::NAN });
    Ok((Arc::new(outcome.spectrum.with_values(shown.collect())), (squares / bright.count().max(1) as f64).sqrt()))
}

impl Outcome {
    /// For a ratio, the part of the axis where the sample's beam is strong enough for it to be more than noise.
    pub fn bright_range(&self) -> Option<(f64, f64)> {
        let (beam, unit) =
            (self.beam.as_ref().filter(|beam| beam.quantity == Quantity::SingleBeam)?, self.spectrum.unit);
        let floor = 0.02 * beam.values.iter().copied().fold(0.0, f64::max);
        let ends = [beam.values.iter().position(|y| *y > floor)?, beam.values.iter().rposition(|y| *y > floor)?];
        let [a, b] = ends.map(|index| beam.unit.convert(beam.axis.at(index), unit));
        (ends[1] > ends[0] + 16 && (a + b).is_finite()).then_some((a.min(b), a.max(b)))
    }

    /// The sample's single beam at its highest, over its RMS noise.
    pub fn signal_to_noise(&self) -> Option<f64> {
        let beam = &self.beam.as_ref().unwrap_or(&self.blurred);
        let noise = noise_level(&beam.values, self.recipe()?.geometry.lag())
            .filter(|noise| *noise > 0.0 && beam.quantity == Quantity::SingleBeam)?;
        Some(beam.values.iter().copied().fold(0.0, f64::max) / noise)
    }
}
