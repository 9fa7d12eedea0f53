//! The user's own folders.

use std::path::{PathBuf, is_separator};

/// `typed`, with the home folder in place of a leading `~/`.
pub fn expand_home(typed: &str) -> PathBuf {
    let in_home = typed.strip_prefix('~').and_then(|rest| rest.strip_prefix(is_separator));
    match (in_home, dirs::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => typed.into(),
    }
}

/// Where our configuration belongs, whether or not the folder exists.
pub fn config_folder() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("centerburst"))
}

/// Where what we keep between runs belongs, whether or not the folder exists.
pub fn state_folder() -> Option<PathBuf> {
    let of_all_programs = dirs::state_dir().or_else(dirs::data_local_dir)?;
    Some(of_all_programs.join("centerburst"))
}
