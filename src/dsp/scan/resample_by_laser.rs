//! From samples at even steps of time to samples at even steps of a reference laser's fringes.

use std::sync::LazyLock;

use crate::dsp::fourier::window::Window;
use crate::dsp::numerics::curves::sinc;
use crate::dsp::numerics::interpolate::cubic;

/// Zero crossings of the interpolating sinc on each side.
const LOBES: usize = 14;
const ENTRIES_PER_LOBE: usize = 1024;
/// The entry of the table at which the last lobe ends.
const END_OF_SINC: usize = LOBES * ENTRIES_PER_LOBE;

/// One side of a windowed sinc. It has an entry past its end, so that the end can be interpolated too.
static SINC_TABLE: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let taper = Window::BlackmanHarris4.taper();
    let entry = |i: usize| sinc(i as f64 / ENTRIES_PER_LOBE as f64) * taper.at(i as f64 / END_OF_SINC as f64);
    (0..=END_OF_SINC + 1).map(entry).collect()
});

/// `signal` at `per_crossing` even steps from each of at least four `crossings` to the next, by a
/// windowed sinc that is widened to keep out what the new step cannot hold.
pub fn at_crossings(signal: &[f64], crossings: &[f64], per_crossing: f64) -> Vec<f64> {
    let new_sample = |index: usize| {
        let half_fringes = index as f64 / per_crossing;
        let crossing_before = (half_fringes as usize).min(crossings.len() - 2);
        let old_samples_per_step = (crossings[crossing_before + 1] - crossings[crossing_before]) / per_crossing;
        sinc_interpolated(signal, cubic(crossings, half_fringes), old_samples_per_step.max(1.0))
    };
    let last = ((crossings.len() - 1) as f64 * per_crossing) as usize;
    (0..=last).map(new_sample).collect()
}

/// `signal` at the fractional index `place`, by a sinc whose lobes are `lobe_width` samples wide.
fn sinc_interpolated(signal: &[f64], place: f64, lobe_width: f64) -> f64 {
    let reach = lobe_width * LOBES as f64;
    let first = (place - reach).ceil().max(0.0) as usize;
    let last = (place + reach) as usize;
    let entries_per_sample = ENTRIES_PER_LOBE as f64 / lobe_width;
    let table = SINC_TABLE.as_slice();
    let mut weighted_sum = 0.0;
    let mut total_weight = 0.0;
    for (i, value) in signal.iter().enumerate().take(last + 1).skip(first) {
        let entry = ((i as f64 - place).abs() * entries_per_sample).min(END_OF_SINC as f64);
        let below = entry as usize;
        let weight = table[below] + (table[below + 1] - table[below]) * (entry - below as f64);
        weighted_sum += weight * value;
        total_weight += weight;
    }
    weighted_sum / total_weight
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use proptest::prelude::*;

    use super::*;
    use crate::dsp::scan::fringes::{crossings, longest_steady_run};
    use crate::dsp::testing::{noise, rms, seeded};

    const SAMPLES: usize = 8000;

    /// The fringes along `path`, which is in half fringes. They fade, their level drifts, and they are noisy.
    fn drifting_laser(path: impl Fn(usize) -> f64) -> Vec<f64> {
        let unit_noise = noise(1, SAMPLES);
        let sample = |i: usize| {
            let level = 2e-4 * i as f64;
            let amplitude = 1.0 - 7e-5 * i as f64;
            level + amplitude * (PI * path(i)).sin() + 1e-4 * unit_noise[i]
        };
        (0..SAMPLES).map(sample).collect()
    }

    proptest! {
        #![proptest_config(seeded(24))]
        #[test]
        fn light_bluer_than_a_drifting_laser_is_recovered(
            samples_per_half_fringe in 4.0..20.0f64,
            wavenumber_over_lasers in 0.1..1.5f64,
            wobble_phase in 0.0..6.0f64,
        ) {
            // In half fringes, with the speed wobbling by 7%.
            let wobble = |i: usize| 21.0 * (i as f64 / 300.0 + wobble_phase).sin();
            let path = |i: usize| (i as f64 + wobble(i)) / samples_per_half_fringe;
            let light_at = |path: f64| (PI * wavenumber_over_lasers * path).cos();
            let signal: Vec<f64> = (0..SAMPLES).map(|i| light_at(path(i))).collect();

            let all_crossings = crossings(&drifting_laser(path));
            let steady = longest_steady_run(&all_crossings);
            prop_assert!(steady.len() as f64 > path(SAMPLES - 1) - path(0) - 12.0);

            let first_path = path(steady[0].round() as usize).round();
            let resampled = at_crossings(&signal, steady, 4.0);
            let error = rms((0..resampled.len()).map(|i| resampled[i] - light_at(first_path + i as f64 / 4.0)));
            prop_assert!(error < 3e-3, "{error}");
        }
    }
}
