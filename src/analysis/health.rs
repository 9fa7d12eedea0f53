//! Figures of the instrument's health.

use std::sync::Arc;

use crate::dsp::numerics::statistics::{WeightedPoint, fit_line};
use crate::dsp::scan::survey::Survey;
use crate::model::{Axis, Error, Instrument, Interval, Noise, Quantity, Result, Scan, Spectrum, Unit};
use crate::pipeline::{Beam, Inputs, MeasurementScans, Pipeline, ProcessedSpectrum, is_clipped};
use crate::settings::Settings;

/// How strong a scan's burst is.
#[derive(Debug, Clone)]
pub struct SignalLevel {
    pub amplitude: f64,
    /// The share of the converter's range, from its middle to an end, that the scan reaches.
    pub converter_used: Option<f64>,
    pub is_clipped: bool,
    /// The raw samples around the burst, by their distance from it.
    pub burst: Arc<Spectrum>,
}

impl SignalLevel {
    pub fn of(scan: &Scan, instrument: &Instrument) -> Result<Self> {
        let samples = scan.signal();
        let survey = Survey::of(samples);
        if samples.len() < 2 || !survey.mean.is_finite() {
            return Err(Error::Data("the last scan has no usable samples".into()));
        }
        let converter_used = instrument.converter.map(|range| {
            let farthest = (survey.high - range.middle()).max(range.middle() - survey.low);
            farthest / (range.width() / 2.0)
        });
        let burst = survey.largest_excursion(samples);
        let reach = burst.width.clamp(64, 2048);
        let near = burst.index.saturating_sub(reach)..(burst.index + reach + 1).min(samples.len());
        let axis = Axis::stepped(near.start as f64 - burst.index as f64, 1.0, near.len());
        Ok(Self {
            amplitude: burst.amplitude,
            converter_used,
            is_clipped: is_clipped(samples, &survey, &burst, instrument.converter),
            burst: Arc::new(Spectrum::interferogram(axis, samples[near].into())),
        })
    }
}

/// One scan over an earlier one, which would be flat but for noise and drift.
pub struct HundredPercentLine {
    /// In percent, without the dim ends, whose noise would hide that of the rest.
    pub line: Arc<Spectrum>,
    /// The RMS about a straight line, as a fraction, where the beam has at least half its greatest strength.
    pub rms: f64,
}

impl HundredPercentLine {
    /// The last of `scans` over an earlier one, of its own direction if there is one.
    pub fn of(scans: &[Scan], settings: &Settings, instrument: &Instrument) -> Result<Self> {
        let earlier = match scans {
            [.., third_last, second_last, last]
                if second_last.direction != last.direction && third_last.direction == last.direction =>
            {
                third_last
            }
            [.., second_last, _] => second_last,
            _ => return Err(Error::Data("the 100% line needs two scans".into())),
        };
        let result = ratio_of(&scans[scans.len() - 1], earlier, settings, instrument)?;
        let ratio = result.spectrum.values();
        let beam = result.beam_before_division().unwrap_or(&result.spectrum);
        let light = beam.values();
        let half = beam.highest() / 2.0;

        let bright: Vec<WeightedPoint> = (0..ratio.len())
            .filter(|i| light[*i] >= half && ratio[*i].is_finite())
            .map(|i| WeightedPoint::plain(i as f64, ratio[i]))
            .collect();
        let straight = fit_line(bright.iter().copied());
        let residuals = bright.iter().map(|point| point.y - straight.intercept - straight.slope * point.x);
        let sum_of_squares: f64 = residuals.map(|residual| residual.powi(2)).sum();

        let percent = |i: usize| if light[i] >= 0.1 * half { 100.0 * ratio[i] } else { f64::NAN };
        Ok(Self {
            line: Arc::new(result.spectrum.with_values((0..ratio.len()).map(percent).collect())),
            rms: (sum_of_squares / bright.len().max(1) as f64).sqrt(),
        })
    }
}

/// The plain transmittance of one scan against another, over all wavenumbers.
fn ratio_of(
    sample: &Scan,
    background: &Scan,
    settings: &Settings,
    instrument: &Instrument,
) -> Result<ProcessedSpectrum> {
    let settings = Arc::new(Settings {
        quantity: Some(Quantity::Transmittance),
        unit: Some(Unit::Wavenumber),
        range: None,
        ..settings.without_treatments()
    });
    let beam_of = |scan: &Scan| {
        let mut alone =
            MeasurementScans::of_scans(std::slice::from_ref(scan), Arc::clone(&settings), instrument.clone());
        alone.interferogram().map(Beam::Interferogram)
    };
    let inputs = Inputs { sample: beam_of(sample)?, background: Some(beam_of(background)?), slit: None };
    Pipeline::default().run(&inputs, &settings)
}

/// For a ratio, the part of the axis where the sample's beam is strong enough for it to be more than noise.
pub fn bright_range(result: &ProcessedSpectrum) -> Option<Interval> {
    let beam = result.beam_before_division().filter(|beam| beam.quantity == Quantity::SingleBeam)?;
    let floor = 0.02 * beam.highest();
    let first = beam.values().iter().position(|y| *y > floor)?;
    let last = beam.values().iter().rposition(|y| *y > floor)?;
    let [from, to] = [first, last].map(|index| beam.unit.convert(beam.axis.at(index), result.spectrum.unit));
    (last > first + 16 && from.is_finite() && to.is_finite()).then(|| Interval::between(from, to))
}

/// The sample's single beam at its highest, over its RMS noise.
pub fn signal_to_noise(result: &ProcessedSpectrum) -> Option<f64> {
    let beam = result.sample_beam.as_ref()?;
    match beam.noise {
        Noise::Detector(rms) if rms > 0.0 => Some(beam.highest() / rms),
        _ => None,
    }
}
