//! Cutting a byte stream into the frames of the native protocol.

use super::frame::{DELIMITER, Frame};

/// The most bytes that the protocol allows between two delimiters.
const MAX_FRAME_BYTES: usize = 4096;

/// A run of bytes that is damaged, or never was a frame.
#[derive(Debug)]
pub struct NotAFrame {
    /// In bytes.
    pub length: usize,
}

#[derive(Debug, Default)]
pub struct Deframer {
    /// The bytes since the last delimiter.
    unfinished: Vec<u8>,
}

impl Deframer {
    /// Gives `on_frame` every frame that `bytes` complete, and every run that was not one.
    pub fn feed(&mut self, bytes: &[u8], mut on_frame: impl FnMut(Result<Frame, NotAFrame>)) {
        for piece in bytes.split_inclusive(|&byte| byte == DELIMITER) {
            let before_delimiter = piece.strip_suffix(&[DELIMITER]);
            self.unfinished.extend(before_delimiter.unwrap_or(piece));
            let length = self.unfinished.len();
            if length > MAX_FRAME_BYTES {
                on_frame(Err(NotAFrame { length }));
                self.unfinished.clear();
            } else if before_delimiter.is_some() && length > 0 {
                on_frame(Frame::decode(&mut self.unfinished).ok_or(NotAFrame { length }));
                self.unfinished.clear();
            }
        }
    }
}
