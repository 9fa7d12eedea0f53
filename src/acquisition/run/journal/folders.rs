//! Where journals are.

use std::path::{Path, PathBuf};

use crate::platform::{state_folder, user_name};

/// The folders that hold journals: the state folder, and the temporary one in case that cannot be written.
pub fn journal_roots() -> impl Iterator<Item = PathBuf> {
    let usual = state_folder().map(|state| state.join("journal"));
    let fallback = std::env::temp_dir().join(format!("centerburst-journal-{}", user_name()));
    usual.into_iter().chain([fallback])
}

/// What a folder holds, by name, which for journals and their segments is the oldest first.
pub fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = std::fs::read_dir(folder) else { return Vec::new() };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
