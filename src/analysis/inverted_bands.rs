//! Saying so when a spectrum's bands point the other way, so that its maxima are only the gaps between them.

use super::upright::{UprightSpectrum, bands_at};
use crate::dsp::bands::prominence::{Maximum, maxima};
use crate::dsp::numerics::statistics::median_of_known;
use crate::model::{Note, NoteKind};

/// A dip counts if it is so many times as deep as the noise.
const PLAINLY_A_DIP: f64 = 30.0;
/// The bands point down if a dip reaches so many times as far below the usual level as anything does above it.
const DOWN_OVER_UP: f64 = 5.0;
/// A value counts for what it exceeds that level by, less so many times its noise.
const NOISE_REACH: f64 = 4.0;
/// If more than this share of the points lie below half its depth, it is a hollow of the baseline.
const WIDEST_SHARE: f64 = 0.15;

/// For a ratio it is a warning. A single beam with absorption in it is in order, and gets a note.
pub fn note_on_inverted_bands(spectrum: &UprightSpectrum) -> Option<Note> {
    let trace = &spectrum.trace;
    let usual = median_of_known(trace.y.iter().copied())?;
    let rises = trace.y.iter().zip(&trace.noise).map(|(value, noise)| value - usual - NOISE_REACH * noise);
    let least_depth = DOWN_OVER_UP * rises.fold(0.0, f64::max);
    if trace.y.iter().all(|value| usual - value <= least_depth) {
        return None;
    }

    let upside_down: Vec<f64> = trace.y.iter().map(|value| -value).collect();
    let depth_of = |dip: &Maximum| trace.y[dip.valley].min(usual) - trace.y[dip.index];
    let is_deep = |dip: &Maximum| depth_of(dip) > least_depth.max(PLAINLY_A_DIP * trace.noise[dip.index]);
    let deepest =
        maxima(&upside_down).filter(is_deep).max_by(|one, other| depth_of(one).total_cmp(&depth_of(other)))?;

    let half_depth = trace.y[deepest.index] + depth_of(&deepest) / 2.0;
    let deep_points = trace.y.iter().filter(|value| **value < half_depth).count();
    if deep_points as f64 > WIDEST_SHARE * trace.y.len() as f64 {
        return None;
    }

    let band = bands_at(&[spectrum.shown_x(trace.x[deepest.index])], spectrum.shown_unit);
    let gaps = "so the peaks may be only the gaps between such bands";
    Some(if spectrum.shown_quantity.is_ratio() {
        let advice = "check that sample and background are not swapped, or use --band";
        Note::warning(NoteKind::BandsInverted, format!("{band} has a negative absorbance, {gaps}; {advice}"))
    } else {
        let advice = "divide by a --background, or use --band";
        Note::new(NoteKind::BandsInverted, format!("{band} points down, {gaps}; {advice}"))
    })
}
