//! The real binary, tried as a user would: on files, on pseudo-terminals and in a terminal emulator.
#![cfg(unix)]

mod attach;
mod batches;
mod console;
#[cfg(target_os = "linux")]
mod disks;
mod endurance;
mod files;
mod firmware;
mod judging;
mod manual;
mod methods;
mod mistakes;
#[cfg(debug_assertions)]
mod panics;
mod peaks;
mod recorded;
mod recordings;
mod rigs;
mod sandbox;
mod schedules;
mod scripts;
mod slow_links;
mod spectra;
mod ssh;
mod support;
mod terminal;
mod vendors;
