//! Files that are only half written, which must not stay behind if a signal ends the program.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;

use signal_hook::flag::register_usize;
use signal_hook::low_level::emulate_default_handler;

use super::signals::Signals;
use super::system;

const POLL_INTERVAL: Duration = Duration::from_millis(10);

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While this lives, its file is removed if Ctrl-C, SIGTERM or a hang-up ends the program.
#[derive(Debug)]
pub struct Unfinished {
    path: PathBuf,
}

impl Unfinished {
    /// Has `create` make the file at `path`, such that no signal comes between that and knowing of it.
    pub fn create<T>(path: &Path, create: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<(T, Self)> {
        static WATCH: Once = Once::new();
        // A command that catches signals itself ends in its own time, and finishes its files first.
        if !Signals::are_caught() {
            WATCH.call_once(watch_for_signals);
        }
        let mut paths = paths();
        let file = create(path)?;
        paths.push(path.into());
        Ok((file, Self { path: path.into() }))
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        paths().retain(|path| *path != self.path);
    }
}

/// From now on, a signal removes the files and then does what it would have done.
fn watch_for_signals() {
    let received = Arc::new(AtomicUsize::new(0));
    let watched = Arc::clone(&received);
    let watch = move || {
        while watched.load(Ordering::Relaxed) == 0 {
            std::thread::sleep(POLL_INTERVAL);
        }
        // The lock is kept, so that no other file is begun.
        let paths = paths();
        for path in paths.iter() {
            let _ = std::fs::remove_file(path);
        }
        let _ = emulate_default_handler(watched.load(Ordering::Relaxed) as i32);
    };
    if std::thread::Builder::new().name("signals".into()).spawn(watch).is_ok() {
        for signal in system::ending_signals() {
            let _ = register_usize(signal, Arc::clone(&received), signal as usize);
        }
    }
}
