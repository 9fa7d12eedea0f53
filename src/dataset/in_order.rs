//! Handing on, in their order, results that several threads make.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::model::{Error, Result};

/// How many results a thread may be ahead of the one that is due.
const MAX_LEAD: usize = 6;

struct Queue<T> {
    /// The index of the next result to hand on.
    due: usize,
    /// Those that came before their turn.
    waiting: BTreeMap<usize, T>,
}

/// Whichever thread brings the result that is due hands on all that are ready, while the others go on.
pub struct InOrder<T, Receive> {
    queue: Mutex<Queue<T>>,
    has_advanced: Condvar,
    receive: Mutex<Receive>,
    /// The receiver's first error, after which it gets nothing more.
    failure: OnceLock<Error>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T, Receive: FnMut(T) -> Result<()>> InOrder<T, Receive> {
    pub fn new(receive: Receive) -> Self {
        Self {
            queue: Mutex::new(Queue { due: 0, waiting: BTreeMap::new() }),
            has_advanced: Condvar::new(),
            receive: Mutex::new(receive),
            failure: OnceLock::new(),
        }
    }

    /// Every index from 0 must come, or the later ones wait for ever.
    pub fn deliver(&self, index: usize, result: T) {
        let is_too_early = |queue: &mut Queue<T>| index > queue.due + MAX_LEAD;
        let mut queue =
            self.has_advanced.wait_while(locked(&self.queue), is_too_early).unwrap_or_else(PoisonError::into_inner);
        queue.waiting.insert(index, result);
        let mut due = queue.due;
        while let Some(result) = queue.waiting.remove(&due) {
            drop(queue);
            self.hand_on(result);
            due += 1;
            queue = locked(&self.queue);
            queue.due = due;
            self.has_advanced.notify_all();
        }
    }

    fn hand_on(&self, result: T) {
        if self.failure.get().is_none()
            && let Err(error) = locked(&self.receive)(result)
        {
            self.failure.get_or_init(|| error);
        }
    }

    /// Fails if the receiver has.
    pub fn check(&self) -> Result<()> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }
}
