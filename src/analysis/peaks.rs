//! The peaks of a spectrum, as they are read off it.

use super::humps::Humps;
use super::inverted_bands::note_on_inverted_bands;
use super::listed_lobes::warning_on_side_lobes;
use super::noise::MeasuredLight;
use super::noise_or_lines::warning_on_doubtful_noise;
use super::row::{Row, warning_on_rows_without_area, warnings_on};
use super::upright::{UprightSpectrum, bands_at};
use crate::dsp::bands::band::Band;
use crate::dsp::bands::ground::measure_bands;
use crate::dsp::bands::peaks::Peak;
use crate::dsp::bands::side_lobes::without_side_lobes;
use crate::dsp::bands::tops::{Top, find_tops};
use crate::model::{Note, NoteKind};
use crate::pipeline::ProcessedSpectrum;

/// The share of the most prominent peak that another must reach, unless the user says otherwise.
pub const USUAL_THRESHOLD: f64 = 0.02;
/// Peaks down to this share are parted from their neighbours even if they are not listed, so that a row does not
/// depend on the threshold.
const MEASURED_THRESHOLD: f64 = 0.002;
/// Shapes are fitted for at most so many of the most prominent peaks.
const MAX_SHAPED: usize = 100;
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
    let light = MeasuredLight::of(result);
    let Some(spectrum) = UprightSpectrum::of(result, &light) else { return PeakTable::default() };
    let mut table = peaks_of(&spectrum, threshold);
    table.notes.extend(doubts_about_list(&light, &spectrum, &table.peaks));
    table
}

/// Nearly the same peaks in a fraction of the time, to label a plot with. Their widths and areas are rough.
pub fn peaks_to_label(result: &ProcessedSpectrum) -> PeakTable {
    let Some(light) = MeasuredLight::with_detectors_noise(result) else { return peaks(result, USUAL_THRESHOLD) };
    let Some(mut spectrum) = UprightSpectrum::of(result, &light) else { return PeakTable::default() };
    spectrum.has_simple_shapes = false;
    peaks_of(&spectrum, USUAL_THRESHOLD)
}

/// What must be said if `peaks` may not be the spectrum's bands at all.
pub fn doubts_about_list(light: &MeasuredLight, spectrum: &UprightSpectrum, peaks: &[Peak]) -> Vec<Note> {
    let doubts = [
        warning_on_doubtful_noise(light, spectrum, peaks),
        warning_on_side_lobes(light, spectrum, peaks),
        note_on_inverted_bands(spectrum),
    ];
    doubts.into_iter().flatten().collect()
}

pub fn peaks_of(spectrum: &UprightSpectrum, threshold: f64) -> PeakTable {
    let trace = &spectrum.trace;
    let prominence = |top: &Top| spectrum.shown_value(top.level) - spectrum.shown_value(top.level - top.prominence);
    let touches_gap = |top: &mut Top| spectrum.has_light[top.index - 1..=top.index + 1].contains(&false);
    let mut tops = without_side_lobes(trace, &find_tops(&spectrum.with_known_noise()));
    let in_gaps: Vec<Top> = tops.extract_if(.., touches_gap).collect();
    let mut humps = Humps::among(&tops, spectrum);
    tops.retain(|top| !humps.takes(top, top.width));

    let least_measured = threshold.min(MEASURED_THRESHOLD) * tops.iter().map(prominence).fold(0.0, f64::max);
    tops.retain(|top| prominence(top) >= least_measured);
    let least_shaped = least_of_the_greatest(MAX_SHAPED, tops.iter().map(prominence).collect());
    let wants_shapes = |group: &[Top]| {
        let is_prominent = group.iter().any(|top| prominence(top) >= least_shaped);
        spectrum.has_simple_shapes && is_prominent && !group.iter().any(|top| spectrum.is_opaque[top.index])
    };
    let mut bands = measure_bands(trace, &tops, wants_shapes);
    // The first figure for a hump's width can be far too low, and its shape spoils the base of the others.
    let is_band = |(top, band): &(&Top, &Band)| !humps.takes(top, band.outline.fwhm);
    tops = tops.iter().zip(&bands).filter(is_band).map(|(top, _)| *top).collect();
    if tops.len() < bands.len() {
        bands = measure_bands(trace, &tops, wants_shapes);
    }

    let least_listed = threshold * tops.iter().map(prominence).fold(0.0, f64::max);
    let listed = tops.iter().zip(&bands).filter(|(top, _)| prominence(top) >= least_listed);
    let mut rows: Vec<Row> = listed.map(|(top, band)| Row::of(spectrum, band, prominence(top))).collect();
    rows.sort_by(|one, other| one.peak.position.total_cmp(&other.peak.position));
    let without_area: Vec<Row> = rows.extract_if(.., |row| !row.stands_above_its_base()).collect();

    let mut notes = warnings_on(&rows, spectrum.shown_unit);
    notes.extend(warning_on_rows_without_area(&without_area, spectrum.shown_unit));
    notes.extend(warning_on_gaps(spectrum, in_gaps.iter().filter(|top| prominence(top) >= least_listed)));
    notes.extend(humps.note(|top| prominence(top) >= least_listed));
    PeakTable { peaks: rows.into_iter().map(|row| row.peak).collect(), notes }
}

/// The least of the `count` greatest `values`, or 0 if there are no more than that.
fn least_of_the_greatest(count: usize, mut values: Vec<f64>) -> f64 {
    values.sort_by(|one, other| other.total_cmp(one));
    if values.len() > count { values[count - 1] } else { 0.0 }
}

/// For the `tops` that are not listed because they have no light, if they are plainly bands.
fn warning_on_gaps<'a>(spectrum: &UprightSpectrum, tops: impl Iterator<Item = &'a Top>) -> Option<Note> {
    let trace = &spectrum.trace;
    let plain = tops.filter(|top| top.prominence > PLAINLY_A_BAND * trace.noise[top.index]);
    let positions: Vec<f64> = plain.map(|top| spectrum.shown_x(trace.x[top.index])).collect();
    let text = format!("not listed, since there are no data at the top: {}", bands_at(&positions, spectrum.shown_unit));
    (!positions.is_empty()).then(|| Note::warning(NoteKind::BandCut, text))
}
