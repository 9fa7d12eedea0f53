//! The lowest and highest value of any stretch of a trace, in a time that does not grow with it.

use std::ops::Range;

use crate::model::Interval;

/// How many entries of one level make one of the next.
const GROUP_SIZE: usize = 32;
/// The extremes of no values at all. Any value replaces both.
const EMPTY: Interval = Interval { low: f64::INFINITY, high: f64::NEG_INFINITY };

/// Extremes of ever larger groups of a trace's values. NaN is passed over.
#[derive(Debug, Clone, Default)]
pub struct Extremes {
    /// The first level has an entry for each whole group of values, and each later level one for each
    /// whole group of the level before.
    levels: Vec<Vec<Interval>>,
}

fn extremes_of_values(values: &[f64]) -> Interval {
    values.iter().map(|&value| Interval { low: value, high: value }).fold(EMPTY, Interval::covering)
}

fn extremes_of_groups(groups: &[Interval]) -> Interval {
    groups.iter().copied().fold(EMPTY, Interval::covering)
}

impl Extremes {
    pub fn of(values: &[f64]) -> Self {
        let first_level: Vec<Interval> = values.chunks_exact(GROUP_SIZE).map(extremes_of_values).collect();
        let mut levels = vec![first_level];
        while let Some(coarsest) = levels.last().filter(|level| level.len() >= GROUP_SIZE) {
            let next_level = coarsest.chunks_exact(GROUP_SIZE).map(extremes_of_groups).collect();
            levels.push(next_level);
        }
        Self { levels }
    }

    /// The extremes of `values[range]`, where `values` is what this was made of. `None` if it holds no number.
    pub fn within(&self, values: &[f64], mut range: Range<usize>) -> Option<Interval> {
        let mut found = EMPTY;
        // At each depth only the two ragged ends are searched. The whole groups between are left to the next.
        for depth in 0..=self.levels.len() {
            let search = |part: Range<usize>| match depth {
                0 => extremes_of_values(&values[part]),
                _ => extremes_of_groups(&self.levels[depth - 1][part]),
            };
            let whole_groups = range.start.div_ceil(GROUP_SIZE)..range.end / GROUP_SIZE;
            if whole_groups.is_empty() || depth == self.levels.len() {
                found = found.covering(search(range));
                break;
            }
            let before_groups = search(range.start..whole_groups.start * GROUP_SIZE);
            let after_groups = search(whole_groups.end * GROUP_SIZE..range.end);
            found = found.covering(before_groups.covering(after_groups));
            range = whole_groups;
        }
        (found.low <= found.high).then_some(found)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{noise, seeded};

    fn plain_search(values: &[f64]) -> Option<Interval> {
        let numbers = values.iter().copied().filter(|value| value.is_finite());
        Some(Interval { low: numbers.clone().reduce(f64::min)?, high: numbers.reduce(f64::max)? })
    }

    proptest! {
        #![proptest_config(seeded(64))]
        #[test]
        fn extremes_equal_those_of_a_plain_search(
            len in 1..40_000usize,
            one_end in 0.0..1.0f64,
            other_end in 0.0..1.0f64,
        ) {
            let mut values = noise(len as u64, len);
            for value in values.iter_mut().step_by(7) {
                *value = f64::NAN;
            }
            let shares = Interval::between(one_end, other_end);
            let range = (shares.low * len as f64) as usize..(shares.high * len as f64) as usize;
            let found = Extremes::of(&values).within(&values, range.clone());
            prop_assert_eq!(found, plain_search(&values[range]));
        }
    }
}
