//! The mark of a journal whose scans belong in a recording that the user asked for. Such a journal is never trimmed.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::recording::{Lineage, Writer};

/// On a full disk this file may be empty, and is a mark even so.
const FILE_NAME: &str = "continues.json";

/// The recording that a journal continues.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Continuation {
    pub path: PathBuf,
    pub lineage: Lineage,
}

impl Continuation {
    pub fn of(file: &Writer) -> Self {
        Self { path: file.path().canonicalize().unwrap_or(file.path().into()), lineage: file.lineage() }
    }

    /// Marks the journal in `folder`; `false` if that could not be done in full.
    pub fn write(&self, folder: &Path) -> bool {
        std::fs::write(folder.join(FILE_NAME), serde_json::to_vec(self).unwrap_or_default()).is_ok()
    }

    pub fn is_marked(folder: &Path) -> bool {
        folder.join(FILE_NAME).exists()
    }

    pub fn read(folder: &Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(folder.join(FILE_NAME)).ok()?).ok()
    }
}
