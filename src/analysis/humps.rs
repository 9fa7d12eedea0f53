//! Telling the humps of a baseline, or the crest of a continuum, from broad bands. Only their size can.

use super::upright::{UprightSpectrum, bands_at};
use crate::dsp::bands::tops::Top;
use crate::dsp::numerics::statistics::median_of_known;
use crate::model::{Interval, Note, NoteKind, Unit};

/// The fundamental vibrations lie below so many cm⁻¹, and their bands are at most so many wide.
const HIGHEST_FUNDAMENTAL: f64 = 4500.0;
const WIDEST_BAND: f64 = 600.0;
/// Hydrogen bonds make the bands in this range wider, but those have more than this absorbance.
const HYDROXYL_STRETCH: Interval = Interval { low: 2700.0, high: 3600.0 };
const WIDEST_HYDROXYL: f64 = 1000.0;
const WEAK: f64 = 0.05;
/// Anywhere, a hump fills this share of the spectrum and is so many times as wide as the usual band.
const WIDEST_SHARE: f64 = 0.35;
const OVER_USUAL_WIDTH: f64 = 10.0;

pub struct Humps<'a> {
    spectrum: &'a UprightSpectrum,
    /// Of the bands that do not fill the spectrum, if there are any.
    usual_width: Option<f64>,
    found: Vec<Top>,
}

impl<'a> Humps<'a> {
    pub fn among(tops: &[Top], spectrum: &'a UprightSpectrum) -> Self {
        let widths = tops.iter().map(|top| top.width).filter(|width| !fills(spectrum, *width));
        Self { spectrum, usual_width: median_of_known(widths), found: Vec::new() }
    }

    /// Whether `top`, whose FWHM is `width`, is a hump. It is remembered if so.
    pub fn takes(&mut self, top: &Top, width: f64) -> bool {
        let spectrum = self.spectrum;
        let x = spectrum.trace.x[top.index];
        let wavenumber = spectrum.unit.convert(x, Unit::Wavenumber);
        let may_be_hydroxyl = HYDROXYL_STRETCH.contains(wavenumber) && top.prominence > WEAK;
        let widest = if may_be_hydroxyl { WIDEST_HYDROXYL } else { WIDEST_BAND };
        let is_vibrational = spectrum.shown_quantity.is_ratio() && wavenumber < HIGHEST_FUNDAMENTAL;
        let is_too_wide = is_vibrational && width * spectrum.unit.stretch_at(x, Unit::Wavenumber) > widest;
        let dwarfs_others = self.usual_width.is_some_and(|usual| width > OVER_USUAL_WIDTH * usual);
        let is_hump = is_too_wide || fills(spectrum, width) && dwarfs_others;
        if is_hump {
            self.found.push(*top);
        }
        is_hump
    }

    /// On those that would have been listed.
    pub fn note(&self, is_listed: impl Fn(&Top) -> bool) -> Option<Note> {
        let spectrum = self.spectrum;
        let listed = self.found.iter().filter(|top| is_listed(top));
        let positions: Vec<f64> = listed.map(|top| spectrum.shown_x(spectrum.trace.x[top.index])).collect();
        let text = format!(
            "taken for baseline, as too broad: {}; --band measures any band",
            bands_at(&positions, spectrum.shown_unit)
        );
        (!positions.is_empty()).then(|| Note::new(NoteKind::BaselineHump, text))
    }
}

fn fills(spectrum: &UprightSpectrum, width: f64) -> bool {
    let x = &spectrum.trace.x;
    width > WIDEST_SHARE * (x[x.len() - 1] - x[0])
}
