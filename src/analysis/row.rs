//! One row of a peak table: a band's figures in the quantity and unit that are shown, and what is doubtful in them.

use super::upright::{UprightSpectrum, bands_at};
use crate::dsp::bands::band::{Band, Separation};
use crate::dsp::bands::outline::{BandValues, Outline};
use crate::dsp::bands::peaks::{Details, Peak};
use crate::dsp::numerics::statistics::index_of_max;
use crate::model::{Interval, Note, NoteKind, Unit};

/// A band is cut if the data end or have a gap within so many times its FWHM of its top.
const WHOLE_WITHIN: f64 = 1.2;
/// An end does no harm if over this share of the FWHM before it, the band falls by less than this share of its height.
const LAST_STRETCH: f64 = 0.1;
const STILL_FALLING: f64 = 0.015;
/// A band that is this strong in absorbance is saturated if its top is flat, as stray light or a clip leaves it.
const STRONG: f64 = 1.3;
/// It is flat if it is above this share of its height
const NEAR_TOP: f64 = 0.9;
/// over more than this share of its FWHM. A Gaussian is so over 0.39.
const FLAT_SHARE: f64 = 0.62;

pub struct Row {
    pub peak: Peak,
    /// Whether a part of the band lies where there are no data.
    pub is_cut: bool,
    pub separation: Separation,
}

impl Row {
    pub fn of(spectrum: &UprightSpectrum, band: &Band, prominence: f64) -> Self {
        let trace = &spectrum.trace;
        let x = &trace.x[band.points.clone()];
        let mut y = trace.y[band.points.clone()].to_vec();
        y.iter_mut().zip(&band.noise_left_out).for_each(|(value, noise)| *value -= noise);
        let shown_at = |i: usize| spectrum.shown_value(y[i]);
        let own_at = |i: usize| band.share[i] * (shown_at(i) - spectrum.shown_value(y[i] - band.above_base[i]));
        let own: Vec<f64> = (0..x.len()).map(own_at).collect();
        let top = trace.nearest(band.outline.position).clamp(band.points.start, band.points.end - 1);
        let noise = spectrum.shown_noise(top);
        let noise_left = if band.noise_left_out.is_empty() { noise } else { 0.0 };
        let values =
            BandValues { x, y: &own, near: band.outline.position, width: band.outline.fwhm, noise: noise_left };
        let outline = values.outline();

        let under_at = |i: usize| shown_at(i) - own[i];
        let under = |position: f64| {
            let after = x.partition_point(|x| *x < position).clamp(1, x.len() - 1);
            let share = (position - x[after - 1]) / (x[after] - x[after - 1]);
            under_at(after - 1) + share * (under_at(after) - under_at(after - 1))
        };
        let is_saturated = is_saturated(spectrum, band);
        let (position, height) = match (band.separation, band.outline.half_below.zip(band.outline.half_above)) {
            (_, Some((below, above))) if is_saturated => {
                (below.midpoint(above), under(outline.position) + outline.height)
            }
            (Separation::ByShapes, _) => (outline.position, under(outline.position) + outline.height),
            // A straight base under a band that is not known to be alone is too rough to move its top by.
            (Separation::ByValleys, _) => {
                let level = under(outline.position);
                let without_narrower = |i: usize| spectrum.shown_value(band.base[i] + band.above_base[i]);
                let as_seen: Vec<f64> = (0..x.len()).map(|i| without_narrower(i) - level).collect();
                let summit = BandValues { y: &as_seen, ..values }.outline();
                (summit.position, level + summit.height)
            }
        };

        let limits = Interval::between(spectrum.shown_x(x[0]), spectrum.shown_x(x[x.len() - 1]));
        let peak = Peak {
            position: spectrum.shown_x(position),
            height,
            fwhm: shown_width(spectrum, &outline),
            area: spectrum.area(x, &own),
            errors: None,
            prominence,
            details: Details { limits, base: under(position), noise, is_saturated },
        };
        Self { peak, is_cut: is_cut(spectrum, &band.outline), separation: band.separation }
    }

    pub fn stands_above_its_base(&self) -> bool {
        self.peak.area > 0.0 && self.peak.fwhm > 0.0
    }
}

pub fn shown_width(spectrum: &UprightSpectrum, outline: &Outline) -> f64 {
    match outline.half_below.zip(outline.half_above) {
        Some((below, above)) => (spectrum.shown_x(above) - spectrum.shown_x(below)).abs(),
        None => outline.fwhm * spectrum.unit.stretch_at(outline.position, spectrum.shown_unit),
    }
}

fn is_cut(spectrum: &UprightSpectrum, outline: &Outline) -> bool {
    let trace = &spectrum.trace;
    let low = outline.position - WHOLE_WITHIN * outline.fwhm;
    let high = outline.position + WHOLE_WITHIN * outline.fwhm;
    let step = LAST_STRETCH * outline.fwhm;
    let still_falls = |end: f64, inward: f64| {
        let [outer, inner] = [0.5, 1.5].map(|steps| trace.mean_near(end + inward * steps * step, step / 2.0));
        inner.y - outer.y > STILL_FALLING * outline.height + 3.0 * outer.noise
    };
    let (first, last) = (trace.x[0], trace.x[trace.last()]);
    let lacks_a_flank = outline.half_below.is_none() || outline.half_above.is_none();
    let is_cut_below = low < first && (lacks_a_flank || still_falls(first, 1.0));
    let is_cut_above = high > last && (lacks_a_flank || still_falls(last, -1.0));
    is_cut_below || is_cut_above || spectrum.has_light[trace.between(low, high)].contains(&false)
}

fn is_saturated(spectrum: &UprightSpectrum, band: &Band) -> bool {
    let trace = &spectrum.trace;
    let Outline { position, height, fwhm, .. } = band.outline;
    let near_top = trace.between(position - fwhm / 2.0, position + fwhm / 2.0);
    let darkest = near_top.start + index_of_max(trace.y[near_top].iter().copied());
    let points = band.points.clone().zip(&band.above_base).filter(|(_, value)| **value > NEAR_TOP * height);
    let flat_width: f64 = points.map(|(index, _)| trace.step_at(index)).sum();
    let is_flat = flat_width - trace.step_at(darkest) > FLAT_SHARE * fwhm;
    spectrum.is_opaque[darkest] || spectrum.shown_quantity.is_ratio() && height > STRONG && is_flat
}

pub fn saturation_warning(positions: &[f64], unit: Unit) -> Option<Note> {
    let text = format!(
        "saturated: next to no light passes {}, so height and area are too low and the width is wrong; use less sample",
        bands_at(positions, unit)
    );
    (!positions.is_empty()).then(|| Note::warning(NoteKind::Saturated, text))
}

pub fn warning_on_rows_without_area(rows: &[Row], unit: Unit) -> Option<Note> {
    let positions: Vec<f64> = rows.iter().map(|row| row.peak.position).collect();
    let text =
        format!("not listed, since no base was found to measure from: {}; use --band", bands_at(&positions, unit));
    (!rows.is_empty()).then(|| Note::warning(NoteKind::BandNotMeasured, text))
}

/// One note for each kind of doubt that any of `rows` has.
pub fn warnings_on(rows: &[Row], unit: Unit) -> Vec<Note> {
    let positions_of = |is_meant: fn(&Row) -> bool| -> Vec<f64> {
        rows.iter().filter(|row| is_meant(row)).map(|row| row.peak.position).collect()
    };
    let mut notes = Vec::from_iter(saturation_warning(&positions_of(|row| row.peak.details.is_saturated), unit));
    let cut = positions_of(|row| row.is_cut);
    if !cut.is_empty() {
        let text = format!(
            "the data end or have a gap within {}, so width and area may be too low; widen the range, or use --fit",
            bands_at(&cut, unit)
        );
        notes.push(Note::warning(NoteKind::BandCut, text));
    }
    let by_valleys = positions_of(|row| row.separation == Separation::ByValleys && !row.peak.details.is_saturated);
    if !by_valleys.is_empty() {
        let text = format!(
            "width and area depend on a straight base and on drops at the valleys for {}; see --details, or use --band or --fit",
            bands_at(&by_valleys, unit)
        );
        notes.push(Note::new(NoteKind::StraightBase, text));
    }
    notes
}
