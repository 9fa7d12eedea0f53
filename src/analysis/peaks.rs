//! The peaks of a spectrum, as they are read off it.

use super::noise::MeasuredLight;
use super::row::{Row, warnings_on};
use super::upright::{UprightSpectrum, bands_at};
use crate::dsp::bands::ground::measure_bands;
use crate::dsp::bands::peaks::Peak;
use crate::dsp::bands::side_lobes::without_side_lobes;
use crate::dsp::bands::tops::{Top, candidates, find_tops};
use crate::dsp::numerics::statistics::{median_of_known, quantile};
use crate::model::{Interval, Note, NoteKind, Unit};
use crate::pipeline::ProcessedSpectrum;

/// The share of the most prominent peak that another must reach, unless the user says otherwise.
pub const USUAL_THRESHOLD: f64 = 0.02;
/// Peaks down to this share are parted from their neighbours even if they are not listed, so that a row does not
/// depend on the threshold.
const MEASURED_THRESHOLD: f64 = 0.005;
/// Shapes are fitted for at most so many of the most prominent peaks.
const MAX_SHAPED: usize = 200;
/// In a ratio, a maximum is a hump of the baseline if it is wider than any band of the fundamental vibrations, which lie
/// below so many cm⁻¹.
const WIDEST_BAND: f64 = 600.0;
const HIGHEST_FUNDAMENTAL: f64 = 4500.0;
/// Hydrogen bonds make the bands in this range wider.
const HYDROXYL_STRETCH: Interval = Interval { low: 2700.0, high: 3600.0 };
const WIDEST_HYDROXYL: f64 = 1000.0;
/// It is also one if it fills this share of the spectrum and is so many times as wide as the usual band.
const WIDEST_SHARE: f64 = 0.35;
const HUMP_OVER_USUAL_WIDTH: f64 = 10.0;
/// A band whose top has no light is worth a warning if it stands out by so many times the noise.
const PLAINLY_A_BAND: f64 = 30.0;

/// Peaks, and what the user should know of them.
#[derive(Debug, Clone, Default)]
pub struct PeakTable {
    pub peaks: Vec<Peak>,
    pub notes: Vec<Note>,
}

/// The peaks that stand out from the noise, and whose prominence is at least `threshold` of the greatest.
pub fn peaks(result: &ProcessedSpectrum, threshold: f64) -> PeakTable {
    let spectrum = UprightSpectrum::of(result, &MeasuredLight::of(result));
    spectrum.map(|spectrum| peaks_of(&spectrum, threshold)).unwrap_or_default()
}

pub fn peaks_of(spectrum: &UprightSpectrum, threshold: f64) -> PeakTable {
    let trace = &spectrum.trace;
    let mut notes = Vec::new();
    let mut tops = find_tops(trace, &candidates(trace));
    let in_gaps: Vec<Top> =
        tops.extract_if(.., |top| spectrum.has_light[top.index - 1..=top.index + 1].contains(&false)).collect();
    let prominence = |top: &Top| spectrum.shown_value(top.level) - spectrum.shown_value(top.level - top.prominence);
    let greatest_of = |tops: &[Top]| tops.iter().map(prominence).fold(0.0, f64::max);

    let least_of_all = threshold.min(MEASURED_THRESHOLD) * greatest_of(&tops);
    tops = without_side_lobes(trace, &tops);
    tops.retain(|top| prominence(top) >= least_of_all);
    notes.extend(take_out_humps(spectrum, &mut tops));
    let least_listed = threshold * greatest_of(&tops);
    let is_plain =
        |top: &&Top| prominence(top) >= least_listed && top.prominence > PLAINLY_A_BAND * trace.noise[top.index];
    let lost: Vec<f64> = in_gaps.iter().filter(is_plain).map(|top| spectrum.shown_x(trace.x[top.index])).collect();
    if !lost.is_empty() {
        let text = format!("there is no light at the top of {}: not listed", bands_at(&lost, spectrum.shown_unit));
        notes.push(Note::warning(NoteKind::BandCut, text));
    }

    let mut prominences: Vec<f64> = tops.iter().map(prominence).collect();
    let least_shaped = match tops.len() {
        count if count > MAX_SHAPED => quantile(&mut prominences, 1.0 - MAX_SHAPED as f64 / count as f64),
        _ => 0.0,
    };
    let wants_shapes = |group: &[Top]| {
        let is_prominent = group.iter().any(|top| prominence(top) >= least_shaped);
        spectrum.has_simple_shapes && is_prominent && !group.iter().any(|top| spectrum.is_opaque[top.index])
    };
    let bands = measure_bands(trace, &tops, wants_shapes);
    let listed = bands.iter().zip(&tops).filter(|(_, top)| prominence(top) >= least_listed);
    let mut rows: Vec<Row> = listed.map(|(band, top)| Row::of(spectrum, band, prominence(top))).collect();
    rows.sort_by(|one, other| one.peak.position.total_cmp(&other.peak.position));
    notes.extend(warnings_on(&rows, spectrum.shown_unit));
    PeakTable { peaks: rows.into_iter().map(|row| row.peak).collect(), notes }
}

/// Takes the humps of a ratio's baseline out of `tops`, and says so.
fn take_out_humps(spectrum: &UprightSpectrum, tops: &mut Vec<Top>) -> Option<Note> {
    let x = &spectrum.trace.x;
    let is_too_wide = |top: &Top| {
        let wavenumber = spectrum.unit.convert(x[top.index], Unit::Wavenumber);
        let widest = if HYDROXYL_STRETCH.contains(wavenumber) { WIDEST_HYDROXYL } else { WIDEST_BAND };
        let width = top.width * spectrum.unit.stretch_at(x[top.index], Unit::Wavenumber);
        wavenumber < HIGHEST_FUNDAMENTAL && width > widest
    };
    let fills_spectrum = |top: &Top| top.width > WIDEST_SHARE * (x[x.len() - 1] - x[0]);
    let usual_width = median_of_known(tops.iter().filter(|top| !fills_spectrum(top)).map(|top| top.width));
    let is_hump = |top: &mut Top| {
        let dwarfs_others = usual_width.is_some_and(|usual| top.width > HUMP_OVER_USUAL_WIDTH * usual);
        spectrum.shown_quantity.is_ratio() && (is_too_wide(top) || fills_spectrum(top) && dwarfs_others)
    };
    let humps: Vec<f64> = tops.extract_if(.., is_hump).map(|top| spectrum.shown_x(x[top.index])).collect();
    let text = format!(
        "taken for baseline, as too broad: {}; --band measures any band",
        bands_at(&humps, spectrum.shown_unit)
    );
    (!humps.is_empty()).then(|| Note::new(NoteKind::BaselineHump, text))
}
