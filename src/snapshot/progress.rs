//! How far a live run or a replay has come.

use std::path::PathBuf;

use crate::sampler::LinkStatus;

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Progress {
    Live(Box<RunStatus>),
    Replay(Playback),
    /// A data file, or nothing at all, has none.
    #[default]
    None,
}

/// How a live run is doing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RunStatus {
    pub link: LinkStatus,
    pub storage: Storage,
    /// How many measurements have reached their limit.
    pub finished_measurements: u32,
    /// While the sampler's stored scans are being fetched.
    pub download: Option<DownloadProgress>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DownloadProgress {
    /// The scans that have been fetched.
    pub fetched: usize,
    /// The scans that the sampler holds.
    pub stored: usize,
}

/// Where the scans are going.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Storage {
    /// The recording that the user asked for; without one, the scans go to the journal.
    pub file: Option<PathBuf>,
    pub bytes: u64,
    /// Whether the journal has begun to drop its oldest scans.
    pub wrapped: bool,
    /// Why nothing is reaching the disk.
    pub alarm: Option<String>,
}

/// Where a replay is.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Playback {
    /// The scans that have been played.
    pub scans_played: u64,
    /// The scans that have been found so far.
    pub scans: u64,
    /// The measurement that is playing, counted from 1.
    pub measurement: usize,
    /// The measurements that have been found so far.
    pub measurements: usize,
    pub playing: bool,
    /// Whether the recording is still being written, and is followed as it grows.
    pub following: bool,
    /// How many times faster than it was recorded.
    pub speed: f64,
    /// Whether the file is still being indexed, or a seek is under way.
    pub busy: bool,
}
