//! Watching a long text go by, to refuse one that is no table before it fills the memory.

use crate::model::text::byte_size;
use crate::model::{Error, MAX_SCAN_POINTS, Result};

/// Room for the lines around the rows of the longest scan.
const MAX_LINES_IN_A_RUN: usize = MAX_SCAN_POINTS + 1000;
const MAX_LINE_BYTES: u64 = 20_000_000;
/// So many zero bytes together are no padding, but a file that was never filled.
const MAX_ZEROS: usize = 1 << 16;

#[derive(Debug)]
pub struct TextWatch {
    line_end: u8,
    /// Since the last line that could part two scans.
    lines_in_run: usize,
    /// Those of the line that has not ended yet.
    line_bytes: u64,
    bytes_seen: u64,
}

impl TextWatch {
    /// For a text that begins with `start`.
    pub fn new(start: &[u8]) -> Self {
        let line_end = if start.contains(&b'\n') { b'\n' } else { b'\r' };
        Self { line_end, lines_in_run: 0, line_bytes: 0, bytes_seen: 0 }
    }

    /// Takes the next piece of the text. Fails once that is past a limit.
    pub fn watch(&mut self, piece: &[u8]) -> Result<()> {
        let has_zeros = piece.chunks_exact(MAX_ZEROS).any(|part| part.iter().all(|byte| *byte == 0));
        if has_zeros {
            let place = byte_size(self.bytes_seen);
            return Err(Error::File(format!(
                "after about {place} it holds zero bytes in place of text; cut those off, or copy it again"
            )));
        }
        self.bytes_seen += piece.len() as u64;
        self.line_bytes += piece.len() as u64;
        for end in memchr::memchr_iter(self.line_end, piece) {
            let next_line = &piece[end + 1..];
            self.line_bytes = next_line.len() as u64;
            let parts_scans =
                matches!(next_line, [b'#' | b'\r' | b'\n', ..] | [b's' | b'S', b'c' | b'C' | b'w' | b'W', ..]);
            self.lines_in_run = if parts_scans { 0 } else { self.lines_in_run + 1 };
        }
        if self.lines_in_run > MAX_LINES_IN_A_RUN {
            return Err(Error::File(format!(
                "it has more rows than the limit of {MAX_SCAN_POINTS} for a scan; split it, or put \"# scan\" above each scan"
            )));
        }
        if self.line_bytes > MAX_LINE_BYTES {
            return Err(Error::File(format!(
                "it has a line of more than {}, and so is no table",
                byte_size(MAX_LINE_BYTES)
            )));
        }
        Ok(())
    }
}
