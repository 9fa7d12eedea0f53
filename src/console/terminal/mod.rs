//! The console on a real terminal: its threads, and the terminal's modes.

mod frame_loop;
mod run;
mod takeover;

pub use run::run;
