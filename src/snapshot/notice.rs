//! A line for the console's message area.

use crate::model::Error;

/// Something that has just happened. Unlike a note it belongs to no spectrum, and the next key clears it.
#[derive(Debug, Clone, PartialEq)]
pub struct Notice {
    pub text: String,
    /// Whether something has gone wrong.
    pub is_trouble: bool,
}

impl Notice {
    pub fn info(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_trouble: false }
    }

    pub fn trouble(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_trouble: true }
    }
}

impl From<Error> for Notice {
    fn from(error: Error) -> Self {
        Self::trouble(error.to_string())
    }
}
