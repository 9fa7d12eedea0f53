//! Where journals are.

use std::path::{Path, PathBuf};

use crate::platform::{state_folder, user_name};

/// The folders that hold journals: the state folder, and the temporary one in case that cannot be written.
/// A journal may have a folder in each, under the same name.
pub fn journal_roots() -> impl Iterator<Item = PathBuf> {
    let usual = state_folder().map(|state| state.join("journal"));
    let fallback = std::env::temp_dir().join(format!("centerburst-journal-{}", user_name()));
    usual.into_iter().chain([fallback])
}

/// What a folder holds, in no order.
pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// The segments of the journal that is in `folders`, the oldest first.
pub fn segments_in(folders: &[PathBuf]) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = folders.iter().flat_map(|folder| entries(folder)).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "mcap"));
    paths.sort_by(|first, second| first.file_name().cmp(&second.file_name()));
    paths
}
