//! Giving a spectrum the line shape of a shorter scan.

use std::sync::Arc;

use crate::dsp::numerics::fft;
use crate::dsp::numerics::mirror::mirror_padded;
use crate::model::{AppliedWindow, Taper};

/// The ends are continued for so many resolution elements, over which the line shape has died away.
const PADDING_ELEMENTS: f64 = 64.0;

/// Evenly spaced `values` convolved with the line shape of `taper`, and that window as it was applied.
/// `cutoff` is L in cycles a point: L in centimetres times the spacing in cm⁻¹.
pub fn lowered(values: &[f64], taper: &Arc<Taper>, cutoff: f64) -> (Vec<f64>, AppliedWindow) {
    let padding = ((PADDING_ELEMENTS / cutoff) as usize).min(4 * values.len());
    let size = fft::quick_size(values.len() + 2 * padding);
    let reach = cutoff * size as f64;
    let mut interferogram = fft::forward(&mut mirror_padded(values, size));
    for (path, value) in interferogram.iter_mut().enumerate().skip(1) {
        // As in the trapezoid rule, a sample at L takes half weight.
        let share_within = (reach + 0.5 - path as f64).clamp(0.0, 1.0);
        *value *= share_within * taper.at((path as f64 / reach).min(1.0));
    }
    let mut lowered = fft::inverse(interferogram);
    lowered.truncate(values.len());
    let window =
        AppliedWindow { taper: Arc::clone(taper), reach: (reach.round() as usize).max(1), transform_size: size };
    (lowered, window)
}
