//! What comes from the keyboard.

use crossterm::event::KeyEvent;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Input {
    Key(KeyEvent),
    /// Text that the terminal has marked as pasted.
    Paste(String),
}
