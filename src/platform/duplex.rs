//! A connection between two of the user's processes.

use std::io::{Read, Write};

/// Its two directions, which may go to two threads. The other end sees it close when both are dropped.
pub struct Duplex {
    pub reader: Box<dyn Read + Send>,
    pub writer: Box<dyn Write + Send>,
}
