//! The history of something that can change during a run, such as the instrument or the settings.

#[derive(Debug, Clone)]
struct Change<T> {
    /// The number of scans that had ended when it was made.
    place: u64,
    value: T,
}

/// Every change, in order.
#[derive(Debug, Clone, Default)]
pub struct Changes<T> {
    changes: Vec<Change<T>>,
}

impl<T: Clone + Default + PartialEq> Changes<T> {
    fn is_latest(&self, value: &T) -> bool {
        self.changes.last().is_some_and(|latest| latest.value == *value)
    }

    /// Adds `value`, unless it is in force already.
    pub fn add(&mut self, place: u64, value: T) {
        if !self.is_latest(&value) {
            self.changes.push(Change { place, value });
        }
    }

    /// As [`Self::add`], but forgets an earlier change at the same place, which no scan was measured with.
    pub fn add_or_replace(&mut self, place: u64, value: T) {
        if !self.is_latest(&value) {
            self.changes.pop_if(|latest| latest.place == place);
            self.changes.push(Change { place, value });
        }
    }

    /// The value in force at `place`. The first one counts from the start.
    pub fn at(&self, place: u64) -> T {
        let made_by_then = self.changes.partition_point(|change| change.place <= place);
        let in_force = self.changes.get(made_by_then.saturating_sub(1));
        in_force.map(|change| change.value.clone()).unwrap_or_default()
    }
}
