//! The journals of runs that are over, which wait to be recovered.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::continuation::Continuation;
use super::copier::JournalCopier;
use super::folders::{entries, journal_roots, segments_in};
use crate::acquisition::file_names::{TIME_STAMP_LEN, recording_name};
use crate::model::{Error, Event, Result, TimedEvent};
use crate::recording::{CUT_OFF, Index, Lineage, Reader, ScanMark, Writer};

/// What those that nobody asked to record may take together before the oldest go.
const MAX_TOTAL_BYTES: u64 = 2_000_000_000;

#[derive(Debug, Clone, PartialEq)]
pub struct AbandonedJournal {
    /// One for each disk that it is on, all of one name.
    folders: Vec<PathBuf>,
    pub bytes: u64,
}

/// Where a journal's scans have gone.
pub enum Recovered {
    /// To the end of the recording whose disk had refused them.
    AddedTo(PathBuf),
    KeptAs(PathBuf),
}

impl std::fmt::Display for Recovered {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::AddedTo(path) => write!(out, "added to {}", path.display()),
            Self::KeptAs(path) => write!(out, "kept as {}", path.display()),
        }
    }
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
    /// The journal in `folders`, unless its run is still under way.
    pub(super) fn in_folders(mut folders: Vec<PathBuf>) -> Option<Self> {
        folders.retain(|folder| folder.exists());
        let segments = segments_in(&folders);
        // The run that writes a journal holds a lock on its last segment, or on the one before while it tries a new one.
        for segment in segments.iter().rev().take(2) {
            File::open(segment).ok()?.try_lock().ok()?;
        }
        let sizes = segments.iter().filter_map(|path| fs::metadata(path).ok()).map(|metadata| metadata.len());
        (!segments.is_empty()).then(|| Self { bytes: sizes.sum(), folders })
    }

    /// All of them, newest first. Empty ones are removed, and so are the oldest once they are over the limit together.
    pub fn all() -> Vec<Self> {
        let mut by_name: BTreeMap<_, Vec<PathBuf>> = BTreeMap::new();
        for folder in journal_roots().flat_map(|root| entries(&root)) {
            by_name.entry(folder.file_name().map(ToOwned::to_owned)).or_default().push(folder);
        }
        let mut remaining = Vec::new();
        let mut newer_bytes = 0;
        for journal in by_name.into_values().rev().filter_map(Self::in_folders) {
            let is_wanted = journal.folders.iter().any(|folder| Continuation::is_marked(folder));
            let is_worth_keeping = (is_wanted || newer_bytes <= MAX_TOTAL_BYTES) && journal.has_samples();
            if !is_wanted {
                newer_bytes += journal.bytes;
            }
            if is_worth_keeping || journal.discard().is_err() {
                remaining.push(journal);
            }
        }
        remaining
    }

    /// What cannot be read is taken to hold samples, so that it is never removed as empty.
    fn has_samples(&self) -> bool {
        segments_in(&self.folders).iter().any(|segment| segment_has_samples(segment).unwrap_or(true))
    }

    /// When it was begun, in UTC.
    pub fn time_stamp(&self) -> String {
        self.folders[0].file_name().unwrap_or_default().to_string_lossy().chars().take(TIME_STAMP_LEN).collect()
    }

    fn continuation(&self) -> Option<Continuation> {
        self.folders.iter().find_map(|folder| Continuation::read(folder))
    }

    /// Whether its scans were meant for the recording at `path`.
    pub fn continues(&self, path: &Path) -> bool {
        self.continuation().is_some_and(|continuation| path.canonicalize().is_ok_and(|real| real == continuation.path))
    }

    /// How far the recording that it continues has come, if that is still as its run left it.
    fn mark_of_recording(&self) -> Option<ScanMark> {
        let Continuation { path, lineage } = self.continuation().filter(|continuation| continuation.path.is_file())?;
        let index = Index::of(&path).ok()?;
        (Lineage::of(&index) == lineage && !index.finished).then_some(index.mark)
    }

    /// Puts its scans in a recording, and then removes it. Without a `path`, that is the recording that it continues
    /// if that takes them, and else a new one in the working folder.
    pub fn recover(&self, path: Option<PathBuf>, force: bool) -> Result<Recovered> {
        if path.is_none()
            && let Some(recording) = self.add_to_its_recording()
        {
            return Ok(Recovered::AddedTo(recording));
        }
        let path = path.unwrap_or_else(|| recording_name("run", &self.time_stamp()));
        if self.continues(&path) {
            let advice = "holds the earlier scans of this run; without -o, the journal's are added to it";
            return Err(Error::File(format!("{} {advice}", path.display())));
        }
        let elsewhere = self.mark_of_recording().unwrap_or_default().between_scans();
        let writer = Writer::create(&path, force)?;
        if let Err(error) = self.copy_and_finish(writer, elsewhere) {
            if path.is_file() {
                let _ = fs::remove_file(&path);
            }
            return Err(error.about("the scans stay in the journal"));
        }
        self.discard()?;
        Ok(Recovered::KeptAs(path))
    }

    /// Gives the recording's path, if it has taken all the scans. The journal is then removed.
    pub fn add_to_its_recording(&self) -> Option<PathBuf> {
        self.mark_of_recording()?;
        let path = self.continuation()?.path;
        let (writer, _) = Writer::append(&path).ok()?;
        self.copy_and_finish(writer, ScanMark::default()).ok()?;
        let _ = self.discard();
        Some(path)
    }

    /// Leaves out the scans up to `elsewhere`.
    fn copy_and_finish(&self, mut writer: Writer, elsewhere: ScanMark) -> Result<()> {
        let mut copier = JournalCopier::new(elsewhere, false);
        copier.copy(&segments_in(&self.folders), &mut writer, None)?;
        if !copier.has_copied_end {
            writer.write(&TimedEvent { time: writer.last_time(), event: Event::End(CUT_OFF.into()) })?;
        }
        writer.finish()?;
        Ok(())
    }

    pub fn discard(&self) -> Result<()> {
        let remove = |folder: &PathBuf| fs::remove_dir_all(folder).map_err(|cause| Error::io("remove", folder, &cause));
        self.folders.iter().try_for_each(remove)
    }
}
