//! The journals of runs that are over, which wait to be recovered.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::copier::JournalCopier;
use super::folders::{journal_roots, sorted_entries};
use crate::acquisition::file_names::{TIME_STAMP_LEN, recording_name};
use crate::model::{Error, Event, Result};
use crate::recording::{Reader, Writer};

/// What they may take together before the oldest go.
const MAX_TOTAL_BYTES: u64 = 2_000_000_000;

#[derive(Debug, Clone, PartialEq)]
pub struct AbandonedJournal {
    folder: PathBuf,
    pub bytes: u64,
}

fn segment_has_samples(segment: &Path) -> Result<bool> {
    let mut reader = Reader::open(segment)?;
    while let Some(timed) = reader.next()? {
        if matches!(timed.event, Event::Samples(_)) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl AbandonedJournal {
    /// The journal in `folder`, unless its run is still under way.
    pub(super) fn in_folder(folder: PathBuf) -> Option<Self> {
        let segments = sorted_entries(&folder);
        // The run that writes a journal holds a lock on its last segment.
        let last_segment = File::open(segments.last()?).ok()?;
        last_segment.try_lock().ok()?;
        let sizes = segments.iter().filter_map(|path| fs::metadata(path).ok()).map(|metadata| metadata.len());
        Some(Self { bytes: sizes.sum(), folder })
    }

    /// All of them, newest first. Empty ones are removed, and so are the oldest once they are over the limit together.
    pub fn all() -> Vec<Self> {
        let folders = journal_roots().flat_map(|root| sorted_entries(&root));
        let mut found: Vec<Self> = folders.filter_map(Self::in_folder).collect();
        found.sort_by_key(|journal| Reverse(journal.time_stamp()));
        let mut remaining = Vec::new();
        let mut newer_bytes = 0;
        for journal in found {
            let is_worth_keeping = newer_bytes <= MAX_TOTAL_BYTES && journal.has_samples();
            newer_bytes += journal.bytes;
            if is_worth_keeping || journal.discard().is_err() {
                remaining.push(journal);
            }
        }
        remaining
    }

    /// What cannot be read is taken to hold samples, so that it is never removed as empty.
    fn has_samples(&self) -> bool {
        sorted_entries(&self.folder).iter().any(|segment| segment_has_samples(segment).unwrap_or(true))
    }

    /// When the run began, in UTC.
    pub fn time_stamp(&self) -> String {
        self.folder.file_name().unwrap_or_default().to_string_lossy().chars().take(TIME_STAMP_LEN).collect()
    }

    /// Makes a recording of it, at `path` or under a new name in the working folder, and then removes it.
    pub fn recover(&self, path: Option<PathBuf>, force: bool) -> Result<PathBuf> {
        let path = path.unwrap_or_else(|| recording_name("run", &self.time_stamp()));
        let mut writer = Writer::create(&path, force)?;
        JournalCopier::of(&self.folder).copy(&mut writer, None)?;
        writer.finish()?;
        self.discard()?;
        Ok(path)
    }

    pub fn discard(&self) -> Result<()> {
        fs::remove_dir_all(&self.folder).map_err(|cause| Error::io("remove", &self.folder, &cause))
    }
}
