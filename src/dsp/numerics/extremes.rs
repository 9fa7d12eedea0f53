//! The lowest and highest value of any stretch of a trace, in a time that does not grow with it.

use std::ops::Range;

const FAN: usize = 32;
const NOTHING: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

/// Extremes of ever larger groups of a trace's values. NaN is passed over.
#[derive(Debug, Clone, Default)]
pub struct Extremes(Vec<Vec<(f64, f64)>>);

fn wider(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    (if b.0 < a.0 { b.0 } else { a.0 }, if b.1 > a.1 { b.1 } else { a.1 })
}

fn of_values(values: &[f64]) -> (f64, f64) {
    values.iter().map(|&value| (value, value)).fold(NOTHING, wider)
}

fn of_pairs(pairs: &[(f64, f64)]) -> (f64, f64) {
    pairs.iter().copied().fold(NOTHING, wider)
}

impl Extremes {
    pub fn of(values: &[f64]) -> Self {
        let mut levels = vec![values.chunks_exact(FAN).map(of_values).collect::<Vec<_>>()];
        while let Some(top) = levels.last().filter(|top| top.len() >= FAN) {
            levels.push(top.chunks_exact(FAN).map(of_pairs).collect());
        }
        Self(levels)
    }

    /// The extremes of `values[range]`, where `values` is what this was made of.
    pub fn within(&self, values: &[f64], mut range: Range<usize>) -> Option<crate::model::Interval> {
        let mut found = NOTHING;
        for level in 0..=self.0.len() {
            let part = |part: Range<usize>| {
                if level == 0 { of_values(&values[part]) } else { of_pairs(&self.0[level - 1][part]) }
            };
            let groups = range.start.div_ceil(FAN)..range.end / FAN;
            if groups.is_empty() || level == self.0.len() {
                found = wider(found, part(range));
                break;
            }
            found = wider(found, wider(part(range.start..groups.start * FAN), part(groups.end * FAN..range.end)));
            range = groups;
        }
        (found.0 <= found.1).then_some(crate::model::Interval { low: found.0, high: found.1 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{noise, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(64))]
        #[test]
        fn extremes_equal_those_of_a_plain_search(len in 1..40_000usize, a in 0.0..1.0f64, b in 0.0..1.0f64) {
            let mut values = noise(len as u64, len);
            values.iter_mut().step_by(7).for_each(|value| *value = f64::NAN);
            let range = (a.min(b) * len as f64) as usize..(a.max(b) * len as f64) as usize;
            let known = || values[range.clone()].iter().copied().filter(|value| value.is_finite());
            let plain = known().reduce(f64::min).zip(known().reduce(f64::max)).map(|(low, high)| crate::model::Interval { low, high });
            prop_assert_eq!(Extremes::of(&values).within(&values, range.clone()), plain);
        }
    }
}
