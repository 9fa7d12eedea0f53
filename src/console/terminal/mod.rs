//! The user's end of the console: it passes keys to the host, and writes the host's frames to the terminal.

mod key_decoder;
mod relay;
mod start;
mod takeover;

pub use start::{attach, open_console};
