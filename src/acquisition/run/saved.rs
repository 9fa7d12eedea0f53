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
    /// Those that it had let go for their age, before anybody asked to record them.
    pub dropped_from_journal: u64,
    /// The whole scans that are on no disk.
    pub lost: u64,
}

impl SavedScans {
    /// Adds what a later run has left.
    pub fn add(&mut self, later: Self) {
        self.files.extend(later.files);
        self.in_journal = self.in_journal.into_iter().chain(later.in_journal).reduce(|first, second| first + second);
        self.dropped_from_journal += later.dropped_from_journal;
        self.lost += later.lost;
    }

    /// A line for each place that holds scans.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for SavedFile { path, bytes, failure } in &self.files {
            let file = format!("{} ({})", path.display(), byte_size(*bytes));
            lines.push(match failure {
                None => format!("recorded {file}"),
                Some(failure) => format!("warning: {file} could not be finished: {failure}"),
            });
        }
        match self.in_journal {
            Some(0) => lines.push("a part of a scan waits in the journal; `centerburst recover` keeps it".into()),
            Some(scans) => lines.push(format!(
                "the scans that were not recorded wait in the journal, {scans} in all; `centerburst recover` keeps them"
            )),
            None => {}
        }
        if self.dropped_from_journal > 0 {
            let scans = counted(self.dropped_from_journal, "older scan");
            lines.push(format!("the journal had dropped {scans}, since it was full; -o records all"));
        }
        lines
    }

    /// It is a failure if a scan is lost, or if the last recording is not finished.
    pub fn failure(&self) -> Option<Error> {
        let is_unfinished = self.files.last().is_some_and(|file| file.failure.is_some());
        self.loss().or(is_unfinished.then(|| Error::File("the recording is not finished, but no scan is lost".into())))
    }

    /// The failure that the loss of any scan is.
    pub fn loss(&self) -> Option<Error> {
        let them = if self.lost == 1 { "it" } else { "them" };
        (self.lost > 0).then(|| Error::File(format!("{} lost: no disk took {them}", counted(self.lost, "scan"))))
    }
}
