//! Giving a spectrum the line shape of a shorter scan.

use std::sync::Arc;

use crate::dsp::numerics::fft;
use crate::dsp::numerics::statistics::mean;
use crate::model::{AppliedWindow, Taper};

/// The ends are continued for so many resolution elements, over which the line shape has died away.
const PADDING_ELEMENTS: f64 = 64.0;

/// Evenly spaced `values` convolved with the line shape of `taper`, and that window as it was applied.
/// `cutoff` is L in cycles a point: L in centimetres times the spacing in cm⁻¹.
pub fn lowered(values: &[f64], taper: &Arc<Taper>, cutoff: f64) -> (Vec<f64>, AppliedWindow) {
    let padding = ((PADDING_ELEMENTS / cutoff) as usize).min(4 * values.len());
    let size = fft::quick_size(values.len() + 2 * padding);
    let reach = cutoff * size as f64;
    // Beyond its ends the spectrum is taken to follow the chord. A mirror image would add its side lobes to the data.
    let chord_at = chord(values, (0.25 / cutoff) as usize);
    let mut above_chord: Vec<f64> = values.iter().enumerate().map(|(index, value)| value - chord_at(index)).collect();
    above_chord.resize(size, 0.0);
    let mut interferogram = fft::forward(&mut above_chord);
    for (path, value) in interferogram.iter_mut().enumerate().skip(1) {
        // As in the trapezoid rule, a sample at L takes half weight.
        let share_within = (reach + 0.5 - path as f64).clamp(0.0, 1.0);
        *value *= share_within * taper.at((path as f64 / reach).min(1.0));
    }
    let blurred = fft::inverse(interferogram);
    let lowered = (0..values.len()).map(|index| blurred[index] + chord_at(index)).collect();
    let window =
        AppliedWindow { taper: Arc::clone(taper), reach: (reach.round() as usize).max(1), transform_size: size };
    (lowered, window)
}

/// The straight line through the means of about `end_points` values at each end.
fn chord(values: &[f64], end_points: usize) -> impl Fn(usize) -> f64 {
    let end_points = end_points.min(values.len() / 2).max(1);
    let first = mean(&values[..end_points]);
    let last = mean(&values[values.len() - end_points..]);
    let slope = (last - first) / (values.len() - end_points).max(1) as f64;
    move |index| first + slope * (index as f64 - (end_points - 1) as f64 / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::fourier::window::Window;

    #[test]
    fn a_line_on_a_slope_becomes_the_boxcars_sinc_on_the_same_slope() {
        const CUTOFF: f64 = 0.025;
        let slope_at = |index: usize| 3.0 + 0.01 * index as f64;
        let values: Vec<f64> = (0..400).map(|index| slope_at(index) + f64::from(index == 300)).collect();
        let (lowered, _) = lowered(&values, &Arc::new(Window::Boxcar.taper()), CUTOFF);
        for (index, value) in lowered.iter().enumerate() {
            let angle = std::f64::consts::TAU * CUTOFF * (index as f64 - 300.0 + 1e-9);
            assert!((value - slope_at(index) - 2.0 * CUTOFF * angle.sin() / angle).abs() < 5e-5, "{index}");
        }
    }
}
