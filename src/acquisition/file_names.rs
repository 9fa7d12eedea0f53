//! Names for the files that the user has not named.

use std::path::PathBuf;
use std::time::SystemTime;

/// The length of a [`time_stamp`].
pub const TIME_STAMP_LEN: usize = "20260131-235959".len();

/// A time as a part of a file's name: UTC, to the second.
pub fn time_stamp(time: SystemTime) -> String {
    humantime::format_rfc3339_seconds(time).to_string().replace([':', '-', 'Z'], "").replace('T', "-")
}

/// `stem` in the working folder, with a number if that name is taken.
pub fn free_name(stem: &str, extension: &str) -> PathBuf {
    let plain = PathBuf::from(format!("{stem}.{extension}"));
    let numbered = (2..10_000).map(|number| PathBuf::from(format!("{stem}-{number}.{extension}")));
    std::iter::once(plain.clone()).chain(numbered).find(|path| !path.exists()).unwrap_or(plain)
}

/// A free name such as `run-20260131-235959.mcap`, for a recording that began at the time of `stamp`.
pub fn recording_name(prefix: &str, stamp: &str) -> PathBuf {
    free_name(&format!("{prefix}-{stamp}"), "mcap")
}

/// The same for one that begins now.
pub fn recording_name_now(prefix: &str) -> PathBuf {
    recording_name(prefix, &time_stamp(SystemTime::now()))
}
