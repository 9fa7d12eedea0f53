//! The console. It draws snapshots and sends commands, and computes nothing.
//!
//! | step | where |
//! |---|---|
//! | a key is read | `terminal` |
//! | the table of keys says what it asks for | `keys`, `action` |
//! | that changes the state, and may send the engine a command | `control`, `state` |
//! | the state is drawn | `screen`, from a `view` and the `widgets` around it |
//!
//! docs/architecture.md shows how to add a view.

mod action;
mod binding;
mod control;
mod keys;
mod launch;
mod page;
mod paths;
mod printed_frame;
mod prompt;
mod screen;
mod setting_list;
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

pub use launch::Launch;
pub use printed_frame::one_frame;
pub use terminal::run;
