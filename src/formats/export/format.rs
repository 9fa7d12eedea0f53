//! The formats that are written, and how one is chosen.

use std::path::Path;

use crate::model::text::quoted;
use crate::model::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Csv,
    Jcamp,
    Npy,
    Svg,
}

impl Format {
    /// The format that has `name` as one of its extensions, in either case.
    pub fn named(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "csv" | "txt" => Ok(Self::Csv),
            "jdx" | "dx" | "jcm" | "jcamp" => Ok(Self::Jcamp),
            "npy" => Ok(Self::Npy),
            "svg" => Ok(Self::Svg),
            _ => Err(Error::Setting(format!(
                "{} is not a format that is written; use csv, jdx, npy or svg",
                quoted(name)
            ))),
        }
    }

    /// The format that was asked for, or else that of the extension, or else CSV.
    pub fn choose(asked: Option<Self>, path: Option<&Path>) -> Result<Self> {
        match (asked, path.and_then(Path::extension)) {
            (Some(format), _) => Ok(format),
            (None, Some(extension)) => Self::named(&extension.to_string_lossy()),
            (None, None) => Ok(Self::Csv),
        }
    }

    /// The extension for a file that we name.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Jcamp => "jdx",
            Self::Npy => "npy",
            Self::Svg => "svg",
        }
    }
}
