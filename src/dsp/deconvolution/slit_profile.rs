//! A slit function that was measured: from its table of values to its Fourier transform.

use std::f64::consts::TAU;

use crate::dsp::bands::width::fwhm_in_points;
use crate::dsp::numerics::fft::{self, Complex};
use crate::dsp::numerics::statistics::index_of_max;
use crate::model::{SlitProfile, Unit};

/// The table is padded to so many times its length, so that its transform can be read along straight lines.
const ZERO_FILL: usize = 64;
/// However long the table, the transform has at most so many points.
const MAX_TRANSFORM_SIZE: usize = 1 << 22;
/// Both ends of the table must be below this share of its peak.
const MAX_END_HEIGHT: f64 = 0.1;

impl SlitProfile {
    /// From values `step` apart. They must have a peak that falls nearly to nothing at both ends.
    pub fn new(values: &[f64], step: f64, unit: Unit) -> Option<Self> {
        let top = index_of_max(values.iter().copied());
        let width = fwhm_in_points(values, top)?;
        let area: f64 = values.iter().sum();
        let higher_end = values[0].abs().max(values[values.len() - 1].abs());
        let is_a_slit = area > 0.0 && higher_end < MAX_END_HEIGHT * values[top];
        if !is_a_slit {
            return None;
        }
        let centre = weighted_sum(values, |index| index) / area;
        let variance = weighted_sum(values, |index| (index - centre).powi(2)) / area;
        Some(Self { unit, step, width, variance, transfer: transform_about(values, centre, area) })
    }

    /// Its Fourier transform at `frequency` cycles to one of its own points, and 0 from half a cycle on.
    pub(super) fn transfer_at(&self, frequency: f64) -> Complex {
        let place = 2.0 * frequency.abs() * (self.transfer.len() - 1) as f64;
        let Some([below, above, ..]) = self.transfer.get(place as usize..) else {
            return Complex::ZERO;
        };
        let value = below + (above - below) * place.fract();
        if frequency < 0.0 { value.conj() } else { value }
    }
}

/// `Σ values[i]·function(i)`
fn weighted_sum(values: &[f64], function: impl Fn(f64) -> f64) -> f64 {
    values.iter().enumerate().map(|(i, value)| value * function(i as f64)).sum()
}

/// The transform of `values` over their `area`, with the origin at the fractional index `centre`.
fn transform_about(values: &[f64], centre: f64, area: f64) -> Vec<Complex> {
    let size = (ZERO_FILL * values.len()).next_power_of_two().min(MAX_TRANSFORM_SIZE);
    let mut period = values.to_vec();
    period.resize(size, 0.0);
    let angle_per_bin = TAU * centre / size as f64;
    let bins = fft::forward(&mut period);
    bins.iter().enumerate().map(|(k, bin)| bin * Complex::cis(angle_per_bin * k as f64) / area).collect()
}
