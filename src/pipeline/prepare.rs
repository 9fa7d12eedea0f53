//! What is done to each scan on its own, before it meets the others.

use std::sync::Arc;

use super::even_steps::even_steps;
use crate::dsp::brightness::steadied;
use crate::dsp::burst::{Excursion, Survey};
use crate::dsp::spike;
use crate::model::text::counted;
use crate::model::{Direction, Error, Instrument, MAX_SCAN_POINTS, Result, Scan};
use crate::settings::Settings;

/// The fewest samples that are worth transforming.
const MIN_POINTS: usize = 16;

/// More spikes than this are not isolated.
const MAX_MENDED: usize = 3;

/// A DC level that swings by more than this share is worth a warning.
const MAX_SWING: f64 = 0.1;

/// What makes a scan worse than a clean one, from bad to worse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    Spiked,
    Clipped,
    NoBurst,
}

impl Flaw {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Spiked => "spikes, too many or too wide to mend",
            Self::Clipped => "clipped at the converter's limit",
            Self::NoBurst => "no centre burst",
        }
    }
}

/// A scan at even steps of path difference, with its burst found.
#[derive(Debug, Clone)]
pub struct Prepared {
    pub direction: Direction,
    pub samples: Arc<Vec<f64>>,
    pub mean: f64,
    pub burst: Excursion,
    /// ZPD as the user or the instrument gave it.
    pub given_zpd: Option<usize>,
    pub flaw: Option<Flaw>,
    /// Centimetres between samples, if the scan was resampled.
    pub step: Option<f64>,
    /// What was repaired or left off.
    pub remarks: Vec<String>,
}

/// Path difference between the samples of a prepared scan, in centimetres.
pub fn step_of(settings: &Settings, instrument: &Instrument) -> Result<f64> {
    let laser = settings.laser.or(instrument.laser);
    let by_laser = laser.zip(settings.samples_per_fringe).map(|(laser, count)| laser.cm() / count.0);
    let step = settings.step.map(|step| step.cm()).or(by_laser).or(instrument.step.map(|step| step.cm()));
    step.ok_or_else(|| {
        Error::Setting(match laser {
            Some(_) => "the laser alone does not give the step between samples; add --samples-per-fringe 1 or 2, name its channel with --reference, or give --step",
            None => "the path difference between samples is not known; give it with --step, such as --step 632.991nm for one sample a HeNe fringe",
        }.into())
    })
}

/// Without the converter's range, clipping shows as a burst with a flat top.
pub fn is_clipped(samples: &[f64], survey: &Survey, burst: &Excursion, converter: Option<(f64, f64)>) -> bool {
    if let Some((low, high)) = converter {
        return survey.low <= low || survey.high >= high;
    }
    let reach = burst.width.max(64);
    let core = &samples[burst.index.saturating_sub(reach)..(burst.index + reach).min(samples.len())];
    let flat = |limit: f64| {
        (limit - survey.mean).abs() > 0.5 * burst.amplitude && core.iter().filter(|y| **y == limit).count() >= 3
    };
    burst.is_burst && (flat(survey.low) || flat(survey.high))
}

/// The error is why this scan is of no use, whatever the others are like. `known` is the step that
/// the scans before it were resampled to.
pub fn prepare(
    scan: &Scan,
    settings: &Settings,
    instrument: &Instrument,
    known: Option<f64>,
) -> std::result::Result<Prepared, String> {
    if let Some(fault) = &scan.fault {
        return Err(fault.clone());
    }
    let mut samples = Arc::clone(&scan.signal);
    if samples.len() < MIN_POINTS {
        return Err(format!("wrong length: only {}", counted(samples.len(), "sample")));
    }
    if samples.len() > MAX_SCAN_POINTS {
        return Err(format!("it has {} samples, and the limit is {MAX_SCAN_POINTS}", samples.len()));
    }
    let mut survey = Survey::of(&samples);
    if !(survey.mean.is_finite() && survey.low > -1e100 && survey.high < 1e100) {
        let index = samples.iter().position(|y| y.is_nan() || y.abs() >= 1e100).unwrap_or(0);
        return Err(format!("sample {index} is not a usable number"));
    }
    if survey.low == survey.high {
        return Err("no signal: every sample is the same".into());
    }
    let spikes = spike::find_spikes(&samples, &survey);
    if !spikes.is_empty() {
        spike::mend(Arc::make_mut(&mut samples).as_mut_slice(), &spikes);
        survey = Survey::of(&samples);
    }
    let mut burst = survey.largest_excursion(&samples);
    let clipped = is_clipped(&samples, &survey, &burst, instrument.converter);
    if let Some(curve) = settings.nonlinearity {
        samples = Arc::new(samples.iter().map(|y| curve.gain * (y + curve.quadratic * y * y)).collect());
        survey = Survey::of(&samples);
        if !(survey.low > -1e100 && survey.high < 1e100) {
            return Err("the nonlinearity correction overflows".into());
        }
        burst = survey.largest_excursion(&samples);
    }
    let mut remarks = Vec::from_iter(spikes.first().map(|first| match spikes.len() {
        1 => format!("repaired a spike at sample {}", first.start),
        count => format!("repaired {count} spikes, the first at sample {}", first.start),
    }));
    let mut step = None;
    if let Some(even) = even_steps(&samples, scan, settings, instrument, known)? {
        (samples, step) = (Arc::new(even.samples), Some(even.step));
        remarks.extend(even.remark);
    }
    if samples.len() < MIN_POINTS {
        return Err(format!("wrong length: only {} once resampled", counted(samples.len(), "sample")));
    }
    if let Some(cutoff) = settings.brightness {
        let step = step.map_or_else(|| step_of(settings, instrument), Ok).map_err(|error| error.to_string())?;
        let (steady, swing) = steadied(&samples, cutoff.0 * step)
            .ok_or("it has no DC level, and brightness correction needs a DC-coupled detector; turn it off")?;
        samples = Arc::new(steady);
        remarks.extend((swing > MAX_SWING).then(|| {
            format!(
                "warning: the brightness swings by {:.0}%, which the correction undoes only if the cloud is grey",
                100.0 * swing
            )
        }));
    }
    if step.is_some() || settings.brightness.is_some() {
        survey = Survey::of(&samples);
        burst = survey.largest_excursion(&samples);
    }
    let given_zpd = settings.zpd.map(|zpd| zpd.0).or(scan.zpd);
    if let Some(zpd) = given_zpd.filter(|zpd| *zpd >= samples.len()) {
        return Err(format!("zpd {zpd} is past the last of its {} samples", samples.len()));
    }
    let spiked = spikes.len() > MAX_MENDED || spikes.iter().any(|spike| spike.width > 1);
    let flaws = [(spiked, Flaw::Spiked), (clipped, Flaw::Clipped), (!burst.is_burst, Flaw::NoBurst)];
    Ok(Prepared {
        direction: scan.direction,
        samples,
        mean: survey.mean,
        burst,
        given_zpd,
        flaw: flaws.into_iter().filter(|(found, _)| *found).map(|(_, flaw)| flaw).max(),
        step,
        remarks,
    })
}
