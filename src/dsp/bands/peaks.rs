//! Finding peaks that stand out from the noise, and reading their position, height, width and area.

use crate::dsp::numerics::curves::vertex;
use crate::dsp::numerics::statistics::median;
use crate::model::Axis;

/// How many times the local noise a peak must stand above the valleys beside it.
const SIGNIFICANCE: f64 = 9.0;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Peak {
    pub position: f64,
    pub height: f64,
    pub fwhm: f64,
    pub area: f64,
    /// The standard errors of those four, if they come from a fit.
    pub errors: Option<[f64; 4]>,
    /// How far it stands above the higher of the valleys that part it from higher ground.
    pub prominence: f64,
}

/// The fractional indices on each side of `top` at which `values` fall to `level`.
fn crossings(values: &[f64], top: usize, level: f64) -> [Option<f64>; 2] {
    let share = |inner: usize, outer: usize| (values[inner] - level) / (values[inner] - values[outer]);
    let left = (0..top).rev().find(|i| values[*i] < level).map(|i| (i + 1) as f64 - share(i + 1, i));
    [left, (top + 1..values.len()).find(|i| values[*i] < level).map(|i| (i - 1) as f64 + share(i - 1, i))]
}

/// The width in points, at `level`, of the peak at `top`.
pub fn width_at(values: &[f64], top: usize, level: f64) -> Option<f64> {
    let [left, right] = crossings(values, top, level);
    Some(right? - left?)
}

/// The RMS noise, from the median of fourth differences `lag` apart, which smooth lines hardly touch.
pub fn noise_of(values: &[f64], lag: usize) -> f64 {
    let starts = (0..values.len().saturating_sub(4 * lag)).step_by(lag);
    let bend = |i: usize| {
        [1.0, -4.0, 6.0, -4.0, 1.0]
            .iter()
            .enumerate()
            .map(|(j, weight)| weight * values[i + j * lag])
            .sum::<f64>()
            .abs()
    };
    let mut bends: Vec<f64> = starts.map(bend).filter(|bend| *bend > 0.0).collect();
    if bends.len() < 12 { 0.0 } else { median(&mut bends) / (0.6745 * 70f64.sqrt()) }
}

/// For each of `tops`, the lowest value before higher ground or the end, going the way of `order`.
fn lows(values: &[f64], order: impl Iterator<Item = usize>, ties_are_higher: bool) -> Vec<f64> {
    let (mut lows, mut ridges) = (vec![0.0; values.len()], Vec::<(f64, f64)>::new());
    for i in order {
        let mut low = values[i];
        while let Some((_, valley)) =
            ridges.pop_if(|ridge| ridge.0 < values[i] || ridge.0 == values[i] && !ties_are_higher)
        {
            low = low.min(valley);
        }
        ridges.push((values[i], low));
        lows[i] = low;
    }
    lows
}

fn x_at(axis: &Axis, index: f64) -> f64 {
    let left = (index as usize).min(axis.len() - 2);
    axis.at(left) + (axis.at(left + 1) - axis.at(left)) * (index - left as f64)
}

/// Width and area are taken above zero where the ground reaches it, and else above the higher valley.
fn read(axis: &Axis, values: &[f64], top: usize, valleys: [usize; 2], lows: [f64; 2]) -> Peak {
    let flat = values[top..=valleys[1]].iter().take_while(|value| **value == values[top]).count() - 1;
    let (shift, height) =
        if flat > 1 { (flat as f64 / 2.0, values[top]) } else { vertex(values[top - 1], values[top], values[top + 1]) };
    let (shoulder, position) = (lows[0].max(lows[1]), x_at(axis, top as f64 + shift));
    let base = if lows[0].min(lows[1]).abs() < 0.02 * height { 0.0 } else { shoulder };
    let own = &values[valleys[0]..=valleys[1]];
    let half_widths = |base: f64| {
        let found = crossings(own, top - valleys[0], base.midpoint(height).min(values[top]));
        found.map(|index| index.map(|index| (x_at(axis, valleys[0] as f64 + index) - position).abs()))
    };
    let fwhm = [base, own[0].max(own[own.len() - 1])].into_iter().find_map(|base| match half_widths(base) {
        [Some(left), Some(right)] => Some(left + right),
        [left, right] => left.or(right).map(|half| 2.0 * half),
    });
    let above = |i: usize| if base == 0.0 { values[i] } else { (values[i] - base).max(0.0) };
    let area = (valleys[0]..valleys[1]).map(|i| above(i).midpoint(above(i + 1)) * (axis.at(i + 1) - axis.at(i))).sum();
    Peak { position, height, fwhm: fwhm.unwrap_or(axis.mean_step()), area, errors: None, prominence: height - shoulder }
}

/// The peaks whose prominence is at least `threshold` of the greatest, in order. `noise` gives the
/// RMS noise at an index, if that is known. A peak whose top is in or beside a gap has no height, and is left out.
pub fn find_peaks(axis: &Axis, marked: &[f64], noise: Option<&dyn Fn(usize) -> f64>, threshold: f64) -> Vec<Peak> {
    let Some(values) = crate::dsp::numerics::interpolate::bridged(marked).filter(|values| values.len() >= 3) else {
        return Vec::new();
    };
    let (len, block) = (values.len(), 48);
    let around =
        |index: usize| &marked[(index * block).saturating_sub(block / 2)..(index * block + block * 3 / 2).min(len)];
    let local: Vec<f64> =
        (0..len.div_ceil(block)).filter(|_| noise.is_none()).map(|index| noise_of(around(index), 1)).collect();
    let noise = |i: usize| noise.map_or_else(|| local[i / block], |noise| noise(i));
    let (left, right) = (lows(&values, 0..len, true), lows(&values, (0..len).rev(), false));
    let prominence = |i: usize| values[i] - left[i].max(right[i]);
    let stands_out = |i: &usize| prominence(*i) > 1e-12 * values[*i].abs() && prominence(*i) > SIGNIFICANCE * noise(*i);
    let mut tops: Vec<usize> = (1..len - 1)
        .filter(stands_out)
        .filter(|i| marked[i - 1..=i + 1].iter().all(|value| value.is_finite()))
        .collect();
    let greatest = tops.iter().map(|top| prominence(*top)).fold(0.0, f64::max);
    tops.retain(|top| prominence(*top) >= threshold * greatest);
    let lowest = |from: usize, to: usize| {
        from + crate::dsp::numerics::statistics::index_of_max(values[from..=to].iter().map(|value| -value))
    };
    let inner = tops.array_windows().map(|&[a, b]| lowest(a, b));
    let valleys: Vec<usize> = [0].into_iter().chain(inner).chain([len - 1]).collect();
    tops.iter()
        .zip(valleys.array_windows())
        .map(|(&top, &valleys)| read(axis, &values, top, valleys, [left[top], right[top]]))
        .collect()
}
