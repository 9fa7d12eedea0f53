//! Where ZPD is, which sides of it there are, and how much of them the transform takes.

use std::sync::Arc;

use super::coadd::{Interferogram, Sweep};
use crate::dsp::burst::centre_of_burst;
use crate::dsp::transform::Record;
use crate::model::text::rounded;
use crate::model::{Direction, Error, Result};
use crate::settings::{Convention, PhaseMethod, Settings};

/// The longest transform.
const MAX_TRANSFORM: usize = 1 << 27;

/// The fewest samples on each side of ZPD that give a phase.
const MIN_PHASE_REACH: usize = 4;

/// A sweep with its origin, turned so that its longer side comes last.
#[derive(Debug, Clone)]
pub struct Centred {
    pub direction: Direction,
    pub scans: u64,
    samples: Arc<Vec<f64>>,
    level: f64,
    zpd: usize,
    offset: f64,
    /// Whether ZPD was found or given, and not just taken to be the middle.
    located: bool,
}

impl Centred {
    pub fn new(sweep: &Sweep, convention: Convention) -> Self {
        let scan = &sweep.mean;
        let len = scan.samples.len();
        let refined = || centre_of_burst(&scan.samples, scan.burst.index, scan.burst.width);
        let (zpd, centre) = match (scan.given_zpd, scan.burst.is_burst) {
            (None, false) => (len / 2, None),
            (Some(zpd), false) => (zpd, None),
            (given, true) if convention != Convention::Standard => (given.unwrap_or(scan.burst.index), None),
            (Some(zpd), true) => (zpd, Some(refined()).filter(|centre| (centre - zpd as f64).abs() <= 1.0)),
            (None, true) => {
                let centre = refined();
                (centre.round() as usize, Some(centre))
            }
        };
        let mut centred = Self {
            direction: scan.direction,
            scans: sweep.scans,
            samples: Arc::clone(&scan.samples),
            level: scan.mean,
            zpd,
            offset: centre.map_or(0.0, |centre| centre - zpd as f64),
            located: scan.given_zpd.is_some() || scan.burst.is_burst,
        };
        if convention == Convention::Omnic {
            // OMNIC takes off the line through the first and last samples, and not the mean.
            let slope = (scan.samples[len - 1] - scan.samples[0]) / (len - 1) as f64;
            centred.samples = Arc::new(scan.samples.iter().enumerate().map(|(i, y)| y - slope * i as f64).collect());
            centred.level = scan.samples[0];
        }
        if !centred.is_double_sided() && 2 * zpd > len {
            centred.samples = Arc::new(scan.samples.iter().rev().copied().collect());
            (centred.zpd, centred.offset) = (len - 1 - zpd, -centred.offset);
        }
        centred
    }

    pub fn record(&self) -> Record<'_> {
        Record { samples: &self.samples, level: self.level, zpd: self.zpd, offset: self.offset }
    }

    /// The one of `others` that has its direction.
    pub fn partner<'a>(&self, others: &'a [Self]) -> Option<&'a Self> {
        others.iter().find(|other| other.direction == self.direction)
    }

    fn short_side(&self) -> usize {
        self.record().short_side()
    }

    fn long_side(&self) -> usize {
        self.samples.len() - 1 - self.short_side()
    }

    fn is_double_sided(&self) -> bool {
        5 * self.short_side() >= 4 * self.long_side()
    }

    /// How far both sides go. The last sample has half weight, so one side may lack it.
    fn both_sides(&self) -> usize {
        self.long_side().min(self.short_side() + 1)
    }

    /// L when all that was measured is used.
    fn full_reach(&self) -> usize {
        if self.is_double_sided() { self.both_sides() } else { self.long_side() }
    }
}

/// The lengths of a transform, shared by every sweep of a sample and its background so that they
/// have one line shape.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Geometry {
    /// Centimetres between samples.
    pub step: f64,
    /// L, in samples.
    pub reach: usize,
    /// L if all that was measured were used.
    pub measured: usize,
    /// Half the length of the stretch that gives the phase.
    pub phase_reach: usize,
    /// Samples before ZPD, if they are too few for the data to count as double-sided.
    pub single_sided: Option<usize>,
    pub size: usize,
    /// The method that can be used, which is the one asked for unless there is no burst.
    pub phase: PhaseMethod,
}

impl Geometry {
    /// Nominal resolution in cm⁻¹.
    pub fn resolution(&self) -> f64 {
        0.9 / self.length()
    }

    /// L in centimetres.
    pub fn length(&self) -> f64 {
        self.reach as f64 * self.step
    }

    /// Points of the spectrum to one resolution element.
    pub fn lag(&self) -> usize {
        self.size.div_ceil(self.reach)
    }

    pub fn plan(
        step: f64,
        sample: &[Centred],
        background: &[Centred],
        settings: &Settings,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let samples_for = |resolution: f64| (0.9 / (resolution * step) + 1e-9) as usize;
        let resolution_of = |reach: usize| rounded(0.9 / (reach.max(1) as f64 * step), 4);
        let least = |sweeps: &[Centred], of: fn(&Centred) -> usize| sweeps.iter().map(of).min().unwrap_or(usize::MAX);
        let of_all = |of| least(sample, of).min(least(background, of));

        let (own, theirs) = (least(sample, Centred::full_reach), least(background, Centred::full_reach));
        let reach = settings.resolution.map_or(own.min(theirs), |resolution| samples_for(resolution.0));
        // A resolution that is the measured one to four digits is not finer than it.
        let too_fine = |sweeps| reach.saturating_sub(1 + reach / 1000) > least(sweeps, Centred::long_side);
        if too_fine(sample) {
            let finest = resolution_of(least(sample, Centred::long_side));
            return Err(Error::Setting(format!(
                "the resolution asked for is finer than the {finest} cm⁻¹ that was measured; ask for that or more"
            )));
        }
        if too_fine(background) || settings.resolution.is_none() && theirs < own / 10 * 9 {
            let coarse = resolution_of(theirs);
            return Err(Error::Data(format!(
                "the background does not fit the sample: its resolution is {coarse} cm⁻¹ and the sample's {}; measure it again, or set resolution to {coarse}",
                resolution_of(reach.max(own))
            )));
        }
        let reach = reach.min(of_all(Centred::long_side));
        if reach < 4 {
            return Err(Error::Setting(format!(
                "the resolution is so coarse that under 4 samples are left; ask for {} cm⁻¹ or less",
                resolution_of(4)
            )));
        }

        let short = of_all(Centred::short_side);
        let single_sided = (reach > of_all(Centred::both_sides)).then_some(short);
        let mut phase = settings.phase;
        if sample.iter().chain(background).any(|sweep| !sweep.located) {
            phase = PhaseMethod::Magnitude;
            notes.push("no centre burst, as from a laser or a lamp: the window is centred on the record and the phase method is magnitude; --zpd names the sample to centre on".into());
        }
        if matches!(phase, PhaseMethod::Magnitude | PhaseMethod::FanXu) && single_sided.is_some() {
            return Err(Error::Setting(format!(
                "phase {} needs both sides of ZPD, and this interferogram is single-sided ({short} samples on one side, {reach} on the other); use mertz or forman, or a resolution of {} cm⁻¹",
                phase,
                resolution_of(short)
            )));
        }
        let wanted = samples_for(settings.phase_resolution.0).max(MIN_PHASE_REACH);
        let phase_reach = wanted.min(short).min(reach.max(MIN_PHASE_REACH));
        if !matches!(phase, PhaseMethod::None | PhaseMethod::Magnitude) {
            if phase_reach < MIN_PHASE_REACH {
                return Err(Error::Setting(format!(
                    "phase {} needs at least {MIN_PHASE_REACH} samples on both sides of ZPD, and there are {short}; use --phase none if the data are already symmetric",
                    phase
                )));
            }
            if wanted > short {
                notes.push(format!(
                    "the phase resolution is {} cm⁻¹, all that the {short} samples on the short side of ZPD give",
                    resolution_of(short)
                ));
            }
        }

        let size = ((2 * reach).next_power_of_two() as f64 * settings.zero_fill.0) as usize;
        if size > MAX_TRANSFORM {
            return Err(Error::Setting(format!(
                "the transform would have {size} points and the limit is {MAX_TRANSFORM}; lower zero-fill"
            )));
        }
        Ok(Self { step, reach, measured: own.min(theirs), phase_reach, single_sided, size, phase })
    }
}

pub fn centre(interferogram: &Interferogram, convention: Convention) -> Vec<Centred> {
    interferogram.sweeps.iter().map(|sweep| Centred::new(sweep, convention)).collect()
}
