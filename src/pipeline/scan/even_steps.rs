//! Bringing a scan that was sampled by time to even steps of path difference.

use super::working::WorkingScan;
use crate::dsp::scan::fringes::{crossings, longest_steady_run};
use crate::dsp::scan::resample_by_laser::at_crossings;
use crate::dsp::scan::resample_by_position::at_positions;
use crate::model::text::{counted, rounded};
use crate::model::{Instrument, Length, MAX_SCAN_POINTS, MIN_SCAN_POINTS, Note, NoteKind, Scan};
use crate::settings::Settings;

/// Samples made for each fringe of the laser, which holds light of up to four times its wavenumber.
const USUAL_SAMPLES_PER_FRINGE: f64 = 8.0;
/// A gap between positions of more than so many usual steps means that a reading is missing.
const WIDEST_GAP: f64 = 1.9;

pub struct Resampling {
    laser: Option<Length>,
    samples_per_fringe: f64,
    /// The path difference of one unit of the position.
    position_unit: Option<Length>,
    /// The centimetres that the scans before this one were resampled to.
    earlier_step: Option<f64>,
}

impl Resampling {
    pub fn of(settings: &Settings, instrument: &Instrument, earlier_step: Option<f64>) -> Self {
        Self {
            laser: settings.laser.or(instrument.laser),
            samples_per_fringe: settings.samples_per_fringe.unwrap_or(USUAL_SAMPLES_PER_FRINGE),
            position_unit: settings.step,
            earlier_step,
        }
    }

    /// Resamples `scan` by the laser's or the position's channel of `raw`, if it has one.
    pub fn apply(&self, scan: &mut WorkingScan, raw: &Scan) -> Result<(), String> {
        for channel in raw.reference.iter().chain(&raw.position) {
            if !channel.iter().all(|value| value.abs() < 1e100) {
                return Err("a value of the laser or the position is not a usable number".into());
            }
        }
        if let (Some(fringes), Some(laser)) = (&raw.reference, self.laser) {
            self.by_laser(scan, fringes, laser)?;
        } else if let (Some(positions), Some(unit)) = (&raw.position, self.position_unit) {
            self.by_position(scan, positions, unit)?;
        } else if raw.reference.is_some() && self.position_unit.is_none() {
            return Err("it has a laser's channel, whose wavelength is not known; give it with --laser, such as --laser 632.991nm".into());
        } else if raw.position.is_some() {
            return Err("the path difference of one unit of its position is not known; give it with --step".into());
        }
        if scan.samples().len() < MIN_SCAN_POINTS {
            return Err(format!("wrong length: only {} once resampled", counted(scan.samples().len(), "sample")));
        }
        Ok(())
    }

    fn by_laser(&self, scan: &mut WorkingScan, fringes: &[f64], laser: Length) -> Result<(), String> {
        // A fringe has two crossings.
        let all_crossings = crossings(fringes);
        let used = longest_steady_run(&all_crossings);
        if used.len() < 16 || 2 * used.len() < all_crossings.len() {
            return Err(format!(
                "the laser's channel has no steady fringes, only {} in a row; check that it is the right column, and that each fringe has 6 samples or more",
                used.len() / 2
            ));
        }
        let samples_spanned = used[used.len() - 1] - used[0];
        if samples_spanned < 2.5 * used.len() as f64 {
            return Err(
                "the laser's fringes have under 5 samples each, too few to follow; sample faster, or slow the mirror"
                    .into(),
            );
        }
        let per_crossing = self.samples_per_fringe / 2.0;
        if self.samples_per_fringe < 0.01 || used.len() as f64 * per_crossing > MAX_SCAN_POINTS as f64 {
            return Err(format!("samples-per-fringe must be from 0.01, and give at most {MAX_SCAN_POINTS} samples"));
        }
        let lost_fringes = (all_crossings.len() - used.len()) / 2;
        if 100 * lost_fringes > all_crossings.len() {
            let text = format!(
                "the mirror stops or the laser drops out, so {} of {} are left off",
                counted(lost_fringes, "fringe"),
                all_crossings.len() / 2
            );
            scan.notes.push(Note::new(NoteKind::FringesLeftOff, text));
        }
        scan.set_samples(at_crossings(scan.samples(), used, per_crossing));
        scan.resampled_step = Some(laser.cm() / self.samples_per_fringe);
        Ok(())
    }

    fn by_position(&self, scan: &mut WorkingScan, positions: &[f64], unit: Length) -> Result<(), String> {
        let spacing = self.earlier_step.map(|step| step / unit.cm());
        let even = at_positions(scan.samples(), positions, spacing)
            .ok_or("the position hardly changes, or jumps; check its column")?;
        if even.widest_gap > WIDEST_GAP {
            let text = format!("a gap of {} steps in the position is bridged", rounded(even.widest_gap, 2));
            scan.notes.push(Note::warning(NoteKind::PositionGap, text));
        }
        scan.set_samples(even.values);
        scan.resampled_step = Some(self.earlier_step.unwrap_or(even.spacing * unit.cm()));
        Ok(())
    }
}
