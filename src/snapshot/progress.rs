//! How far a live run or a replay has come.

use std::time::Duration;

use super::storage::Storage;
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
    /// The run of `record` has one, and a console's has none.
    pub schedule: Option<ScheduleProgress>,
    /// Whether the recorder has yet to do something that it was asked to.
    pub awaits_recorder: bool,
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

/// How far `record` has come with what it was given.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ScheduleProgress {
    /// The time until the next measurement, between two.
    pub next_in: Option<Duration>,
    pub is_done: bool,
}

/// Whether a recording that is followed is still being written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Following {
    Recorded,
    /// Its recorder has closed it.
    Finished,
    /// Its recorder has gone without closing it.
    CutOff,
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
    /// None unless the recording is followed as it grows.
    pub following: Option<Following>,
    /// How many times faster than it was recorded.
    pub speed: f64,
    /// Whether the file is still being indexed, or a seek is under way.
    pub busy: bool,
}
