//! The threads, and what feeds them: source → recorder → pipeline → latest snapshot.

mod dataset;
mod engine;
pub mod run;
mod side;
mod snapshot;
mod source;

pub use dataset::{Dataset, Processed};
pub use engine::{Command, Engine, Remote};
pub use side::for_each_scan;
pub use snapshot::{Curve, Playback, Progress, Snapshot};
pub use source::{Action, Target};
