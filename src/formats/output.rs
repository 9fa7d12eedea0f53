//! Output that appears whole or not at all, and replaces nothing unless told to.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::model::{Error, Result};

/// Refuses early what [`to_file`] would refuse after all the work.
pub fn check_free(path: &Path, force: bool) -> Result<()> {
    match std::fs::metadata(path) {
        Ok(about) if about.is_dir() => Err(Error::io("write", path, &io::ErrorKind::IsADirectory.into())),
        Ok(about) if about.is_file() && !force => Err(Error::io("write", path, &io::ErrorKind::AlreadyExists.into())),
        _ => Ok(()),
    }
}

/// Refuses to put an output in the place of an input, which no flag allows: the data would be lost.
pub fn check_apart(path: &Path, inputs: &[std::path::PathBuf]) -> Result<()> {
    match path.canonicalize() {
        Ok(real) if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)) => {
            Err(Error::File(format!("{} is an input too; choose another name for the output", path.display())))
        }
        _ => Ok(()),
    }
}

/// The folder that `path` is in.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A failure of `fill` that is not one of writing travels as an `io::Error` around our own.
fn worded(cause: io::Error, path: &Path) -> Error {
    cause.downcast::<Error>().unwrap_or_else(|cause| Error::io("write", path, &cause))
}

fn buffered(sink: impl Write + Send, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut out).and_then(|()| out.flush())
}

/// Has `fill` write a hidden file, which then takes the name `path`.
pub fn replace(path: &Path, force: bool, fill: impl FnOnce(&File) -> io::Result<()>) -> Result<()> {
    check_free(path, force)?;
    let whole = || {
        if std::fs::metadata(path).is_ok_and(|about| !about.is_file()) {
            // A pipe or /dev/null must not be replaced by a file.
            return fill(&File::options().write(true).open(path)?);
        }
        let target = path.canonicalize().unwrap_or(path.into());
        let create = |hidden: &Path| File::options().write(true).create_new(true).open(hidden);
        let hidden = tempfile::Builder::new().prefix(".centerburst-").make_in(folder_of(&target), create)?;
        fill(hidden.as_file())?;
        let named = if force { hidden.persist(&target) } else { hidden.persist_noclobber(&target) };
        named.map(drop).map_err(|error| error.error)
    };
    whole().map_err(|cause| worded(cause, path))
}

pub fn to_file(path: &Path, force: bool, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<()> {
    replace(path, force, |file| buffered(file, fill))
}

/// A reader that has had enough and closed the pipe is no failure.
pub fn to_stdout(fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<()> {
    match buffered(io::stdout(), fill) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(worded(cause, Path::new("standard output"))),
        _ => Ok(()),
    }
}
