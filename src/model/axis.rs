//! The x values of a trace, which cost no memory when they are evenly spaced.

use std::ops::Range;
use std::sync::Arc;

/// The x values of a trace. Those of a [`Spectrum`](super::Spectrum) rise; a file may store them falling.
#[derive(Debug, Clone, PartialEq)]
pub enum Axis {
    Even { first: f64, last: f64, len: usize },
    Listed(Arc<[f64]>),
}

impl Axis {
    /// `len` points from `first`, `step` apart.
    pub fn stepped(first: f64, step: f64, len: usize) -> Self {
        Self::Even { first, last: first + step * len.saturating_sub(1) as f64, len }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Even { len, .. } => *len,
            Self::Listed(values) => values.len(),
        }
    }

    pub fn at(&self, index: usize) -> f64 {
        match *self {
            Self::Even { last, len, .. } if index + 1 == len => last,
            Self::Even { first, .. } => first + self.mean_step() * index as f64,
            Self::Listed(ref values) => values[index],
        }
    }

    pub fn first(&self) -> f64 {
        self.at(0)
    }

    pub fn last(&self) -> f64 {
        self.at(self.len() - 1)
    }

    pub fn mean_step(&self) -> f64 {
        let span = match self {
            Self::Even { first, last, .. } => last - first,
            Self::Listed(values) => values[values.len() - 1] - values[0],
        };
        span / (self.len().max(2) - 1) as f64
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator + '_ {
        (0..self.len()).map(|index| self.at(index))
    }

    /// Whether the points lie on an even grid, to the rounding of a text file.
    pub fn is_even(&self) -> bool {
        let first = self.first();
        let step = self.mean_step();
        let on_grid = |(i, x): (usize, f64)| (x - first - step * i as f64).abs() <= 0.01 * step.abs();
        matches!(self, Self::Even { .. }) || self.iter().enumerate().all(on_grid)
    }

    /// How many points of a rising axis lie below `x`.
    pub fn count_below(&self, x: f64) -> usize {
        match self {
            Self::Even { first, len, .. } => {
                let mut count = (((x - first) / self.mean_step()).floor() as usize).min(*len);
                while count < *len && self.at(count) < x {
                    count += 1;
                }
                count
            }
            Self::Listed(values) => values.partition_point(|value| *value < x),
        }
    }

    /// The points of a rising axis from `low` to `high`, with ends that only rounding puts outside.
    pub fn between(&self, low: f64, high: f64) -> Range<usize> {
        let slack = (1e-6 * self.mean_step()).min(1e-9 * high.abs()).max(f64::MIN_POSITIVE);
        self.count_below(low - slack)..self.count_below(high + slack)
    }

    /// The index of the point of a rising axis that is nearest to `x`.
    pub fn nearest(&self, x: f64) -> usize {
        let above = self.count_below(x).min(self.len() - 1);
        let below = above.saturating_sub(1);
        if x - self.at(below) < self.at(above) - x { below } else { above }
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        match self {
            Self::Even { .. } => {
                Self::Even { first: self.at(range.start), last: self.at(range.end - 1), len: range.len() }
            }
            Self::Listed(values) => Self::Listed(values[range].into()),
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        match *self {
            Self::Even { first, last, len } => Self::Even { first: first * factor, last: last * factor, len },
            Self::Listed(_) => Self::Listed(self.iter().map(|x| x * factor).collect()),
        }
    }

    pub fn reversed(&self) -> Self {
        match *self {
            Self::Even { first, last, len } => Self::Even { first: last, last: first, len },
            Self::Listed(_) => Self::Listed(self.iter().rev().collect()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_points_from_4000_to_400_step_by_900_with_exact_ends() {
        let axis = Axis::Even { first: 4000.0, last: 400.0, len: 5 };
        assert_eq!(axis.iter().collect::<Vec<_>>(), [4000.0, 3100.0, 2200.0, 1300.0, 400.0]);
    }

    #[test]
    fn a_range_includes_both_its_ends() {
        let axis = Axis::stepped(0.0, 0.1, 101);
        assert_eq!(axis.between(0.3, 0.7), 3..8);
        assert_eq!(axis.between(-5.0, f64::INFINITY), 0..101);
        assert_eq!(axis.nearest(0.26), 3);
    }
}
