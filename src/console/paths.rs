//! Paths as they are typed at a prompt, where no shell expands or completes them.

use std::fs::DirEntry;
use std::path::{Path, is_separator};

use crate::platform::expand_home;

/// No more of a folder is read, so that a huge one does not hold up the screen.
const MAX_ENTRIES: usize = 10_000;

/// The paths that begin with `typed`, in order. Hidden files are left out until a name is begun.
pub fn completions(typed: &str) -> Vec<String> {
    let name_start = typed.rfind(is_separator).map_or(0, |separator| separator + 1);
    let (folder, begun_name) = typed.split_at(name_start);
    let Ok(entries) = std::fs::read_dir(Path::new(".").join(expand_home(folder))) else { return Vec::new() };

    let names = entries.flatten().take(MAX_ENTRIES).filter_map(|entry| name_of(&entry));
    let is_hidden = |name: &str| name.starts_with('.') && begun_name.is_empty();
    let matching = names.filter(|name| name.starts_with(begun_name) && !is_hidden(name));
    let mut paths: Vec<String> = matching.map(|name| format!("{folder}{name}")).collect();
    paths.sort();
    paths
}

/// A folder's name ends in a slash. There is none if the name is not Unicode.
fn name_of(entry: &DirEntry) -> Option<String> {
    let mut name = entry.file_name().into_string().ok()?;
    if entry.path().is_dir() {
        name.push('/');
    }
    Some(name)
}
