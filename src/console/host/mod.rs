//! The process that holds a run and its console. Terminals come and go, and nothing here ever waits for one.
//!
//! A console's host is a process of its own, which the command that the user typed starts. `record` is its own host.

mod console_process;
mod description;
mod peers;
mod serve;
mod viewer;
mod visit;

pub use console_process::{host_console, is_host_process, spawn_host};
pub use serve::{Happening, Host};
