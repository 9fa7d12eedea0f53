//! Output that appears whole or not at all, and replaces nothing unless told to.
//!
//! `force` is the `--force` flag: whether a file that exists may be replaced. `fill` writes the contents.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use crate::model::{Error, Result};
use crate::platform::Unfinished;

const BUFFER_BYTES: usize = 1 << 16;
/// How the name of a file begins until it is whole.
const HIDDEN_PREFIX: &str = ".centerburst-";

/// Refuses early what [`to_file`] would refuse after all the work.
pub fn check_free(path: &Path, force: bool) -> Result<()> {
    let obstacle = match std::fs::metadata(path) {
        Ok(existing) if existing.is_dir() => ErrorKind::IsADirectory,
        Ok(existing) if existing.is_file() && !force => ErrorKind::AlreadyExists,
        _ => return Ok(()),
    };
    Err(Error::io("write", path, &obstacle.into()))
}

/// The folder that `path` is in.
pub fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// As [`replace`], through a buffer.
pub fn to_file(path: &Path, force: bool, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<()> {
    replace(path, force, |file| write_buffered(file, fill))
}

/// Has `fill` write to standard output. A reader that has had enough and closed the pipe is no failure.
pub fn to_stdout(fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<()> {
    match write_buffered(io::stdout(), fill) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(write_error(cause, Path::new("standard output"))),
        _ => Ok(()),
    }
}

/// Has `fill` write a hidden file, which then takes the name `path`.
pub fn replace(path: &Path, force: bool, fill: impl FnOnce(&File) -> io::Result<()>) -> Result<()> {
    check_free(path, force)?;
    // A pipe or /dev/null must not be replaced by a file.
    let is_pipe_or_device = std::fs::metadata(path).is_ok_and(|existing| !existing.is_file());
    let written = if is_pipe_or_device { write_in_place(path, fill) } else { write_and_rename(path, force, fill) };
    written.map_err(|cause| write_error(cause, path))
}

fn write_in_place(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let file = File::options().write(true).open(path)?;
    fill(&file)
}

fn write_and_rename(path: &Path, force: bool, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    // Where `path` is a link, it is the file behind it that is replaced.
    let target = path.canonicalize().unwrap_or(path.into());
    let mut unfinished = None;
    let create = |hidden: &Path| {
        let (file, guard) = Unfinished::create(hidden, |path| File::options().write(true).create_new(true).open(path))?;
        unfinished = Some(guard);
        Ok(file)
    };
    let hidden = tempfile::Builder::new().prefix(HIDDEN_PREFIX).make_in(folder_of(&target), create)?;
    fill(hidden.as_file())?;
    let renamed = if force { hidden.persist(&target) } else { hidden.persist_noclobber(&target) };
    renamed.map(drop).map_err(|failure| failure.error)
}

fn write_buffered(
    destination: impl Write + Send,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, destination);
    fill(&mut out)?;
    out.flush()
}

/// A failure of `fill` that is not one of writing travels as an `io::Error` around our own, and is unwrapped here.
fn write_error(cause: io::Error, path: &Path) -> Error {
    cause.downcast::<Error>().unwrap_or_else(|cause| Error::io("write", path, &cause))
}
