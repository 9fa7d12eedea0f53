//! The warning that some rows may be side lobes that were not recognised by their looks.

use super::noise::MeasuredLight;
use super::upright::{UprightSpectrum, bands_at};
use crate::dsp::bands::peaks::Peak;
use crate::dsp::deconvolution::noise_band::NoiseBand;
use crate::dsp::fourier::line_shape::{LineShape, OVERSAMPLING};
use crate::model::{Note, NoteKind};

/// A line has side lobes if it is less than so many times as wide as the window's own.
const UNRESOLVED: f64 = 1.5;
/// A lobe's prominence reaches from a trough to a crest, and so is up to this many times the window's crest there.
const PROMINENCE_OVER_CREST: f64 = 2.5;
/// Lobes are looked for within so many times 1/L of their line.
const REACH: f64 = 15.0;

/// For `peaks`, which are in order, if the window is known.
pub fn warning_on_side_lobes(light: &MeasuredLight, spectrum: &UprightSpectrum, peaks: &[Peak]) -> Option<Note> {
    let band = NoiseBand::of(&light.spectrum.instrument_function)?;
    let line_shape = LineShape::of(band.taper);
    // Both of these are in units of 1/L.
    let length = band.limit / light.spectrum.axis.mean_step();
    let place_of = |peak: &Peak| length * spectrum.shown_unit.convert(peak.position, spectrum.unit);
    let width_of = |peak: &Peak| length * peak.fwhm * spectrum.shown_unit.stretch_at(peak.position, spectrum.unit);

    let crest_beyond = |distance: f64| {
        let from = (distance.max(line_shape.fwhm_times_length) * OVERSAMPLING as f64) as usize;
        line_shape.profile.iter().skip(from).take(OVERSAMPLING).fold(0.0, |crest, value| value.abs().max(crest))
    };
    let may_be_lobe = |(index, own): &(usize, &Peak)| {
        let distance_to = |line: &Peak| (place_of(line) - place_of(own)).abs();
        let is_near = |line: &&Peak| distance_to(line) < REACH;
        let mut near =
            peaks[..*index].iter().rev().take_while(is_near).chain(peaks[index + 1..].iter().take_while(is_near));
        near.any(|line| {
            let most = PROMINENCE_OVER_CREST * crest_beyond(distance_to(line) - 0.5) * line.prominence;
            width_of(line) < UNRESOLVED * line_shape.fwhm_times_length && own.prominence < most
        })
    };
    let is_narrow = |(_, peak): &(usize, &Peak)| width_of(peak) < UNRESOLVED * line_shape.fwhm_times_length;
    let lobes = peaks.iter().enumerate().filter(is_narrow).filter(may_be_lobe);
    let positions: Vec<f64> = lobes.map(|(_, peak)| peak.position).collect();
    let text = format!(
        "perhaps only the window's side lobes beside a narrow line: {}; check with --apodization norton-beer-strong",
        bands_at(&positions, spectrum.shown_unit)
    );
    (!positions.is_empty()).then(|| Note::warning(NoteKind::SideLobes, text))
}
