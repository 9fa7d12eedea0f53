//! What a format must supply to be read. `jasco.rs` is the one to copy.

use super::bytes::Bytes;
use super::document::Document;
use super::hints::Hints;
use crate::model::Result;

pub struct FileFormat {
    /// What `centerburst info` calls it, such as `perkinelmer`.
    pub name: &'static str,
    /// What a message calls it, such as `PerkinElmer`.
    pub title: &'static str,
    pub reader: Reader,
}

/// `recognises` says whether a file is of the format, and must be quick, since it sees the files of other
/// formats too. If it says so, `read` has the last word: it gives at least one block, or an error that tells the
/// user what to do. Neither may panic, whatever the file holds. The hints answer what a file leaves open.
pub enum Reader {
    Binary {
        recognises: fn(&[u8]) -> bool,
        read: fn(Bytes, Hints) -> Result<Document>,
    },
    /// It gets the file as text, whichever encoding that was saved in.
    Text {
        recognises: fn(&str) -> bool,
        read: fn(&str, Hints) -> Result<Document>,
    },
}
