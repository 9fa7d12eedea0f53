//! What the screen is shown: plain data, made from results on the engine's thread.

mod compute;
mod curve;
mod moment;
mod notice;
mod progress;
mod readouts;
mod storage;

pub use curve::Curve;
pub use moment::{ShownSpectrum, Snapshot, SourceInfo};
pub use notice::Notice;
pub use progress::{DownloadProgress, Following, Playback, Progress, RunStatus, ScheduleProgress};
pub use readouts::{CompareWith, Detail, Readouts, Topic, ViewRequest};
pub use storage::{DiskAlarm, Fallback, Storage};
