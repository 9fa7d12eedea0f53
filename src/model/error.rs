//! One error type, whose text is always a sentence that a user can act on.

use std::io;
use std::path::Path;

/// What went wrong. The text names the file, line or port, the cause, and what to try.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is misspelt, makes no sense, or does not suit the data.
    #[error("{0}")]
    Setting(String),
    /// A file cannot be read or written.
    #[error("{0}")]
    File(String),
    /// A serial port cannot be used, or the sampler on it does not answer.
    #[error("{0}")]
    Port(String),
    /// The data cannot give a spectrum.
    #[error("{0}")]
    Data(String),
}

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Words a failure to `verb` the file at `path`, with the usual remedy.
    pub(crate) fn io(verb: &str, path: &Path, cause: &io::Error) -> Self {
        use io::ErrorKind as Kind;
        let why = match cause.kind() {
            Kind::NotFound => "there is no such file or folder; check the path".into(),
            Kind::PermissionDenied => "permission denied; check its owner and mode".into(),
            Kind::AlreadyExists => "it already exists; choose another name or add --force".into(),
            Kind::IsADirectory => "it is a folder; name a file".into(),
            Kind::StorageFull => "the disk is full; free some space".into(),
            Kind::QuotaExceeded => "your disk quota is used up; free some space".into(),
            Kind::FileTooLarge => "it has reached the largest size that a file may have here".into(),
            _ => cause.to_string(),
        };
        Self::File(format!("cannot {verb} {}: {why}", path.display()))
    }

    /// Says which file or measurement the error is about.
    pub(crate) fn about(mut self, subject: impl std::fmt::Display) -> Self {
        let (Self::Setting(text) | Self::File(text) | Self::Port(text) | Self::Data(text)) = &mut self;
        *text = format!("{subject}: {text}");
        self
    }
}
