//! Files of other programs, one format a file. A format is recognised by content, never by name.

mod bytes;
pub mod csv;
mod document;
mod encoding;
pub mod export;
mod jcamp;
mod labels;
pub mod npy;
mod omnic;
mod opus;
pub mod output;
mod perkin_elmer;
mod spc;
#[cfg(test)]
mod tests;
mod text;

use std::io::Read;
use std::path::Path;

pub use bytes::number;
pub use document::{Block, Content, Document, Scans, Trace};
pub use encoding::decode;

use crate::model::text::byte_size;
use crate::model::{Error, Result};
use crate::platform::is_device;
use crate::settings::Settings;

/// The largest data file, which is read whole. Recordings are not, and have no limit.
const MAX_FILE_BYTES: u64 = 4_000_000_000;

/// The bytes of a file or pipe of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let failed = |cause| Error::io("read", path, &cause);
    let too_large = || Error::File(format!("{} is over the limit of {}", path.display(), byte_size(limit)));
    let about = std::fs::metadata(path).map_err(failed)?;
    if is_device(&about) {
        return Err(Error::File(format!(
            "{} is a device, not a file; `centerburst record` stores a port's scans in one",
            path.display()
        )));
    }
    if about.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(about.len() as usize + 1);
    std::fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)).map_err(failed)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The text of a small file, such as a configuration, in any usual encoding.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path, 10_000_000)?;
    let text =
        decode(&bytes).ok_or_else(|| Error::File(format!("{} is not text; name a TOML file", path.display())))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Reads a data file. `settings` answer what a text file leaves open.
pub fn read(path: &Path, settings: &Settings) -> Result<Document> {
    parse(&read_bytes(path, MAX_FILE_BYTES)?, settings).map_err(|error| error.about(path.display()))
}

fn parse(bytes: &[u8], settings: &Settings) -> Result<Document> {
    if bytes.is_empty() {
        return Err(Error::File("the file is empty; check that it was copied or saved whole".into()));
    }
    match bytes {
        _ if bytes.starts_with(opus::MAGIC) => opus::read(bytes),
        _ if bytes.starts_with(omnic::MAGIC) => omnic::read(bytes),
        _ if bytes.starts_with(perkin_elmer::MAGIC) => perkin_elmer::read(bytes),
        _ if bytes.starts_with(npy::MAGIC) => npy::read(bytes, settings),
        _ if spc::is_spc(bytes) => spc::read(bytes),
        _ => match decode(bytes).ok_or_else(not_data)? {
            text if jcamp::is_jcamp(&text) => jcamp::read(&text),
            text => text::read(&text, settings),
        },
    }
}

fn not_data() -> Error {
    Error::File("this is not a data file; give a recording, an OPUS, OMNIC, SPC, PerkinElmer, JCAMP-DX or NumPy file, or columns of numbers as text".into())
}
