//! Following a reference laser's fringes, which mark even steps of path difference.

use crate::dsp::numerics::curves::{bisect, parabola_vertex};
use crate::dsp::numerics::interpolate::cubic;
use crate::dsp::numerics::statistics::{mean, median};
use crate::model::Interval;

/// The typical swing is the median over so many stretches of the channel.
const STRETCHES: usize = 64;
/// The fewest samples in one of them.
const MIN_STRETCH_LEN: usize = 16;
/// The fringe has turned once it has come back by this share of the recent swings.
const TURN_SHARE_OF_RECENT: f64 = 0.3;
/// It must also come back by this share of the typical swing, so that noise is not followed in a dropout.
const TURN_SHARE_OF_TYPICAL: f64 = 0.05;
/// How much the latest swing counts in the running mean of the recent ones.
const WEIGHT_OF_LATEST_SWING: f64 = 0.2;
/// The middle of the fringes is averaged over so many half fringes on each side.
const MIDDLE_REACH: usize = 4;
/// That middle is kept this share of a half fringe's swing away from both its ends.
const MIDDLE_MARGIN: f64 = 0.2;
/// So many halvings place a crossing to a millionth of a sample.
const HALVINGS: usize = 20;
/// The length of a half fringe over that of the one before, while the mirror moves steadily.
const STEADY_RATIOS: Interval = Interval { low: 0.5, high: 2.0 };

/// The fractional indices at which the laser's fringes cross their own middle: one a half fringe.
pub fn crossings(laser: &[f64]) -> Vec<f64> {
    let turns = turning_points(laser);
    let extremes: Vec<f64> =
        turns.iter().map(|&i| parabola_vertex(laser[i - 1], laser[i], laser[i + 1]).value).collect();
    let middles: Vec<f64> = extremes.array_windows().map(|[one, next]| one.midpoint(*next)).collect();
    let mut raw_crossings = Vec::with_capacity(middles.len());
    for (half_fringe, &[start, end]) in turns.array_windows().enumerate() {
        let reach = half_fringe.min(middles.len() - 1 - half_fringe).min(MIDDLE_REACH);
        let middle = mean(&middles[half_fringe - reach..=half_fringe + reach]);
        raw_crossings.push(crossing_between(laser, start, end, middle));
    }
    raw_crossings.array_windows().map(without_alternation).collect()
}

/// The longest run of `crossings` in which no fringe was missed and the mirror did not stop.
pub fn longest_steady_run(crossings: &[f64]) -> &[f64] {
    let mut breaks = vec![0];
    for (i, &[before, crossing, after]) in crossings.array_windows().enumerate() {
        let ratio = (after - crossing) / (crossing - before);
        if !STEADY_RATIOS.contains(ratio) || after <= crossing {
            breaks.push(i + 1);
        }
    }
    breaks.push(crossings.len());
    let runs = breaks.array_windows().map(|&[start, end]| &crossings[(start + 1).min(end)..end]);
    runs.max_by_key(|run| run.len()).unwrap_or_default()
}

/// The indices of the fringes' crests and troughs, in turn. A swing counts if it is a good part of the
/// recent ones, so the fringes may fade and their level drift.
fn turning_points(laser: &[f64]) -> Vec<usize> {
    let typical_swing = typical_swing(laser);
    let mut recent_swing = 0.5 * typical_swing;
    // 1 on the way up to a crest, and −1 on the way down to a trough.
    let mut direction = 1.0;
    let mut farthest = 0;
    let mut turns = vec![0];
    for (i, value) in laser.iter().enumerate() {
        let way_back = direction * (laser[farthest] - value);
        if way_back < 0.0 {
            farthest = i;
        } else if way_back > (TURN_SHARE_OF_RECENT * recent_swing).max(TURN_SHARE_OF_TYPICAL * typical_swing) {
            let last_turn = turns[turns.len() - 1];
            let latest_swing = (laser[farthest] - laser[last_turn]).abs();
            recent_swing += WEIGHT_OF_LATEST_SWING * (latest_swing - recent_swing);
            turns.push(farthest);
            farthest = i;
            direction = -direction;
        }
    }
    // The first two may be only where the channel begins.
    let has_both_neighbours = |i: &usize| (1..laser.len() - 1).contains(i);
    turns.into_iter().skip(2).filter(has_both_neighbours).collect()
}

/// From trough to crest.
fn typical_swing(laser: &[f64]) -> f64 {
    let swing_of = |stretch: &[f64]| {
        let highest = stretch.iter().copied().fold(f64::MIN, f64::max);
        let lowest = stretch.iter().copied().fold(f64::MAX, f64::min);
        highest - lowest
    };
    let stretch_len = (laser.len() / STRETCHES).max(MIN_STRETCH_LEN);
    let mut swings: Vec<f64> = laser.chunks(stretch_len).map(swing_of).collect();
    median(&mut swings)
}

/// The fractional index at which `laser` crosses `middle` between the turning points `start` and `end`.
fn crossing_between(laser: &[f64], start: usize, end: usize, middle: f64) -> f64 {
    let start_value = laser[start];
    let swing = Interval::between(start_value, laser[end]);
    let margin = MIDDLE_MARGIN * swing.width();
    let middle = middle.clamp(swing.low + margin, swing.high - margin);
    let is_before_crossing = |value: f64| (value - middle) * (start_value - middle) > 0.0;
    // Noise may cross several times; counting the samples that are still short of it averages those.
    let samples_before = laser[start..end].iter().filter(|value| is_before_crossing(**value)).count();
    let last_before = (start + samples_before.saturating_sub(1)) as f64;
    bisect(last_before, last_before + 1.0, HALVINGS, |place| is_before_crossing(cubic(laser, place)))
}

/// The middle one of five crossings. A middle level that is a little off moves crossings early and late
/// by turns, which would make ghost lines. This filter takes out just that alternation.
fn without_alternation(&[far_before, before, crossing, after, far_after]: &[f64; 5]) -> f64 {
    (10.0 * crossing + 4.0 * (before + after) - far_before - far_after) / 16.0
}
