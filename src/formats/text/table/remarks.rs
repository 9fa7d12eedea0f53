//! The text around the numbers: titles, records and comments.

use std::collections::VecDeque;

/// So many are kept from the beginning of a file, and as many from its end.
const MAX_KEPT: usize = 5000;
/// In characters. The rest of a longer one is left off.
const MAX_LEN: usize = 1000;

#[derive(Debug, Clone)]
pub struct Remark {
    /// The number of its line.
    pub line: usize,
    /// Without the mark of a comment.
    pub text: String,
    /// Whether it is the side of a row, as the settings in some oscilloscopes' files are.
    pub is_beside_row: bool,
}

#[derive(Debug, Default)]
pub struct Remarks {
    first: Vec<Remark>,
    last: VecDeque<Remark>,
    /// How many stood between those.
    pub left_out: usize,
}

impl Remarks {
    pub fn add(&mut self, line: usize, text: &str, is_beside_row: bool) {
        let text: String = text.trim().chars().take(MAX_LEN).collect();
        if text.is_empty() {
            return;
        }
        let remark = Remark { line, text, is_beside_row };
        if self.first.len() < MAX_KEPT {
            self.first.push(remark);
            return;
        }
        if self.last.len() == MAX_KEPT {
            self.last.pop_front();
            self.left_out += 1;
        }
        self.last.push_back(remark);
    }

    /// In the order of the file.
    pub fn iter(&self) -> impl Iterator<Item = &Remark> + Clone {
        self.first.iter().chain(&self.last)
    }
}
