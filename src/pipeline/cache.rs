//! The last result of a computation, so that it is not made again from the same inputs.

use std::sync::Arc;

use crate::model::Result;

/// One result, with what it was made from.
#[derive(Debug)]
pub struct Cache<Key, Value> {
    last: Option<Entry<Key, Value>>,
}

#[derive(Debug)]
struct Entry<Key, Value> {
    key: Key,
    value: Arc<Value>,
}

impl<Key, Value> Default for Cache<Key, Value> {
    fn default() -> Self {
        Self { last: None }
    }
}

impl<Key: PartialEq, Value> Cache<Key, Value> {
    /// The last result if it was made from the same `key`, and else what `compute` makes of it.
    pub fn get(&mut self, key: Key, compute: impl FnOnce(&Key) -> Result<Value>) -> Result<Arc<Value>> {
        if let Some(last) = self.last.as_ref().filter(|last| last.key == key) {
            return Ok(Arc::clone(&last.value));
        }
        // The old result goes first, so that the new one can have its memory.
        self.last = None;
        let value = Arc::new(compute(&key)?);
        self.last = Some(Entry { key, value: Arc::clone(&value) });
        Ok(value)
    }
}
