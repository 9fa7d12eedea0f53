//! The threads, and what feeds them: source → recorder → pipeline → latest snapshot.

mod command;
mod download;
mod engine;
pub mod faults;
mod file_names;
pub mod run;
mod source;
mod stated_settings;
mod worker;

pub use command::Command;
pub use download::Download;
pub use engine::{Engine, EngineHandle};
pub use file_names::{free_name, recording_name_now, time_stamp};
pub use source::{Action, RecordTo, Target};
