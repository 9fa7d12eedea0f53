//! Where the engine's scans come from: a sampler, a recording or a data file.

mod catch_up;
mod data_file;
mod interface;
mod live;
mod player;
mod recorder_watch;
mod replay_clock;
mod target;

pub use interface::{Action, NoSource, RecordTo, Source, SourceState};
pub use live::Live;
pub use target::Target;
