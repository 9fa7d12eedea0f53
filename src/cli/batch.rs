//! What became of each file of a batch, and telling the user of it.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::findings::Findings;
use super::messages::say;
use crate::model::Error;
use crate::model::text::counted;

pub struct BatchResult {
    pub input: PathBuf,
    pub output: PathBuf,
    pub findings: Findings,
    /// Why it has no output.
    pub error: Option<Error>,
}

/// Prints the results of a batch as they come. An error that many files have in common is printed once.
#[derive(Debug, Default)]
pub struct BatchMessages {
    /// The errors that have been printed, without the names of their files.
    causes: Mutex<BTreeSet<String>>,
}

impl BatchMessages {
    /// Prints the notes and the error of `result`, each with the name of its file.
    pub fn say(&self, result: &BatchResult) {
        let input = result.input.display().to_string();
        for note in result.findings.notes() {
            say(format!("{input}: {note}"));
        }
        let Some(error) = result.error.as_ref().map(Error::to_string) else { return };
        let cause = error.strip_prefix(&format!("{input}: ")).unwrap_or(&error);
        // How each file was read may follow in brackets.
        let cause = cause.split_once(" (").filter(|_| cause.ends_with(')')).map_or(cause, |(cause, _)| cause);
        if self.causes.lock().unwrap_or_else(PoisonError::into_inner).insert(cause.into()) {
            // Every other error names its file already.
            let is_of_strict = result.findings.check().is_err();
            say(if is_of_strict { format!("error: {input}: {error}") } else { format!("error: {error}") });
        }
    }

    /// The error that ends a batch in which some failed, with their names. `outcome` says what became of the others.
    pub fn failure(self, results: &[BatchResult], outcome: &str) -> Option<Error> {
        let failed = results.iter().filter(|result| result.error.is_some());
        let names: Vec<String> = failed.map(|result| result.input.display().to_string()).collect();
        let cause_count = self.causes.into_inner().unwrap_or_else(PoisonError::into_inner).len();
        let why = match cause_count {
            0 => return None,
            _ if cause_count == names.len() => "as told above",
            1 => "all for the cause told above",
            _ => "each for one of the causes told above",
        };
        let files = counted(results.len(), "file");
        Some(Error::Data(format!("{} of {files} failed, {why}{outcome}: {}", names.len(), names.join(", "))))
    }
}
