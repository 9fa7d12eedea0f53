//! From samples at even steps of time to samples at even steps of path difference.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::dsp::fourier::window::Window;
use crate::dsp::numerics::curves::vertex;
use crate::dsp::numerics::interpolate::{Spline, cubic};
use crate::dsp::numerics::statistics::median;
use crate::dsp::numerics::statistics::quantile;

/// Zero crossings of the interpolating sinc on each side, and entries of its table to each.
const LOBES: usize = 14;
const FINE: usize = 1024;

static SINC: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let taper = Window::BlackmanHarris4.taper();
    let entry = |i: usize| {
        Some(PI * i as f64 / FINE as f64).filter(|x| *x > 0.0).map_or(1.0, |x| x.sin() / x)
            * taper.at(i as f64 / (LOBES * FINE) as f64)
    };
    (0..=LOBES * FINE + 1).map(entry).collect()
});

/// The indices of the fringes' crests and troughs, in turn. A swing counts if it is a good part of the
/// recent ones, so the fringes may fade and their level drift.
fn turning_points(laser: &[f64]) -> Vec<usize> {
    let range =
        |run: &[f64]| run.iter().copied().fold(f64::MIN, f64::max) - run.iter().copied().fold(f64::MAX, f64::min);
    let typical = median(&mut laser.chunks((laser.len() / 64).max(16)).map(range).collect::<Vec<_>>());
    let (mut points, mut farthest, mut sign, mut swing) = (vec![0], 0, 1.0, 0.5 * typical);
    for (i, value) in laser.iter().enumerate() {
        let back = sign * (laser[farthest] - value);
        if back < 0.0 {
            farthest = i;
        } else if back > (0.3 * swing).max(0.05 * typical) {
            swing += 0.2 * ((laser[farthest] - laser[points[points.len() - 1]]).abs() - swing);
            points.push(farthest);
            (farthest, sign) = (i, -sign);
        }
    }
    points.into_iter().skip(2).filter(|i| (1..laser.len() - 1).contains(i)).collect()
}

/// The fractional indices at which the laser's fringes cross their own middle: one a half fringe.
pub fn crossings(laser: &[f64]) -> Vec<f64> {
    let points = turning_points(laser);
    let tops: Vec<f64> = points.iter().map(|&i| vertex(laser[i - 1], laser[i], laser[i + 1]).1).collect();
    let middles: Vec<f64> = tops.array_windows().map(|[a, b]| a.midpoint(*b)).collect();
    let crossing = |(k, &[from, to]): (usize, &[usize; 2])| {
        let reach = k.min(middles.len() - 1 - k).min(4);
        let (near, [a, b]) = (&middles[k - reach..=k + reach], [laser[from], laser[to]]);
        let level = (near.iter().sum::<f64>() / near.len() as f64)
            .clamp(a.min(b) + 0.2 * (a - b).abs(), a.max(b) - 0.2 * (a - b).abs());
        let is_before = |value: f64| (value - level) * (a - level) > 0.0;
        // Noise may cross several times; counting the samples that are still short of it averages those.
        let last = (from + laser[from..to].iter().filter(|value| is_before(**value)).count())
            .saturating_sub(1)
            .max(from) as f64;
        crate::dsp::numerics::curves::bisect(last, last + 1.0, 20, |place| is_before(cubic(laser, place)))
    };
    let raw: Vec<f64> = points.array_windows().enumerate().map(crossing).collect();
    // A middle that is a little off moves crossings early and late by turns, which would make ghost
    // lines. This takes out just that alternation.
    raw.array_windows().map(|[a, b, c, d, e]| (10.0 * c + 4.0 * (b + d) - a - e) / 16.0).collect()
}

/// The longest run of `crossings` in which no fringe was missed and the mirror did not stop.
pub fn steady(crossings: &[f64]) -> &[f64] {
    let is_jump = |k: &usize| {
        let ratio = (crossings[k + 1] - crossings[*k]) / (crossings[*k] - crossings[k - 1]);
        !(0.5..=2.0).contains(&ratio) || crossings[k + 1] <= crossings[*k]
    };
    let breaks: Vec<usize> = [0]
        .into_iter()
        .chain((1..crossings.len().saturating_sub(1)).filter(is_jump))
        .chain([crossings.len()])
        .collect();
    breaks
        .array_windows()
        .map(|&[from, to]| &crossings[(from + 1).min(to)..to])
        .max_by_key(|run| run.len())
        .unwrap_or_default()
}

/// `signal` at `per_crossing` even steps from each of at least four `crossings` to the next, by a
/// windowed sinc that is widened to keep out what the new step cannot hold.
pub fn at_crossings(signal: &[f64], crossings: &[f64], per_crossing: f64) -> Vec<f64> {
    let sample = |k: usize| {
        let fringe = k as f64 / per_crossing;
        let (place, near) = (cubic(crossings, fringe), (fringe as usize).min(crossings.len() - 2));
        let stride = ((crossings[near + 1] - crossings[near]) / per_crossing).max(1.0);
        let first = (place - stride * LOBES as f64).ceil().max(0.0) as usize;
        let (mut sum, mut total, scale) = (0.0, 0.0, FINE as f64 / stride);
        for (i, value) in signal.iter().enumerate().take((place + stride * LOBES as f64) as usize + 1).skip(first) {
            let entry = ((i as f64 - place).abs() * scale).min((LOBES * FINE) as f64);
            let below = entry as usize;
            let weight = SINC[below] + (SINC[below + 1] - SINC[below]) * (entry - below as f64);
            (sum, total) = (sum + weight * value, total + weight);
        }
        sum / total
    };
    (0..=((crossings.len() - 1) as f64 * per_crossing) as usize).map(sample).collect()
}

/// Samples at even steps of a stage's position.
pub struct Positioned {
    pub values: Vec<f64>,
    /// In units of position.
    pub spacing: f64,
    /// The widest gap between positions, over the usual one.
    pub widest: f64,
}

/// `signal` at rising positions `spacing` apart; samples at one position are averaged. Without a
/// spacing it is the stage's own if that is even, and else the power of two below the usual one, so
/// that scans agree on it. `None` if the stage hardly moved, or jumped.
pub fn at_positions(signal: &[f64], positions: &[f64], spacing: Option<f64>) -> Option<Positioned> {
    let mut points: Vec<(f64, f64)> = positions.iter().copied().zip(signal.iter().copied()).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mean_gap = (points.last()?.0 - points[0].0) / points.len() as f64;
    // Two readings at nearly one place would send a spline far out between them.
    let (mut x, mut y, mut rest) = (Vec::new(), Vec::new(), &points[..]);
    while let Some(&(start, _)) = rest.first() {
        let run = rest.split_off(..rest.partition_point(|point| point.0 <= start + 0.2 * mean_gap).max(1))?;
        x.push(run.iter().map(|point| point.0).sum::<f64>() / run.len() as f64);
        y.push(run.iter().map(|point| point.1).sum::<f64>() / run.len() as f64);
    }
    let mut gaps: Vec<f64> = x.array_windows().map(|[a, b]| b - a).collect();
    if gaps.len() < 8 {
        return None;
    }
    let [least, usual, most, widest] = [0.05, 0.5, 0.95, 1.0].map(|share| quantile(&mut gaps, share));
    let spacing = spacing.unwrap_or(if most - least < 1e-6 * usual {
        crate::model::text::round_to(usual, 7)
    } else {
        usual.log2().floor().exp2()
    });
    let (first, count) = (x[0], (x[x.len() - 1] - x[0]) / spacing + 1e-3);
    let spline = (widest <= 16.0 * usual && count < 16.0 * x.len() as f64).then(|| Spline::new(x, y))?;
    Some(Positioned {
        values: (0..=count as usize).map(|i| spline.at(first + spacing * i as f64)).collect(),
        spacing,
        widest: widest / usual,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{noise, rms, seeded};

    proptest! {
        #![proptest_config(seeded(24))]
        #[test]
        fn light_bluer_than_a_drifting_laser_is_recovered(samples_per_half_fringe in 4.0..20.0f64, colour in 0.1..1.5f64, start in 0.0..6.0f64) {
            // In half fringes, with the speed wobbling by 7%.
            let path = |i: usize| (i as f64 + 21.0 * (i as f64 / 300.0 + start).sin()) / samples_per_half_fringe;
            let laser: Vec<f64> = noise(1, 8000).iter().enumerate().map(|(i, noise)| 2e-4 * i as f64 + (1.0 - 7e-5 * i as f64) * (PI * path(i)).sin() + 1e-4 * noise).collect();
            let signal: Vec<f64> = (0..8000).map(|i| (PI * colour * path(i)).cos()).collect();
            let all = crossings(&laser);
            let found = steady(&all);
            prop_assert!(found.len() as f64 > path(7999) - path(0) - 12.0);
            let first = path(found[0].round() as usize).round();
            let even = at_crossings(&signal, found, 4.0);
            let error = rms(even.iter().enumerate().map(|(k, y)| y - (PI * colour * (first + k as f64 / 4.0)).cos()));
            prop_assert!(error < 3e-3, "{error}");
        }
    }

    #[test]
    fn uneven_positions_in_either_order_give_even_samples() {
        let positions: Vec<f64> = (0..500).rev().map(|i| 1.3 * f64::from(i) + 0.3 * f64::from(i).sin()).collect();
        let signal: Vec<f64> = positions.iter().map(|x| (x / 3.0).sin()).collect();
        let even = at_positions(&signal, &positions, None).unwrap();
        assert_eq!(even.spacing, 1.0);
        assert!(rms(even.values.iter().enumerate().map(|(i, y)| y - (i as f64 / 3.0).sin())) < 1e-3);
    }
}
