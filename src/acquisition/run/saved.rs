//! What a run has left on the disk, and what it could not.

use std::path::PathBuf;

use crate::model::Error;
use crate::model::text::{byte_size, counted};

/// A recording that has been closed.
#[derive(Debug, Clone)]
pub struct SavedFile {
    pub path: PathBuf,
    pub bytes: u64,
    /// Why it is not finished, and may lack the run's last scans.
    pub failure: Option<Error>,
}

#[derive(Debug, Clone, Default)]
pub struct SavedScans {
    pub files: Vec<SavedFile>,
    /// The whole scans that are in the journal alone. There is no count if no journal is left.
    pub in_journal: Option<u64>,
    /// The whole scans that are on no disk.
    pub lost: u64,
}

impl SavedScans {
    /// Adds what a later run has left.
    pub fn add(&mut self, later: Self) {
        self.files.extend(later.files);
        self.in_journal = self.in_journal.into_iter().chain(later.in_journal).reduce(|first, second| first + second);
        self.lost += later.lost;
    }

    /// A line for each place that holds scans.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for SavedFile { path, bytes, failure } in &self.files {
            let file = format!("{} ({})", path.display(), byte_size(*bytes));
            lines.push(match failure {
                None => format!("recorded {file}"),
                Some(failure) => format!("warning: {file} ends early, and is not finished: {failure}"),
            });
        }
        match self.in_journal {
            Some(0) => lines.push("a part of a scan waits in the journal; `centerburst recover` keeps it".into()),
            Some(scans) => lines.push(format!(
                "the scans that were not recorded wait in the journal, {scans} in all; `centerburst recover` keeps them"
            )),
            None => {}
        }
        lines
    }

    /// The failure that the loss of any scan is.
    pub fn loss(&self) -> Option<Error> {
        let them = if self.lost == 1 { "it" } else { "them" };
        (self.lost > 0).then(|| Error::File(format!("{} lost: no disk took {them}", counted(self.lost, "scan"))))
    }
}
