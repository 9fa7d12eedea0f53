//! What a run has left on the disk.

use std::path::PathBuf;

/// A recording that has been closed.
#[derive(Debug, Clone)]
pub struct SavedFile {
    pub path: PathBuf,
    pub bytes: u64,
}

#[derive(Debug, Clone, Default)]
pub struct SavedScans {
    pub files: Vec<SavedFile>,
    /// Whether there are scans in the journal alone.
    pub in_journal: bool,
}

impl SavedScans {
    /// Adds what a later run has left.
    pub fn add(&mut self, later: Self) {
        self.files.extend(later.files);
        self.in_journal |= later.in_journal;
    }
}
