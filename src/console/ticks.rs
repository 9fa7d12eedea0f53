//! Round numbers for axes.

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|step| *step >= rough * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

/// `value` with as many digits as tell numbers `step` apart; `largest` is the axis's largest magnitude.
pub fn label(value: f64, step: f64, largest: f64) -> String {
    let place = (step.log10() + 1e-9).floor();
    if value.abs() < step / 2.0 {
        "0".into()
    } else if (1e-3..1e6).contains(&largest) {
        format!("{value:.*}", (-place).clamp(0.0, 15.0) as usize)
    } else {
        format!("{value:.*e}", ((value.abs().log10() + 1e-9).floor() - place).clamp(0.0, 15.0) as usize)
    }
}

/// Round values within the range, no more than `room` steps of them, with their labels.
pub fn ticks((low, high): (f64, f64), room: f64) -> Vec<(f64, String)> {
    let step = round_step((high - low) / room.max(1.0));
    let first = (low / step - 1e-9).ceil();
    let values =
        (0..200).map(|count| (first + f64::from(count)) * step).take_while(|value| *value <= high + 1e-9 * step);
    values.map(|value| (value, label(value, step, low.abs().max(high.abs())))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_tell_their_values_apart() {
        let labels = |range, room| ticks(range, room).into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ");
        assert_eq!(labels((380.0, 4100.0), 5.0), "1000 2000 3000 4000");
        assert_eq!(labels((-0.21, 0.41), 4.0), "-0.2 0 0.2 0.4");
        assert_eq!(labels((1600.95, 1601.11), 4.0), "1600.95 1601.00 1601.05 1601.10");
        assert_eq!(labels((0.0, 1.6e-5), 4.0), "0 5e-6 1.0e-5 1.5e-5");
    }
}
