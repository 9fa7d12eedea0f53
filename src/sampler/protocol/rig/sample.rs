//! One sample from a rig, with its numbers sorted by what the setting `columns` says they are.

use crate::model::Channels;
use crate::settings::Column;

/// The top of a four-bit counter. A smaller one that returns to zero is taken to have lost samples.
const SMALLEST_COUNTER_TOP: f64 = 15.0;

/// The values are in the rig's own units. A column that the rig does not have is 0.
#[derive(Debug, Clone, Copy, Default)]
pub struct RigSample {
    /// The detector's value.
    pub signal: f64,
    /// The reference laser's value.
    pub reference: f64,
    /// Where the mirror's stage is.
    pub position: f64,
    /// A counter that rises by one from sample to sample.
    pub sequence: f64,
    /// A number that changes from scan to scan.
    pub scan: f64,
}

impl RigSample {
    pub fn from_columns(columns: &[Column], numbers: impl Iterator<Item = f64>) -> Self {
        let mut sample = Self::default();
        for (column, number) in columns.iter().zip(numbers) {
            match column {
                Column::Signal => sample.signal = number,
                Column::Reference => sample.reference = number,
                Column::Position => sample.position = number,
                Column::Sequence => sample.sequence = number,
                Column::Scan => sample.scan = number,
                Column::Skip => {}
            }
        }
        sample
    }

    pub fn is_finite(&self) -> bool {
        [self.signal, self.reference, self.position, self.sequence, self.scan].iter().all(|value| value.is_finite())
    }

    /// Whether its counter comes next after that of `previous`, perhaps by wrapping round.
    pub fn follows(&self, previous: &Self) -> bool {
        let before = previous.sequence;
        let is_all_ones = before >= SMALLEST_COUNTER_TOP && (before as u64).saturating_add(1).is_power_of_two();
        // Such as 255 to 0, and 127 to −128.
        let wraps_unsigned = self.sequence == 0.0 && is_all_ones;
        let wraps_signed = self.sequence == -before - 1.0;
        self.sequence == before + 1.0 || wraps_unsigned || wraps_signed
    }

    /// Adds the values that a scan keeps to its interleaved `values`.
    pub fn append_to(&self, values: &mut Vec<f64>, channels: Channels) {
        values.push(self.signal);
        if channels.reference {
            values.push(self.reference);
        }
        if channels.position {
            values.push(self.position);
        }
    }
}
