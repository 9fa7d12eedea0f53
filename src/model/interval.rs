//! A stretch of an axis, or a range of values.

/// The numbers from `low` to `high`, both included.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// The interval between two ends that are given in either order.
    pub fn between(one_end: f64, other_end: f64) -> Self {
        Self { low: one_end.min(other_end), high: one_end.max(other_end) }
    }

    /// The smallest interval that covers both. A NaN in `other` changes nothing.
    #[inline]
    pub fn covering(self, other: Self) -> Self {
        Self {
            low: if other.low < self.low { other.low } else { self.low },
            high: if other.high > self.high { other.high } else { self.high },
        }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}
