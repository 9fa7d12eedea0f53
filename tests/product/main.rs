//! The real binary, tried as a user would: on files, on pseudo-terminals and in a terminal emulator.
#![cfg(unix)]

mod batches;
mod console;
mod endurance;
mod files;
mod firmware;
mod judging;
mod manual;
mod methods;
mod mistakes;
mod peaks;
mod recordings;
mod rigs;
mod sandbox;
mod scripts;
mod spectra;
mod support;
mod terminal;
mod vendors;
