//! Text in whatever encoding it was saved in, and with whatever line endings.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How many bytes or characters at the start of a file show what it is.
const SAMPLE_LEN: usize = 2048;
/// Text has at most one control character in so many bytes.
const BYTES_PER_CONTROL_CHARACTER: usize = 50;
/// What old programs leave at the end of a text file: NUL and Ctrl-Z.
const END_PADDING: [char; 2] = ['\0', '\x1a'];
const ESCAPE: char = '\x1b';
const BYTE_ORDER_MARK: char = '\u{feff}';
/// The longest come first, since they begin with the shorter ones.
const LINE_ENDINGS: [&str; 4] = ["\r\r\n", "\r\n", "\n", "\r"];

/// The text of `bytes`, or `None` if they are not text.
pub fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let sample = &bytes[..bytes.len().min(SAMPLE_LEN)];
    let (encoding, mark_len) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes, sample), 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark_len..]);
    let first_characters = without_end_padding(&text).chars().take(SAMPLE_LEN);
    let control_characters = first_characters.filter(|character| is_foreign_to_text(*character)).count();
    (control_characters <= sample.len() / BYTES_PER_CONTROL_CHARACTER).then_some(text)
}

pub fn without_end_padding(text: &str) -> &str {
    text.trim_end_matches(END_PADDING)
}

fn is_foreign_to_text(character: char) -> bool {
    character.is_ascii_control() && !character.is_whitespace() && character != ESCAPE
}

/// The encoding of `bytes`, which begin with `sample` and have no byte order mark.
fn guess_encoding(bytes: &[u8], sample: &[u8]) -> &'static Encoding {
    // In UTF-16 every digit and Latin letter has a zero byte, always in the same half.
    let zeros_from = |first: usize| sample.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let even_zeros = zeros_from(0);
    let odd_zeros = zeros_from(1);
    let far_outnumber = |many: usize, few: usize| many > sample.len() / 4 + 8 * few;
    if far_outnumber(odd_zeros, even_zeros) {
        UTF_16LE
    } else if far_outnumber(even_zeros, odd_zeros) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        // Numbers read alike in every Windows code page, so all are taken as the western one.
        WINDOWS_1252
    }
}

/// A line of a text file.
#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    /// Without its ending.
    pub text: &'a str,
}

/// The lines of `text`, however they end.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let mut unread = without_end_padding(text);
    let mut number = 0;
    std::iter::from_fn(move || {
        if unread.is_empty() {
            return None;
        }
        let len = memchr::memchr2(b'\n', b'\r', unread.as_bytes()).unwrap_or(unread.len());
        let (line, after) = unread.split_at(len);
        unread = LINE_ENDINGS.iter().find_map(|ending| after.strip_prefix(ending)).unwrap_or(after);
        number += 1;
        Some(Line { number, text: line.trim_start_matches(BYTE_ORDER_MARK) })
    })
}
