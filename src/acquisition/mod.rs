//! The threads, and what feeds them: source → recorder → pipeline → latest snapshot.

mod dataset;
mod download;
mod each;
mod engine;
mod extras;
pub mod run;
mod side;
mod signals;
mod slit_file;
mod snapshot;
mod source;
mod vendor;

pub use dataset::{Dataset, Processed, table_of};
pub use download::Download;
pub use engine::{Command, Engine, Remote};
pub use extras::{Detail, Other, Topic, Wants};
pub use side::{for_each_scan, read_document};
pub use signals::Signals;
pub use slit_file::SlitFile;
pub use snapshot::{Curve, Playback, Progress, Snapshot};
pub use source::{Action, Target};
