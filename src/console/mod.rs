//! The console. It draws snapshots and sends commands, and computes nothing.
//!
//! | step | where |
//! |---|---|
//! | a key is read, and sent to the process that holds the run | `terminal`, `link`, `host` |
//! | the table of keys says what it asks for | `keys`, `action` |
//! | that changes the state, and may send the engine a command | `control`, `state` |
//! | the state is drawn | `screen`, from a `view` and the `widgets` around it |
//! | what has changed on the screen is sent back | `host`, `terminal` |
//!
//! docs/architecture.md shows how to add a view.

mod action;
mod binding;
mod control;
mod host;
mod input;
mod keys;
mod launch;
mod link;
mod page;
mod paths;
mod printed_frame;
mod prompt;
mod screen;
mod setting_list;
mod stall;
mod state;
mod terminal;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod ticks;
mod view;
mod viewport;
mod widgets;

pub use host::{Happening, Host, host_console, is_host_process};
pub use launch::Launch;
pub use link::{Farewell, RunningRun, RunningRuns};
pub use printed_frame::one_frame;
pub use stall::wait_unless_stalled;
pub use terminal::{attach, open_console};
