//! Where the engine's scans come from: a sampler, a recording or a data file.

mod data_file;
mod interface;
mod live;
mod player;
mod replay_clock;
mod target;

pub use interface::{Action, NoSource, Source, SourceState};
pub use target::{RecordTo, Target};
