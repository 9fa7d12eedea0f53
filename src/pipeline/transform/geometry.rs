//! How much of each side of ZPD the transform takes, and how long the transform is.

use super::centred::CentredSweep;
use super::refusal::{PhaseNeed, Refusal};
use super::settings::TransformSettings;
use crate::model::text::rounded;
use crate::model::{Error, Note, NoteKind, RESOLUTION_TIMES_PATH, Result};
use crate::settings::PhaseMethod;

/// The longest transform.
const MAX_TRANSFORM: usize = 1 << 27;
/// The fewest samples from ZPD to L.
const MIN_REACH: usize = 4;
/// The fewest samples on each side of ZPD that give a phase.
const MIN_PHASE_REACH: usize = 4;

/// The lengths of a transform, shared by every sweep of a sample and its background so that they
/// have one line shape.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Geometry {
    /// Centimetres between samples.
    pub step: f64,
    /// L, in samples.
    pub reach: usize,
    /// L if all that was measured were used.
    pub full_reach: usize,
    /// Half the length of the stretch that gives the phase.
    pub phase_reach: usize,
    /// Samples before ZPD, if they are too few for the data to count as double-sided.
    pub single_sided: Option<usize>,
    /// Samples in the transform, zero filling included.
    pub size: usize,
    /// The method that can be used, which is the one asked for unless there is no burst.
    pub phase: PhaseMethod,
}

impl Geometry {
    /// Nominal resolution in cm⁻¹.
    pub fn resolution(&self) -> f64 {
        RESOLUTION_TIMES_PATH / self.length()
    }

    /// The nominal resolution in cm⁻¹ if all that was measured were used.
    pub fn finest_resolution(&self) -> f64 {
        RESOLUTION_TIMES_PATH / (self.full_reach as f64 * self.step)
    }

    /// L in centimetres.
    pub fn length(&self) -> f64 {
        self.reach as f64 * self.step
    }

    /// The geometry that the settings ask for, or why the sweeps cannot give it.
    pub fn choose(
        step: f64,
        sample: &[CentredSweep],
        background: &[CentredSweep],
        settings: &TransformSettings,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Refusal> {
        let sweeps = Sweeps { step, sample, background };
        let reach = sweeps.reach(settings.resolution)?;
        let short_side = sweeps.least(CentredSweep::short_side);
        let single_sided = (reach > sweeps.least(CentredSweep::both_sides)).then_some(short_side);

        let phase = sweeps.phase_method(settings.phase, notes);
        if matches!(phase, PhaseMethod::Magnitude | PhaseMethod::FanXu) && single_sided.is_some() {
            let text = format!(
                "phase {phase} needs both sides of ZPD, and this interferogram is single-sided ({short_side} samples on one side, {reach} on the other); use mertz or forman, or a resolution of {} cm⁻¹",
                sweeps.resolution_of(short_side)
            );
            return Err(Refusal::for_lack_of(PhaseNeed::BothSidesOfZpd, Error::Setting(text)));
        }
        let wanted_phase_reach = sweeps.reach_for(settings.phase_resolution).max(MIN_PHASE_REACH);
        let phase_reach = wanted_phase_reach.min(short_side).min(reach.max(MIN_PHASE_REACH));
        if phase.measures_phase() && phase_reach < MIN_PHASE_REACH {
            let text = format!(
                "phase {phase} needs at least {MIN_PHASE_REACH} samples on both sides of ZPD, and there are {short_side}; use --phase none if the data are already symmetric"
            );
            return Err(Refusal::for_lack_of(PhaseNeed::SamplesAroundZpd(MIN_PHASE_REACH), Error::Setting(text)));
        }
        if phase.measures_phase() && wanted_phase_reach > short_side {
            let text = format!(
                "the phase resolution is {} cm⁻¹, all that the {short_side} samples on the short side of ZPD give",
                sweeps.resolution_of(short_side)
            );
            notes.push(Note::new(NoteKind::PhaseResolution, text));
        }

        let size = ((2 * reach).next_power_of_two() as f64 * settings.zero_fill) as usize;
        if size > MAX_TRANSFORM {
            let text =
                format!("the transform would have {size} points and the limit is {MAX_TRANSFORM}; lower zero-fill");
            return Err(Error::Setting(text).into());
        }
        let full_reach = sweeps.least(CentredSweep::full_reach);
        Ok(Self { step, reach, full_reach, phase_reach, single_sided, size, phase })
    }
}

/// All the sweeps that one geometry must suit.
struct Sweeps<'a> {
    step: f64,
    sample: &'a [CentredSweep],
    background: &'a [CentredSweep],
}

/// The least `length` of any of `sweeps`; without any sweep there is no limit.
fn least_of(sweeps: &[CentredSweep], length: fn(&CentredSweep) -> usize) -> usize {
    sweeps.iter().map(length).min().unwrap_or(usize::MAX)
}

impl Sweeps<'_> {
    fn least(&self, length: fn(&CentredSweep) -> usize) -> usize {
        least_of(self.sample, length).min(least_of(self.background, length))
    }

    /// L in samples for a resolution in cm⁻¹.
    fn reach_for(&self, resolution: f64) -> usize {
        (RESOLUTION_TIMES_PATH / (resolution * self.step) + 1e-9) as usize
    }

    /// The resolution in cm⁻¹ of L in samples, for a message.
    fn resolution_of(&self, reach: usize) -> String {
        rounded(RESOLUTION_TIMES_PATH / (reach.max(1) as f64 * self.step), 4)
    }

    /// L in samples, for `resolution` or else for all that was measured.
    fn reach(&self, resolution: Option<f64>) -> Result<usize> {
        let of_sample = least_of(self.sample, CentredSweep::full_reach);
        let of_background = least_of(self.background, CentredSweep::full_reach);
        let wanted = resolution.map_or(of_sample.min(of_background), |resolution| self.reach_for(resolution));
        // A resolution that is the measured one to four digits is not finer than it.
        let needed = wanted.saturating_sub(1 + wanted / 1000);

        let sample_has = least_of(self.sample, CentredSweep::long_side);
        if needed > sample_has {
            return Err(Error::Setting(format!(
                "the resolution asked for is finer than the {} cm⁻¹ that was measured; ask for that or more",
                self.resolution_of(sample_has)
            )));
        }
        let background_has = least_of(self.background, CentredSweep::long_side);
        let would_coarsen_unasked = resolution.is_none() && of_background < of_sample / 10 * 9;
        if needed > background_has || would_coarsen_unasked {
            let coarse = self.resolution_of(of_background);
            return Err(Error::Data(format!(
                "the background does not fit the sample: its resolution is {coarse} cm⁻¹ and the sample's {}; measure it again, or set resolution to {coarse}",
                self.resolution_of(wanted.max(of_sample))
            )));
        }
        let reach = wanted.min(sample_has).min(background_has);
        if reach < MIN_REACH {
            return Err(Error::Setting(format!(
                "the resolution is so coarse that under {MIN_REACH} samples are left; ask for {} cm⁻¹ or less",
                self.resolution_of(MIN_REACH)
            )));
        }
        Ok(reach)
    }

    /// The method that was `asked` for, unless a sweep has no origin for a phase to refer to.
    fn phase_method(&self, asked: PhaseMethod, notes: &mut Vec<Note>) -> PhaseMethod {
        if self.sample.iter().chain(self.background).all(|sweep| sweep.is_located) {
            return asked;
        }
        let text = "no centre burst, as from a laser or a lamp: the window is centred on the record and the phase method is magnitude; --zpd names the sample to centre on";
        notes.push(Note::new(NoteKind::NoBurst, text));
        PhaseMethod::Magnitude
    }
}
