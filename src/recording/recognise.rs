//! Telling a recording from other files by how it begins.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Where MCAP's header names the profile: after the magic bytes, an opcode and a length.
const PROFILE_AT: usize = 17;

/// Our profile's name, after its length.
const PROFILE: &[u8] = b"\x0b\0\0\0centerburst";

fn first_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let count = PROFILE_AT + PROFILE.len();
    let mut bytes = Vec::new();
    File::open(path)?.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether the file at `path` is MCAP, even with its first bytes damaged or most of them missing.
pub fn is_recording(path: &Path) -> bool {
    // Reading from a pipe or a device would use up its data.
    if !path.is_file() {
        return false;
    }
    let Ok(start) = first_bytes(path) else {
        return false;
    };
    let has_magic = !start.is_empty() && start.iter().zip(mcap::MAGIC).all(|(byte, expected)| byte == expected);
    let has_profile = start.get(PROFILE_AT..) == Some(PROFILE);
    has_magic || has_profile
}
