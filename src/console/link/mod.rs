//! The link between a terminal and the process that holds its run: the messages, and finding the runs.

mod channel;
mod messages;
mod running;

pub use channel::{Channel, MessageReader, MessageWriter};
pub use messages::{Farewell, PROTOCOL, Reply, Request, RunDescription, ScreenSize, Visit};
pub use running::{RunningRun, RunningRuns};
