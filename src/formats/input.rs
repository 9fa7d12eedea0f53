//! Reading a whole file into memory, without being led to read for ever or to load what is of no use.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::encoding::decode;
use super::oversize::TextWatch;
use crate::model::text::byte_size;
use crate::model::{Error, Result};
use crate::platform::is_device;

/// Far more than any configuration has.
const MAX_TEXT_BYTES: u64 = 10_000_000;
/// The largest data file, which is read whole. Recordings are not, and have no limit.
const MAX_DATA_BYTES: u64 = 4_000_000_000;
/// A file is read in pieces of so many bytes. The first must show what a longer file is.
const PIECE_BYTES: u64 = 4 << 20;

/// What the start of a long file shows it to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Makeup {
    Binary,
    Text,
}

/// Whether `path` stands for standard input.
pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The bytes of a data file, a pipe or standard input. `judge_start` sees the beginning of a long one, and may refuse it.
pub fn read_data(path: &Path, judge_start: impl Fn(&[u8]) -> Result<Makeup>) -> Result<Arc<Vec<u8>>> {
    /// It can be read only once, and may be asked for again.
    static STANDARD_INPUT: OnceLock<Result<Arc<Vec<u8>>>> = OnceLock::new();

    if !is_standard_input(path) {
        return Source::open(path, MAX_DATA_BYTES)?.read_all(judge_start).map(Arc::new);
    }
    if io::stdin().is_terminal() {
        return Err(Error::File(
            "- stands for standard input, and that is the terminal; pipe a file in, or name one".into(),
        ));
    }
    let source = Source { path, file: None, len: None, limit: MAX_DATA_BYTES };
    STANDARD_INPUT.get_or_init(|| source.read_all(judge_start).map(Arc::new)).clone()
}

/// The text of a small file, such as a configuration, in any usual encoding. Its lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = Source::open(path, MAX_TEXT_BYTES)?.read_all(|_| Ok(Makeup::Binary))?;
    let Some(text) = decode(&bytes) else {
        return Err(Error::File(format!("{} is not text; name a TOML file", path.display())));
    };
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

struct Source<'a> {
    path: &'a Path,
    /// There is none for standard input.
    file: Option<File>,
    /// A pipe does not tell its length, and cannot be read twice.
    len: Option<u64>,
    /// The most bytes that are taken.
    limit: u64,
}

impl<'a> Source<'a> {
    /// Fails on a device, and on a file of more than `limit` bytes.
    fn open(path: &'a Path, limit: u64) -> Result<Self> {
        let cannot_read = |cause| Error::io("read", path, &cause);
        let metadata = std::fs::metadata(path).map_err(cannot_read)?;
        if is_device(&metadata) {
            return Err(Error::File(format!(
                "{} is a device, not a file; `centerburst record` stores a port's scans in one",
                path.display()
            )));
        }
        let file = File::open(path).map_err(cannot_read)?;
        let source = Self { path, file: Some(file), len: metadata.is_file().then_some(metadata.len()), limit };
        source.check_len(metadata.len())?;
        Ok(source)
    }

    fn check_len(&self, len: u64) -> Result<()> {
        if len > self.limit {
            return Err(Error::File(format!("{} is over the limit of {}", self.path.display(), byte_size(self.limit))));
        }
        Ok(())
    }

    fn reserve(&self, bytes: &mut Vec<u8>, more: u64) -> Result<()> {
        bytes.try_reserve(more as usize).map_err(|_| {
            let size = byte_size(bytes.len() as u64 + more);
            Error::File(format!(
                "there is not enough memory for {size} of {}; close other programs, or split it",
                self.path.display()
            ))
        })
    }

    /// Adds the next piece to `bytes`, and says whether more may follow.
    fn read_piece(&self, bytes: &mut Vec<u8>) -> Result<bool> {
        let read = match &self.file {
            Some(file) => file.take(PIECE_BYTES).read_to_end(bytes),
            None => io::stdin().take(PIECE_BYTES).read_to_end(bytes),
        };
        Ok(read.map_err(|cause| Error::io("read", self.path, &cause))? as u64 == PIECE_BYTES)
    }

    fn read_all(self, judge_start: impl Fn(&[u8]) -> Result<Makeup>) -> Result<Vec<u8>> {
        let about_file = |error: Error| error.about(self.path.display());
        let mut bytes = Vec::with_capacity(self.len.unwrap_or(0).min(PIECE_BYTES) as usize + 1);
        if !self.read_piece(&mut bytes)? {
            return Ok(bytes);
        }
        let mut watch = (judge_start(&bytes).map_err(about_file)? == Makeup::Text).then(|| TextWatch::new(&bytes));
        if let Some(watch) = &mut watch {
            watch.watch(&bytes).map_err(about_file)?;
        }
        if let Some(len) = self.len {
            watch.take().map(|watch| self.look_ahead(watch)).transpose()?;
            // One more, so that finding the end takes no more room.
            self.reserve(&mut bytes, len.saturating_sub(PIECE_BYTES) + 1)?;
        }
        loop {
            let start = bytes.len();
            if self.len.is_none() {
                self.reserve(&mut bytes, PIECE_BYTES)?;
            }
            let may_have_more = self.read_piece(&mut bytes)?;
            self.check_len(bytes.len() as u64)?;
            if let Some(watch) = &mut watch {
                watch.watch(&bytes[start..]).map_err(about_file)?;
            }
            if !may_have_more {
                return Ok(bytes);
            }
        }
    }

    /// Shows `watch` all of a file after its first piece without keeping any, and goes back to there.
    fn look_ahead(&self, mut watch: TextWatch) -> Result<()> {
        let mut piece = Vec::new();
        let mut may_have_more = true;
        while may_have_more {
            piece.clear();
            may_have_more = self.read_piece(&mut piece)?;
            watch.watch(&piece).map_err(|error| error.about(self.path.display()))?;
        }
        let Some(mut file) = self.file.as_ref() else { return Ok(()) };
        file.seek(io::SeekFrom::Start(PIECE_BYTES)).map(drop).map_err(|cause| Error::io("read", self.path, &cause))
    }
}
