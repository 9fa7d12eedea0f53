//! Reading a whole file into memory, without being led to read for ever.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::encoding::decode;
use crate::model::text::byte_size;
use crate::model::{Error, Result};
use crate::platform::is_device;

/// Far more than any configuration has.
const MAX_TEXT_BYTES: u64 = 10_000_000;

/// The bytes of a file or pipe. Fails on a device, and on more than `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let cannot_read = |cause| Error::io("read", path, &cause);
    let too_large = || Error::File(format!("{} is over the limit of {}", path.display(), byte_size(limit)));
    let metadata = std::fs::metadata(path).map_err(cannot_read)?;
    if is_device(&metadata) {
        return Err(Error::File(format!(
            "{} is a device, not a file; `centerburst record` stores a port's scans in one",
            path.display()
        )));
    }
    if metadata.len() > limit {
        return Err(too_large());
    }
    // A pipe does not tell its length, so one byte more than the limit is asked for.
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    let file = File::open(path).map_err(cannot_read)?;
    file.take(limit + 1).read_to_end(&mut bytes).map_err(cannot_read)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The text of a small file, such as a configuration, in any usual encoding. Its lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path, MAX_TEXT_BYTES)?;
    let Some(text) = decode(&bytes) else {
        return Err(Error::File(format!("{} is not text; name a TOML file", path.display())));
    };
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
