//! Round numbers for axes.

use std::ops::Range;

use crate::model::Interval;

/// Lets a number that is round but for floating-point error count as round.
const TOLERANCE: f64 = 1e-9;
/// Numbers of this size are written without an exponent.
const PLAIN_MAGNITUDES: Range<f64> = 1e-3..1e6;
/// All that an `f64` holds.
const MAX_DECIMALS: f64 = 15.0;
/// Ends the ticks of a range that is too narrow for a step to change its numbers.
const MAX_TICKS: u32 = 200;

/// A round value on an axis.
pub struct Tick {
    pub value: f64,
    pub label: String,
}

/// The least of 1, 2 and 5 times a power of ten that is at least `rough_step`.
pub fn round_step(rough_step: f64) -> f64 {
    let power_of_ten = 10f64.powf(rough_step.log10().floor());
    let candidates = [1.0, 2.0, 5.0].map(|factor| factor * power_of_ten);
    let is_large_enough = |step: &f64| *step >= rough_step * (1.0 - TOLERANCE);
    candidates.into_iter().find(is_large_enough).unwrap_or(10.0 * power_of_ten)
}

/// The power of ten of a number's first digit.
fn exponent_of(number: f64) -> f64 {
    (number.log10() + TOLERANCE).floor()
}

/// `value` without an exponent, with as many decimals as tell numbers `step` apart.
pub fn decimal_label(value: f64, step: f64) -> String {
    label(value, step, 1.0)
}

/// `value` with as many digits as tell numbers `step` apart. `magnitude`, that of the largest number
/// that stands beside it, decides whether it has an exponent.
pub fn label(value: f64, step: f64, magnitude: f64) -> String {
    if value.abs() < step / 2.0 {
        "0".into()
    } else if PLAIN_MAGNITUDES.contains(&magnitude) {
        let decimals = (-exponent_of(step)).clamp(0.0, MAX_DECIMALS) as usize;
        format!("{value:.decimals$}")
    } else {
        let decimals = (exponent_of(value.abs()) - exponent_of(step)).clamp(0.0, MAX_DECIMALS) as usize;
        format!("{value:.decimals$e}")
    }
}

/// The round values within `range`, at a step that goes into it no more than `max_steps` times.
pub fn ticks(range: Interval, max_steps: f64) -> Vec<Tick> {
    let step = round_step(range.width() / max_steps.max(1.0));
    let first_multiple = (range.low / step - TOLERANCE).ceil();
    let magnitude = range.low.abs().max(range.high.abs());
    (0..MAX_TICKS)
        .map(|index| (first_multiple + f64::from(index)) * step)
        .take_while(|value| *value <= range.high + TOLERANCE * step)
        .map(|value| Tick { value, label: label(value, step, magnitude) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, max_steps: f64) -> String {
        let labels: Vec<String> = ticks(Interval { low, high }, max_steps).into_iter().map(|tick| tick.label).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_and_tell_their_values_apart() {
        assert_eq!(labels(380.0, 4100.0, 5.0), "1000 2000 3000 4000");
        assert_eq!(labels(-0.21, 0.41, 4.0), "-0.2 0 0.2 0.4");
        assert_eq!(labels(1600.95, 1601.11, 4.0), "1600.95 1601.00 1601.05 1601.10");
        assert_eq!(labels(0.0, 1.6e-5, 4.0), "0 5e-6 1.0e-5 1.5e-5");
    }
}
