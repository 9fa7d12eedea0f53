//! Faults of the program itself. A panic on any thread is noted, so that the run can be closed in good order.

use std::sync::{Mutex, PoisonError};

/// Why a recording ends after a panic.
pub const AFTER_A_FAULT: &str = "centerburst had a fault";

static FIRST_PANIC: Mutex<Option<String>> = Mutex::new(None);

/// From now on a panic prints nothing. Printing could abort on a dead terminal, or block on a stalled one.
pub fn note_panics() {
    std::panic::set_hook(Box::new(|panic| {
        FIRST_PANIC.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(panic.to_string());
    }));
}

pub fn has_panicked() -> bool {
    FIRST_PANIC.lock().unwrap_or_else(PoisonError::into_inner).is_some()
}

/// The words for the first panic since the last call, if there was one.
pub fn take_panic() -> Option<String> {
    let panic = FIRST_PANIC.lock().unwrap_or_else(PoisonError::into_inner).take()?;
    Some(format!("a fault in centerburst, which {panic}"))
}

/// For the tests of all this. In a debug build, it panics once the folder that `CENTERBURST_PANIC` names holds a file
/// called `place`, and removes that file.
pub fn panic_if_asked(place: &str) {
    if cfg!(debug_assertions)
        && let Some(folder) = std::env::var_os("CENTERBURST_PANIC")
        && std::fs::remove_file(std::path::Path::new(&folder).join(place)).is_ok()
    {
        panic!("a test asked for it in the {place}");
    }
}
