//! Finding peaks that stand out from the noise, and reading their position, height, width and area.

use super::width::Flanks;
use crate::dsp::numerics::curves::{Vertex, parabola_vertex};
use crate::dsp::numerics::interpolate::bridged;
use crate::dsp::numerics::statistics::index_of_min;
use crate::dsp::spectrum::noise::noise_from_fourth_differences;
use crate::model::Axis;

/// How many times the local noise a peak must stand above the valleys beside it.
const SIGNIFICANCE: f64 = 9.0;
/// A prominence below this share of the height is the rounding of the arithmetic.
const ROUNDING: f64 = 1e-12;
/// Noise that is not known is estimated for blocks of so many points, from twice as many around each.
const NOISE_BLOCK_LEN: usize = 48;
/// The ground beside a peak reaches zero if it comes within this share of the peak's height.
const NEAR_ZERO: f64 = 0.02;

/// A band of a spectrum. Its position and width are in the unit of the axis.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Peak {
    pub position: f64,
    pub height: f64,
    pub fwhm: f64,
    pub area: f64,
    /// Only a peak that was fitted has them.
    pub errors: Option<StandardErrors>,
    /// How far it stands above the higher of the valleys that part it from higher ground.
    pub prominence: f64,
}

impl Peak {
    /// The columns of a peak table.
    pub const COLUMN_NAMES: [&str; 4] = ["position", "height", "fwhm", "area"];

    /// In the order of those columns.
    pub fn in_columns(&self) -> [f64; 4] {
        [self.position, self.height, self.fwhm, self.area]
    }
}

/// The standard error of each figure of a fitted peak, in that figure's unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StandardErrors {
    pub position: f64,
    pub height: f64,
    pub fwhm: f64,
    pub area: f64,
}

impl StandardErrors {
    pub fn times(self, factor: f64) -> Self {
        Self {
            position: self.position * factor,
            height: self.height * factor,
            fwhm: self.fwhm * factor,
            area: self.area * factor,
        }
    }

    /// In the order of [`Peak::COLUMN_NAMES`].
    pub fn in_columns(self) -> [f64; 4] {
        [self.position, self.height, self.fwhm, self.area]
    }
}

/// The peaks whose prominence is at least `threshold` of the greatest, in order. `noise_at` gives the
/// RMS noise at an index, if that is known. A peak whose top is in or beside a gap has no height, and is left out.
pub fn find_peaks(
    axis: &Axis,
    with_gaps: &[f64],
    noise_at: Option<&dyn Fn(usize) -> f64>,
    threshold: f64,
) -> Vec<Peak> {
    let Some(values) = bridged(with_gaps).filter(|values| values.len() >= 3) else {
        return Vec::new();
    };
    let terrain = Terrain::of(values);
    let mut tops = match noise_at {
        Some(noise_at) => terrain.significant_tops(noise_at),
        None => {
            let block_noise = noise_of_blocks(with_gaps);
            terrain.significant_tops(|index| block_noise[index / NOISE_BLOCK_LEN])
        }
    };
    tops.retain(|top| with_gaps[top - 1..=top + 1].iter().all(|value| value.is_finite()));
    let greatest_prominence = tops.iter().map(|top| terrain.prominence(*top)).fold(0.0, f64::max);
    tops.retain(|top| terrain.prominence(*top) >= threshold * greatest_prominence);

    let valleys = terrain.valleys_around(&tops);
    let mut peaks = Vec::with_capacity(tops.len());
    for (&top, &[first, last]) in tops.iter().zip(valleys.array_windows()) {
        let band = Band { axis, values: &terrain.values, first, top, last };
        peaks.push(band.read(terrain.ground_on_left[top], terrain.ground_on_right[top]));
    }
    peaks
}

fn noise_of_blocks(values: &[f64]) -> Vec<f64> {
    let noise_of_block = |block_start: usize| {
        let start = block_start.saturating_sub(NOISE_BLOCK_LEN / 2);
        let end = (block_start + NOISE_BLOCK_LEN * 3 / 2).min(values.len());
        noise_from_fourth_differences(&values[start..end], 1)
    };
    (0..values.len()).step_by(NOISE_BLOCK_LEN).map(noise_of_block).collect()
}

/// A spectrum without gaps, with what it takes to know the prominence of every point.
struct Terrain {
    values: Vec<f64>,
    /// For each point, the lowest value between it and higher ground, or the end, on its left.
    ground_on_left: Vec<f64>,
    /// The same on its right.
    ground_on_right: Vec<f64>,
}

/// Whether a point of just the same height counts as higher ground. It does so on one side only, so
/// that of several equal tops the first has the whole prominence.
#[derive(Clone, Copy, PartialEq)]
enum EqualHeight {
    IsHigher,
    IsLower,
}

/// A point that nothing has risen above since it was passed.
struct Ridge {
    height: f64,
    /// The lowest value between it and the ridge before.
    valley: f64,
}

/// For each point, the lowest value since the last higher ground, when the indices are walked in `order`.
fn lowest_since_higher_ground(values: &[f64], order: impl Iterator<Item = usize>, equal: EqualHeight) -> Vec<f64> {
    let mut lowest = vec![0.0; values.len()];
    let mut ridges: Vec<Ridge> = Vec::new();
    for i in order {
        let height = values[i];
        let is_lower =
            |ridge: &mut Ridge| ridge.height < height || (ridge.height == height && equal == EqualHeight::IsLower);
        let mut valley = height;
        while let Some(ridge) = ridges.pop_if(is_lower) {
            valley = valley.min(ridge.valley);
        }
        ridges.push(Ridge { height, valley });
        lowest[i] = valley;
    }
    lowest
}

impl Terrain {
    fn of(values: Vec<f64>) -> Self {
        let indices = 0..values.len();
        Self {
            ground_on_left: lowest_since_higher_ground(&values, indices.clone(), EqualHeight::IsHigher),
            ground_on_right: lowest_since_higher_ground(&values, indices.rev(), EqualHeight::IsLower),
            values,
        }
    }

    /// It is zero at every point that is not a maximum.
    fn prominence(&self, index: usize) -> f64 {
        self.values[index] - self.ground_on_left[index].max(self.ground_on_right[index])
    }

    /// The indices of the maxima that are neither noise nor rounding.
    fn significant_tops(&self, noise_at: impl Fn(usize) -> f64) -> Vec<usize> {
        let is_significant = |&index: &usize| {
            let prominence = self.prominence(index);
            prominence > ROUNDING * self.values[index].abs() && prominence > SIGNIFICANCE * noise_at(index)
        };
        (1..self.values.len() - 1).filter(is_significant).collect()
    }

    /// The indices of the first point, of the lowest between each two `tops`, and of the last point.
    fn valleys_around(&self, tops: &[usize]) -> Vec<usize> {
        let mut valleys = vec![0];
        for &[top, next_top] in tops.array_windows() {
            valleys.push(top + index_of_min(self.values[top..=next_top].iter().copied()));
        }
        valleys.push(self.values.len() - 1);
        valleys
    }
}

/// The part of a spectrum that belongs to one peak.
struct Band<'a> {
    axis: &'a Axis,
    /// The whole spectrum's.
    values: &'a [f64],
    /// The index of the valley before it.
    first: usize,
    /// The index of its highest point.
    top: usize,
    /// The index of the valley after it.
    last: usize,
}

impl Band<'_> {
    /// Width and area are taken above zero where the ground reaches it, and else above the higher ground.
    fn read(&self, ground_on_left: f64, ground_on_right: f64) -> Peak {
        let Vertex { offset, value: height } = self.summit();
        let position = self.position_at(self.top as f64 + offset);
        let higher_ground = ground_on_left.max(ground_on_right);
        let lower_ground = ground_on_left.min(ground_on_right);
        let base = if lower_ground.abs() < NEAR_ZERO * height { 0.0 } else { higher_ground };

        // Between close neighbours it may not fall halfway to its base, but it does to its own valleys.
        let higher_valley = self.values[self.first].max(self.values[self.last]);
        let fwhm = self
            .width_at(base.midpoint(height), position)
            .or_else(|| self.width_at(higher_valley.midpoint(height), position))
            .unwrap_or(self.axis.mean_step());
        Peak { position, height, fwhm, area: self.area_above(base), errors: None, prominence: height - higher_ground }
    }

    /// The vertex of the parabola through the top, or the middle of a top that is flat.
    fn summit(&self) -> Vertex {
        let top_value = self.values[self.top];
        let flat_steps = self.values[self.top..=self.last].iter().take_while(|value| **value == top_value).count() - 1;
        if flat_steps > 1 {
            Vertex { offset: flat_steps as f64 / 2.0, value: top_value }
        } else {
            parabola_vertex(self.values[self.top - 1], top_value, self.values[self.top + 1])
        }
    }

    /// The full width at `level`. If only one flank falls so far, it is twice that flank's distance from `centre`.
    fn width_at(&self, level: f64, centre: f64) -> Option<f64> {
        let level = level.min(self.values[self.top]);
        let flanks = Flanks::at_level(&self.values[self.first..=self.last], self.top - self.first, level);
        let half_width = |index: f64| (self.position_at(self.first as f64 + index) - centre).abs();
        match (flanks.left, flanks.right) {
            (Some(left), Some(right)) => Some(half_width(left) + half_width(right)),
            (Some(flank), None) | (None, Some(flank)) => Some(2.0 * half_width(flank)),
            (None, None) => None,
        }
    }

    /// By the trapezoid rule. What lies below the base counts only if that is zero, where it is noise that cancels.
    fn area_above(&self, base: f64) -> f64 {
        let height_at = |i: usize| if base == 0.0 { self.values[i] } else { (self.values[i] - base).max(0.0) };
        let trapezoid = |i: usize| height_at(i).midpoint(height_at(i + 1)) * (self.axis.at(i + 1) - self.axis.at(i));
        (self.first..self.last).map(trapezoid).sum()
    }

    /// The place on the axis of a fractional index.
    fn position_at(&self, index: f64) -> f64 {
        let left = (index as usize).min(self.axis.len() - 2);
        let step = self.axis.at(left + 1) - self.axis.at(left);
        self.axis.at(left) + step * (index - left as f64)
    }
}
