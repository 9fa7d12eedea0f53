//! The user's own folders.

use std::path::PathBuf;

pub fn home_folder() -> Option<PathBuf> {
    dirs::home_dir()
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
